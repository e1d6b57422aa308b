// TZif flags DST but does not store its size or the standard offset beneath it; these infer them.

import type { TimeType } from "../posix/types.ts";
import type { Timeline } from "./timeline.ts";

export function standardOffsetAt(timeline: Timeline, time: number): number {
  const { offset, isDst } = timeline.typeAt(time);
  if (!isDst) return offset;
  if (timeline.rule && time >= timeline.ruleFrom) return timeline.rule.standard.offset;

  let earlier = timeline.upTo(time);
  while (earlier?.before.isDst) earlier = timeline.upTo(earlier.at - 1);
  let later = timeline.after(time);
  while (later?.after.isDst) later = timeline.after(later.at);
  // Where the standard offset itself changed around this period, the smaller shift is the DST.
  const [nearest] = [earlier?.before.offset, later?.after.offset]
    .filter((other): other is number => other !== undefined && other !== offset)
    .sort((a, b) => Math.abs(offset - a) - Math.abs(offset - b));
  return nearest ?? offset - 3600;
}

/** The DST that is in force at `time`, or else the next to come. */
export function comingDst(
  timeline: Timeline,
  time: number,
): { at: number; type: TimeType } | undefined {
  const type = timeline.typeAt(time);
  if (type.isDst) return { at: time, type };
  for (const { at, after } of timeline.between(time, Infinity)) {
    if (after.isDst) return { at, type: after };
  }
  return undefined;
}
