// Chooses the zone that a repair sets. It never moves the clock on a guess.

import { ruleZone } from "../detect/clock.ts";
import type { Verdict } from "../detect/verdict.ts";
import { closedToOthers, probeFile } from "../detect/zone_file.ts";
import { listOf } from "../system/text.ts";
import { bundled, BUNDLED_RELEASE } from "../tzdb/bundled.ts";
import { findOverwrite, referenceZone } from "../tzdb/identify.ts";
import { modernName } from "../tzdb/legacy.ts";
import { validateTzif } from "../tzif/validate.ts";
import { comingDifference, firstDifference, YEAR_MS } from "../zone/compare.ts";
import { timelineOf, Zone } from "../zone/zone.ts";
import type { Facts } from "./check.ts";
import { newestSource, staleness } from "./freshness.ts";

export interface Installed {
  readonly name: string;
  /** Its path in the tree. */
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly zone: Zone;
}

/** A sound file to link to, or the reason why there is none. */
export type Goal = Installed | { readonly blocked: string };

const ASK = "choose one with --zone";

/** The zone under a name whose file is installed and sound. */
export function installedZone({ survey }: Facts, wanted: string): Goal {
  const tree = survey.tree();
  if (!tree) return { blocked: "no zone data is installed; install tzdata first" };
  const others = () => bundled.names().filter((name) => survey.sameZone(name, wanted));
  const isThere = (name: string) =>
    probeFile(survey.system, tree.path(name)).resolved.entry !== undefined;
  const name = [wanted, modernName(wanted), survey.canonical(wanted)].find(isThere) ??
    others().find(isThere);
  if (!name) return { blocked: `${wanted} is not installed; install or upgrade tzdata first` };
  const path = tree.path(name);
  if (tree.location !== survey.conventions.tree && !survey.conventions.isNativeLink(path)) {
    return { blocked: `the zone data is not in ${survey.conventions.tree}; install tzdata first` };
  }
  const { bytes, resolved } = probeFile(survey.system, path);
  const isValid = bytes && !validateTzif(bytes).some(({ severity }) => severity === "error");
  const zone = isValid ? Zone.fromTzif(bytes, name) : undefined;
  if (
    !bytes || !zone || zone.toTzif().leapSeconds.length > 0 ||
    findOverwrite(zone, name, tree.release())
  ) {
    return { blocked: `${path} is damaged; reinstall tzdata first` };
  }
  const closed = closedToOthers(resolved)[0];
  return closed
    ? { blocked: `other users cannot read ${closed.path}; correct its mode first` }
    : { name, path, bytes, zone };
}

/** Whether a file knows of a change of rules after the last one that the bundled data has. */
function looksNewer(zone: Zone, name: string, now: number): boolean {
  const [own, known] = [timelineOf(zone), referenceZone(name)];
  if (!known || !own.footer) return false;
  const since = Math.max(
    timelineOf(known).times.at(-1) ?? 0,
    Date.UTC(parseInt(BUNDLED_RELEASE), 0),
  );
  return !firstDifference(own, timelineOf(known), since - 10 * YEAR_MS, since + 1) &&
    firstDifference(own, timelineOf(ruleZone(own.footer)), since, now + YEAR_MS) !== undefined;
}

function keepZone(facts: Facts, { name, overwrite, clock }: Verdict): Goal {
  if (overwrite) {
    return { blocked: `${clock.file?.resolved.path} was overwritten; reinstall tzdata first` };
  }
  if (name === null) return { blocked: `the data in effect is no known zone; ${ASK}` };
  const goal = installedZone(facts, name);
  if ("blocked" in goal) return goal;
  const { now } = facts;
  const moves = comingDifference(timelineOf(goal.zone), timelineOf(clock.zone), now);
  const isBehind = () =>
    staleness(goal.zone, newestSource(facts), name, now) || looksNewer(clock.zone, name, now);
  return moves && isBehind()
    ? { blocked: `${goal.path} is older than the data in effect; upgrade tzdata first` }
    : goal;
}

function restoreZone(facts: Facts, meant: readonly string[]): Goal {
  if (meant.length > 1) return { blocked: `${listOf(meant, "and")} were each meant; ${ASK}` };
  if (meant[0] === undefined) return { blocked: `nothing says which zone was meant; ${ASK}` };
  const goal = installedZone(facts, meant[0]);
  const isStale = !("blocked" in goal) &&
    staleness(goal.zone, newestSource(facts), goal.name, facts.now);
  return isStale ? { blocked: `${goal.path} is out of date; upgrade tzdata first` } : goal;
}

/**
 * The zone in effect wins. If the C library has fallen back to UTC, the one zone that was meant
 * does.
 */
export function chooseGoal(facts: Facts): Goal {
  const verdict = facts.survey.systemZone();
  return verdict.outcome === "file" ? keepZone(facts, verdict) : restoreZone(facts, verdict.meant);
}
