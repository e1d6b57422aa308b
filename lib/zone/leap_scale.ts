import { correctionBefore } from "../tzif/leap.ts";
import type { LeapRecord } from "../tzif/types.ts";

/** Converts milliseconds between a leap-second file's own time scale and POSIX time. */
export class LeapScale {
  readonly #initial: number;
  readonly #steps: { at: number; before: number; after: number }[];

  constructor(records: readonly LeapRecord[]) {
    this.#initial = correctionBefore(records, 0) * 1000;
    this.#steps = records.map(({ time, correction }, i) => ({
      at: Number(time) * 1000,
      before: correctionBefore(records, i) * 1000,
      after: correction * 1000,
    }));
  }

  /** A leap second maps onto the second before it. */
  toPosix(time: number): number {
    return time - (this.#steps.findLast(({ at }) => at <= time)?.after ?? this.#initial);
  }

  fromPosix(time: number): number {
    const step = this.#steps.findLast(({ at, before, after }) =>
      at - Math.min(before, after) <= time
    );
    return time + (step?.after ?? this.#initial);
  }

  isLeapSecond(time: number): boolean {
    return this.#steps.some(({ at, before, after }) =>
      after > before && at <= time && time < at + 1000
    );
  }
}
