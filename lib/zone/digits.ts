// Dates and times as digits. Making a string from its characters in one call is about twice as
// quick as joining pieces, which an engine has to copy again when the text is first read.

import type { LocalTime } from "./types.ts";

const ZERO = 0x30;
const DASH = 0x2d;
const COLON = 0x3a;

/** The character codes of a number below 100. */
const tens = (value: number) => ZERO + ((value * 205) >> 11);
const ones = (value: number) => ZERO + value - 10 * ((value * 205) >> 11);

export function hasFourDigits(year: number): boolean {
  return year >= 0 && year <= 9999;
}

/** `2026-12-21T09:30:00`, with the character code `separator` for `T`. The year has four digits. */
export function dateTimeDigits(local: LocalTime, separator: number): string {
  const { year, month, day, hour, minute, second } = local;
  const century = (year * 5243) >> 19;
  const years = year - century * 100;
  // deno-fmt-ignore
  return String.fromCharCode(
    tens(century), ones(century), tens(years), ones(years), DASH,
    tens(month), ones(month), DASH,
    tens(day), ones(day), separator,
    tens(hour), ones(hour), COLON,
    tens(minute), ones(minute), COLON,
    tens(second), ones(second),
  );
}

/** `-12-21`. */
export function monthDayDigits({ month, day }: LocalTime): string {
  return String.fromCharCode(DASH, tens(month), ones(month), DASH, tens(day), ones(day));
}

/** `09:30:00`. */
export function clockDigits({ hour, minute, second }: LocalTime): string {
  // deno-fmt-ignore
  return String.fromCharCode(
    tens(hour), ones(hour), COLON,
    tens(minute), ones(minute), COLON,
    tens(second), ones(second),
  );
}
