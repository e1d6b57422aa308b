// Checks the instants and local times that callers pass in.

import { dayNumber, daysInMonth, MS_PER_DAY } from "../posix/calendar.ts";
import { twoDigits } from "../posix/format.ts";
import type { Instant, LocalFields } from "./types.ts";

/** The end of `Date`'s range, in either direction. */
export const MAX_INSTANT = 8.64e15;

/** Kept small so that engines inline it. */
export function epochMs(instant: Instant): number {
  const isPlain = typeof instant === "number" && Math.abs(instant) <= MAX_INSTANT;
  return isPlain ? Math.floor(instant) : otherEpochMs(instant);
}

function otherEpochMs(instant: Instant): number {
  const value: unknown = typeof instant === "number"
    ? instant
    : instant instanceof Date
    ? instant.getTime()
    : instant?.epochMilliseconds;
  if (typeof value !== "number") {
    throw new TypeError(
      `Cannot use ${JSON.stringify(String(instant))} as an instant: ` +
        "expected epoch milliseconds, a Date or a Temporal.Instant",
    );
  }
  if (Math.abs(value) <= MAX_INSTANT) return Math.floor(value);
  const state = Number.isNaN(value) ? "it is not a time" : "it is outside the range of Date";
  throw new RangeError(`Cannot use ${instant} as an instant: ${state}`);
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

function refuseField(
  local: LocalFields,
  name: string,
  value: number,
  min: number,
  max: number,
): never {
  throw new RangeError(
    `Cannot use ${formatLocal(local)} as a local time: ${name} ${value} is not a whole number ` +
      `from ${min} to ${max}`,
  );
}

function field(local: LocalFields, name: string, value: number, min: number, max: number): number {
  return (value | 0) === value && value >= min && value <= max
    ? value
    : refuseField(local, name, value, min, max);
}

/** The reading as if it were UTC. Second 60 is taken as 59; the zone decides whether it exists. */
export function wallMs(local: LocalFields): number {
  const year = field(local, "year", local.year, -271_821, 275_760);
  const month = field(local, "month", local.month, 1, 12);
  const day = field(local, "day", local.day, 1, daysInMonth(year, month));
  const hour = field(local, "hour", local.hour ?? 0, 0, 23);
  const minute = field(local, "minute", local.minute ?? 0, 0, 59);
  const second = Math.min(field(local, "second", local.second ?? 0, 0, 60), 59);
  const millisecond = field(local, "millisecond", local.millisecond ?? 0, 0, 999);
  return dayNumber(year, month, day) * MS_PER_DAY +
    (((hour * 60 + minute) * 60 + second) * 1000 + millisecond);
}
