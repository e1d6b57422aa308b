// Where the clocks of two zones part. All times are POSIX milliseconds.

import { MS_PER_DAY } from "../posix/calendar.ts";
import { type PosixTz, sameType } from "../posix/types.ts";
import { MAX_INSTANT } from "./instant.ts";
import { CYCLE_MS } from "./slot_index.ts";
import { Timeline } from "./timeline.ts";

export const YEAR_MS = 365 * MS_PER_DAY;

/** A stretch of time in which two offsets differ. */
export interface Difference {
  readonly from: number;
  readonly to: number;
  readonly actual: number;
  readonly expected: number;
}

/** Steps through both histories at once, one stretch without a change at a time. */
function* stretches(a: Timeline, b: Timeline, from: number, to: number) {
  let [typeA, typeB] = [a.typeAt(from), b.typeAt(from)];
  let [nextA, nextB] = [a.after(from), b.after(from)];
  while (from < to) {
    const end = Math.min(nextA?.at ?? to, nextB?.at ?? to, to);
    yield { from, to: end, typeA, typeB };
    if (nextA?.at === end) [typeA, nextA] = [nextA.after, a.after(end)];
    if (nextB?.at === end) [typeB, nextB] = [nextB.after, b.after(end)];
    from = end;
  }
}

/** Only offsets count: builds of one release differ in DST flags, and releases in abbreviations. */
export function* differences(
  actual: Timeline,
  expected: Timeline,
  from: number,
  to: number,
): Generator<Difference> {
  for (const { typeA, typeB, ...range } of stretches(actual, expected, from, to)) {
    if (typeA.offset !== typeB.offset) {
      yield { ...range, actual: typeA.offset, expected: typeB.offset };
    }
  }
}

export function firstDifference(
  actual: Timeline,
  expected: Timeline,
  from: number,
  to: number,
): Difference | undefined {
  for (const difference of differences(actual, expected, from, to)) return difference;
  return undefined;
}

/** The first difference now or in the coming year, which is as far as the doctor looks ahead. */
export function comingDifference(
  actual: Timeline,
  expected: Timeline,
  now: number,
): Difference | undefined {
  return firstDifference(actual, expected, now, now + YEAR_MS);
}

/** Whether offset, abbreviation and DST flag agree at every instant. */
export function sameHistory(a: Timeline, b: Timeline): boolean {
  const times = [a.times[0], b.times[0], a.times.at(-1), b.times.at(-1)].map((time) => time ?? 0);
  const reach = (timeline: Timeline) => timeline.ruleFrom === -Infinity ? CYCLE_MS : 1;
  const from = Math.max(Math.min(...times) - Math.max(reach(a), reach(b)), -MAX_INSTANT);
  const to = Math.min(Math.max(...times) + CYCLE_MS, MAX_INSTANT);
  for (const { typeA, typeB } of stretches(a, b, from, to)) {
    if (!sameType(typeA, typeB)) return false;
  }
  return true;
}

/**
 * Since when a zone's footer alone has given all its answers, looking no further back than `from`.
 * The table of a fat file repeats the footer for decades, so its end does not tell.
 */
export function ruledSince(timeline: Timeline, footer: PosixTz, from: number): number {
  const table = { version: 2, types: [footer.standard], transitions: [], leapSeconds: [] };
  const ruleAlone = new Timeline({ ...table, footer: "" }, footer);
  const start = Math.max(from, (timeline.times[0] ?? from) - YEAR_MS);
  let since = from;
  for (
    const { to, typeA, typeB } of stretches(
      timeline,
      ruleAlone,
      start,
      timeline.times.at(-1) ?? from,
    )
  ) {
    if (!sameType(typeA, typeB)) since = to;
  }
  return since;
}
