// What becomes of a job when the clocks change.

import { YEAR_MS } from "../zone/compare.ts";
import type { Zone } from "../zone/zone.ts";
import { isDue, type Schedule } from "./schedule.ts";
import type { Scheduler } from "./types.ts";

const MINUTE_MS = 60_000;
/** No real zone changes so often in a year, or by so much. They bound the work on a damaged one. */
const MAX_CHANGES = 8;
const MAX_SHIFT_MS = 24 * 60 * MINUTE_MS;

/** Readings of a clock are given as the epoch milliseconds at which UTC shows them. */
export interface Mishap {
  readonly kind: "skipped" | "repeated";
  /** The reading at which the job is due. */
  readonly wall: number;
  /** The first and the last minute of the readings that share its fate. */
  readonly first: number;
  readonly last: number;
}

/** A gap has a positive `shift`, and a fold a negative one. */
interface Change {
  readonly at: number;
  readonly shift: number;
  /** The first reading that is left out or shown twice. */
  readonly first: number;
}

export function comingChanges(zone: Zone, now: number): Change[] {
  const changes: Change[] = [];
  for (const { at, before, after } of zone.transitions(now, now + YEAR_MS)) {
    const shift = (after.offset - before.offset) * 1000;
    const first = at + Math.min(before.offset, after.offset) * 1000;
    if (shift !== 0 && Math.abs(shift) <= MAX_SHIFT_MS) changes.push({ at, shift, first });
    if (changes.length === MAX_CHANGES) break;
  }
  return changes;
}

function mishapIn(schedule: Schedule, kind: Mishap["kind"], change: Change): Mishap[] {
  const { first, shift } = change;
  const last = first + Math.abs(shift) - MINUTE_MS;
  for (let wall = first; wall <= last; wall += MINUTE_MS) {
    if (isDue(schedule, wall)) return [{ kind, wall, first, last }];
  }
  return [];
}

/**
 * cronie takes care of the changes of its own zone only. While its own clock repeats an hour it
 * starts no job at a fixed time, whichever zone that job is in.
 */
function inOtherZone(schedule: Schedule, zone: Zone, own: Zone, now: number): Mishap[] {
  const pauses = comingChanges(own, now).filter(({ shift }) => shift < 0);
  const changes = comingChanges(zone, now);
  const isFold = (instant: number) => ({ at, shift }: Change) => shift < 0 && at === instant;
  const byOwnChanges = changes.flatMap((change) => {
    if (change.shift > 0) return mishapIn(schedule, "skipped", change);
    return pauses.some(isFold(change.at)) ? [] : mishapIn(schedule, "repeated", change);
  });
  const byPauses = pauses.filter(({ at }) => !changes.some(isFold(at))).flatMap((pause) =>
    mishapIn(schedule, "skipped", { ...pause, first: pause.at + zone.offsetAt(pause.at) * 1000 })
  );
  return [...byOwnChanges, ...byPauses].sort((a, b) => a.wall - b.wall);
}

export interface Clocks {
  /** The zone that the scheduler runs in. */
  readonly own: Zone;
  /** The zone that the job names, if the scheduler obeys it. */
  readonly named?: Zone | undefined;
}

/** Each time in the coming year that a job is skipped or run twice, the earliest first. */
export function mishapsOf(
  schedule: Schedule,
  { onClockChange }: Scheduler,
  { own, named }: Clocks,
  now: number,
): Mishap[] {
  if (!onClockChange) return [];
  if (onClockChange === "catches-up" && !schedule.isWildcard) {
    return named ? inOtherZone(schedule, named, own, now) : [];
  }
  return comingChanges(named ?? own, now).flatMap((change) => {
    if (change.shift > 0) return mishapIn(schedule, "skipped", change);
    return onClockChange === "skips" ? [] : mishapIn(schedule, "repeated", change);
  });
}
