// Joins what the C library does with what was meant.

import { PosixTzError, tryParsePosixTz } from "../posix/parse.ts";
import { normalize } from "../system/path.ts";
import { decodeText, splitLines } from "../system/text.ts";
import { isUtcName } from "../tzdb/bundled.ts";
import { referenceZone } from "../tzdb/identify.ts";
import { nameAtEnd, nameInTree, tidyName, withoutVariant } from "../tzdb/names.ts";
import { hasMagic } from "../tzif/layout.ts";
import { comingDifference } from "../zone/compare.ts";
import { timelineOf, Zone } from "../zone/zone.ts";
import { type Clock, salvage } from "./clock.ts";
import { LOCALTIME } from "./conventions.ts";
import { UCI_SYSTEM } from "./name_files.ts";
import { configuredName, nameData, type Naming } from "./naming.ts";
import { MAX_TZ_LENGTH, type Setting } from "./setting.ts";
import type { Survey } from "./survey.ts";
import { spellings, type ZoneFile } from "./zone_file.ts";

/**
 * - `file`: a zone file is in effect.
 * - `rule`: the setting is a valid POSIX rule.
 * - `empty`: `TZ` is empty.
 * - `missing`: the setting is a real name that the C library does not find.
 * - `invalid`: the setting is none of these.
 * - `broken`: the file that should be in effect is absent or of no use.
 */
export type Outcome = "file" | "rule" | "empty" | "missing" | "invalid" | "broken";

export interface Verdict extends Naming {
  readonly outcome: Outcome;
  readonly setting?: Setting;
  readonly clock: Clock;
  /** Where `name` comes from. */
  readonly source: string;
  readonly inEffect: boolean;
  /** Each zone that was meant, when the C library has fallen back. */
  readonly meant: readonly string[];
}

/** Whether a clock keeps a zone's offsets for the coming year. */
export function keepsTime(survey: Survey, clock: Clock, name: string): boolean {
  const zone = referenceZone(name);
  return zone !== undefined &&
    !comingDifference(timelineOf(clock.zone), timelineOf(zone), survey.now);
}

/** The real zones that a useless file points to: by the text in it, its place or its link. */
function meantByFile(survey: Survey, file: ZoneFile): string[] {
  const { bytes, state } = file;
  const configured = configuredName(survey, file);
  const written = bytes && !hasMagic(bytes)
    ? tidyName(splitLines(decodeText(bytes).text.trim())[0]!)
    : undefined;
  const linked = () =>
    (configured && tidyName(configured)) || spellings(file).slice(1).map(nameAtEnd).find(Boolean);
  const placed = configured && survey.isKnown(configured)
    ? configured
    : state === "dangling"
    ? linked()
    : undefined;
  return [written, placed].filter((name) => name !== undefined);
}

function fallenBack(
  survey: Survey,
  clock: Clock,
  setting: Setting | undefined,
  isSystem: boolean,
): Verdict {
  const own = clock.file ? meantByFile(survey, clock.file) : [];
  const claims = [
    ...own.map((zone) => ({ zone, path: setting?.source ?? LOCALTIME })),
    ...isSystem ? survey.claims() : [],
  ];
  const meant = claims.map(({ zone }) => zone)
    .filter((zone, i, all) => all.findIndex((other) => survey.sameZone(zone, other)) === i);
  const name = meant[0] ?? "UTC";
  const source = claims[0]?.path ?? "default";
  return {
    outcome: "broken",
    setting,
    clock,
    source,
    name,
    candidates: [name],
    inEffect: isUtcName(name),
    meant,
  };
}

/** The file's own history: a C library's misreading of its footer does not change what it is. */
function fileZone(clock: Clock): Zone {
  const tzif = salvage(clock.file!.bytes!)!.tzif;
  return tzif.footer === "" || tryParsePosixTz(tzif.footer) instanceof PosixTzError
    ? new Zone({ ...tzif, footer: "" })
    : clock.zone;
}

function loaded(survey: Survey, clock: Clock, setting: Setting | undefined): Verdict {
  const key = setting?.value.replace(/^:/, "") ?? "";
  const naming = clock.file
    ? nameData(survey, clock.file, fileZone(clock))
    : { name: key, candidates: [key] };
  return {
    ...naming,
    outcome: "file",
    setting,
    clock,
    source: setting?.source ?? LOCALTIME,
    inEffect: true,
    meant: [],
  };
}

/** OpenWrt keeps the name of its rule beside it. */
function nameOfRule(survey: Survey, clock: Clock, setting: Setting): string | null {
  if (survey.platform.family !== "openwrt" || setting.source === "TZ") return null;
  const name = survey.nameFile(UCI_SYSTEM)?.zone;
  return name && keepsTime(survey, clock, name) ? name : null;
}

/** glibc takes an empty `TZ` for the file `Universal`, which may have been overwritten. */
function emptied(survey: Survey, clock: Clock, setting: Setting): Verdict {
  const read = clock.basis === "file" ? loaded(survey, clock, setting) : undefined;
  const naming = read?.overwrite ? read : { name: "UTC", candidates: ["UTC"] };
  return {
    ...naming,
    outcome: "empty",
    setting,
    clock,
    source: setting.source,
    inEffect: true,
    meant: [],
  };
}

/** `tzdir` is a service's own `TZDIR`. */
export function judge(survey: Survey, setting: Setting | undefined, tzdir?: string): Verdict {
  const clock = survey.clock(setting?.value, undefined, tzdir);
  if (!setting) {
    return clock.basis === "file"
      ? loaded(survey, clock, setting)
      : fallenBack(survey, clock, setting, true);
  }
  const value = setting.value.replace(/^:/, "");
  if (value === "") return emptied(survey, clock, setting);
  const as = (outcome: Outcome, name: string | null, inEffect: boolean): Verdict => {
    const names = name === null ? [] : [name];
    return {
      outcome,
      setting,
      clock,
      source: setting.source,
      name,
      candidates: names,
      inEffect,
      meant: inEffect ? [] : names,
    };
  };
  if (setting.value.length > MAX_TZ_LENGTH) return as("invalid", null, false);
  if (clock.basis === "file") return loaded(survey, clock, setting);

  const isPath = value.startsWith("/");
  const isLocaltime = isPath
    ? normalize(value) === LOCALTIME
    : clock.file?.resolved.links.some(({ path }) => path === LOCALTIME);
  if (isLocaltime) return fallenBack(survey, clock, setting, true);
  const name = isPath ? nameInTree(value) : withoutVariant(value);
  const isKnown = name !== undefined && survey.isKnown(name);
  const { state = "missing", bytes } = clock.file ?? {};
  const isThere = state !== "missing" && state !== "dangling";
  if (isThere && (isKnown || state === "unreadable" || (bytes && hasMagic(bytes)))) {
    return fallenBack(survey, clock, setting, false);
  }
  if (isKnown) {
    // Names such as EST5EDT and GMT0 are rules too, and need no file.
    const works = isUtcName(name) || (clock.basis === "rule" && keepsTime(survey, clock, name));
    return as(works && clock.basis === "rule" ? "rule" : "missing", name, works);
  }
  const isRule = clock.basis === "rule" && !(tryParsePosixTz(value) instanceof PosixTzError);
  return isRule ? as("rule", nameOfRule(survey, clock, setting), true) : as("invalid", null, false);
}
