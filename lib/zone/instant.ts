// Checks the instants that callers pass in, and shows times in messages.

import { twoDigits } from "../posix/format.ts";
import { wrongType } from "../values/expect.ts";
import type { Instant, LocalFields } from "./types.ts";

/** The end of `Date`'s range, in either direction. */
export const MAX_INSTANT = 8.64e15;

/** Kept small so that engines inline it. */
export function epochMs(instant: Instant): number {
  const isPlain = typeof instant === "number" && Math.abs(instant) <= MAX_INSTANT;
  return isPlain ? Math.floor(instant) : otherEpochMs(instant);
}

function otherEpochMs(instant: Instant): number {
  const value = numberIn(instant);
  if (typeof value !== "number") {
    wrongType(instant, "an instant", "epoch milliseconds, a Date or a Temporal.Instant");
  }
  if (Math.abs(value) <= MAX_INSTANT) return Math.floor(value);
  const state = Number.isNaN(value) ? "it is not a time" : "it is outside the range of Date";
  const shown = instant instanceof Date ? instant : value;
  throw new RangeError(`Cannot use ${shown} as an instant: ${state}`);
}

function numberIn(instant: Instant): unknown {
  if (typeof instant === "number") return instant;
  return instant instanceof Date ? instant.getTime() : instant?.epochMilliseconds;
}

/** `2026-11-01T01:30:00`. */
export function formatLocal(local: LocalFields): string {
  const { year, month, day, hour = 0, minute = 0, second = 0 } = local;
  const digits = (year < 0 ? "-" : "") + String(Math.abs(year)).padStart(4, "0");
  return `${digits}-${twoDigits(month)}-${twoDigits(day)}T${
    [hour, minute, second].map(twoDigits).join(":")
  }`;
}

/** `2026-11-01T09:00:00Z`. */
export function formatInstant(instant: number): string {
  return new Date(instant).toISOString().replace(".000Z", "Z");
}
