// The zone file that is in effect, or would be if it were sound.

import { LOCALTIME } from "../detect/conventions.ts";
import type { Survey } from "../detect/survey.ts";
import type { Verdict } from "../detect/verdict.ts";
import type { ZoneFile } from "../detect/zone_file.ts";
import { ifAllowed } from "../system/access_error.ts";
import { isUtcName } from "../tzdb/bundled.ts";
import { nameInTree } from "../tzdb/names.ts";
import { unlessDamaged } from "../tzdb/source.ts";
import { hasMagic } from "../tzif/layout.ts";
import type { Problem } from "../tzif/types.ts";
import { validateTzif } from "../tzif/validate.ts";
import type { Difference } from "../zone/compare.ts";
import { timelineOf } from "../zone/zone.ts";
import { advise, ANY_ZONE, setTzCommands, setZoneCommands, setZoneFix } from "./advice.ts";
import type { CheckObservation, Facts } from "./check.ts";
import { newestSource, SOON_MS, staleness } from "./freshness.ts";
import { packageCommands } from "./packages.ts";
import { decline, proposeRelink } from "./proposals.ts";
import type { Severity } from "./types.ts";

export function activeFile({ outcome, clock }: Verdict): ZoneFile | undefined {
  return outcome === "file" || outcome === "broken" ? clock.file : undefined;
}

const validated = new WeakMap<ZoneFile, Problem[]>();

/** The breaches of RFC 9636's MUSTs. Several rules ask, so each file is validated once. */
export function errorsIn(file: ZoneFile | undefined): Problem[] {
  if (!file?.bytes) return [];
  if (!validated.has(file)) {
    validated.set(
      file,
      validateTzif(file.bytes).filter(({ severity }) => severity === "error"),
    );
  }
  return validated.get(file)!;
}

/** Whether a package owns the file, which only reinstalling can then mend. */
export function isInTree(file: ZoneFile): boolean {
  return nameInTree(file.resolved.path) !== undefined;
}

/** Whether `TZ` keeps the C library from looking at `/etc/localtime`. */
export function isOverridden(survey: Survey): boolean {
  const { setting, clock } = survey.effective();
  const leadsThere = clock.file?.path === LOCALTIME ||
    clock.file?.resolved.links.some(({ path }) => path === LOCALTIME);
  return setting !== undefined && !leadsThere;
}

/** What a useless `/etc/localtime` leads to, as a sentence. */
export function withoutTz(survey: Survey): string {
  return isOverridden(survey) ? "Processes without TZ get UTC." : "The C library uses UTC instead.";
}

/** Whether UTC was meant, and UTC is what the C library gives. */
export function isHarmless({ meant, name, outcome }: Verdict): boolean {
  return outcome === "file" ? isUtcName(name) : meant.length > 0 && meant.every(isUtcName);
}

/**
 * How bad a useless `/etc/localtime` is. Behind `TZ` it still matters on a host, whose services
 * do not get this process's environment.
 */
export function brokenSeverity(survey: Survey): Severity {
  if (isHarmless(survey.systemZone())) return "info";
  if (!isOverridden(survey)) return "error";
  return survey.system.kind === "host" ? "warning" : "info";
}

/** The path, fix and proposal for a file in effect whose data is bad. */
export function replaceData(
  facts: Facts,
  verdict: Verdict,
  action: "upgrade" | "reinstall",
): Omit<CheckObservation, "message"> {
  const { survey } = facts;
  const file = verdict.clock.file;
  const path = file?.resolved.path ?? survey.zones()?.location;
  if (!file || isInTree(file)) {
    // A name written through the link tells which zone was meant.
    const written =
      !verdict.setting && verdict.meant.length > 1 && file?.bytes && !hasMagic(file.bytes)
        ? verdict.meant[0]
        : undefined;
    const then = written
      ? `link to ${written} if that zone was meant`
      : "restart long-running services";
    const commands = [
      ...packageCommands(survey, action),
      ...written ? setZoneCommands(survey, written) : [],
    ];
    const propose = () => [decline(`${path} belongs to a package; ${action} tzdata`)];
    return { path, fix: advise(survey, `${action} tzdata, then ${then}`, commands), propose };
  }
  const name = verdict.outcome === "file" ? verdict.name : verdict.meant[0];
  if (verdict.setting && isOverridden(survey) && verdict === survey.effective()) {
    return {
      path,
      fix: advise(
        survey,
        "set TZ to a zone's name in place of this file",
        setTzCommands(survey, verdict.setting, name ?? ANY_ZONE),
      ),
    };
  }
  const { summary, commands } = setZoneFix(survey, name);
  const installed = name ? unlessDamaged(() => ifAllowed(survey.tree)?.zone(name)) : undefined;
  const isTreeStale = installed && name &&
    staleness(installed, newestSource(facts), name, facts.now);
  const fix = isTreeStale
    ? advise(survey, `upgrade tzdata, then ${summary}`, [
      ...packageCommands(survey, "upgrade"),
      ...setZoneCommands(survey, name),
    ])
    : { summary, commands };
  return { path, fix, propose: () => proposeRelink(facts) };
}

/**
 * Whether the table of a file with no footer has run out, or soon will, while the zone goes on
 * changing.
 */
export function expiry(facts: Facts, verdict: Verdict): Difference | undefined {
  const { name, clock, outcome } = verdict;
  if (outcome !== "file" || name === null || clock.zone.toTzif().footer !== "") return undefined;
  const end = timelineOf(clock.zone).times.at(-1) ?? -Infinity;
  return end <= facts.now + SOON_MS
    ? staleness(clock.zone, newestSource(facts), name, facts.now)
    : undefined;
}
