// A local time as RFC 9557 text, and a zone's history as lines for people.

import { describeRule, describeType } from "../posix/describe.ts";
import { formatOffset } from "../posix/format.ts";
import { formatInstant, MAX_INSTANT } from "./instant.ts";
import type { Timeline } from "./timeline.ts";
import type { LocalTime } from "./types.ts";

const ZONE_NAME = /^[A-Za-z._][\w.+-]*(?:\/[A-Za-z._][\w.+-]*)*$/;
const OFFSET_NAME = /^[+-](?:[01]\d|2[0-3]):\d\d$/;

/** `[Europe/Berlin]`, or nothing for a name that RFC 9557 does not allow. */
export function bracketFor(name = ""): string {
  if (!ZONE_NAME.test(name) && !OFFSET_NAME.test(name)) return "";
  return `[${withoutVariant(name)}]`;
}

/** `posix/` and `right/` choose a variant of a zone; they are not part of its name. */
export function withoutVariant(name: string): string {
  return name.replace(/^(?:posix|right)\//, "");
}

/** Halves go away from zero. */
export function roundToMinute(offset: number): number {
  return Math.sign(offset) * Math.round(Math.abs(offset) / 60) * 60;
}

/** A zone has few offsets, and each costs more to write than all the rest of a time. */
const offsetTexts = /* @__PURE__ */ new Map<number, string>();
const MAX_OFFSET_TEXTS = 1024;

export function offsetText(offset: number): string {
  let text = offsetTexts.get(offset);
  if (text === undefined) {
    if (offsetTexts.size >= MAX_OFFSET_TEXTS) offsetTexts.clear();
    offsetTexts.set(offset, text = formatOffset(offset));
  }
  return text;
}

const ZERO = 0x30;
const DASH = 0x2d;
const COLON = 0x3a;
const DOT = 0x2e;

const tens = (value: number) => ZERO + ((value / 10) | 0) % 10;
const ones = (value: number) => ZERO + value % 10;

/** `2026-12-21`, with the last four digits of the year. One call makes no strings in between. */
export function dateText({ year, month, day }: LocalTime): string {
  const size = Math.abs(year);
  const century = (size / 100) | 0;
  // deno-fmt-ignore
  return String.fromCharCode(
    tens(century), ones(century), tens(size), ones(size), DASH,
    tens(month), ones(month), DASH,
    tens(day), ones(day),
  );
}

/** `09:30:00`. */
export function clockText({ hour, minute, second }: LocalTime): string {
  // deno-fmt-ignore
  return String.fromCharCode(
    tens(hour), ones(hour), COLON,
    tens(minute), ones(minute), COLON,
    tens(second), ones(second),
  );
}

/** `.25`: without the zeros at its end. */
function fractionText(millisecond: number): string {
  if (millisecond === 0) return "";
  const first = ZERO + ((millisecond / 100) | 0);
  if (millisecond % 100 === 0) return String.fromCharCode(DOT, first);
  if (millisecond % 10 === 0) return String.fromCharCode(DOT, first, tens(millisecond));
  return String.fromCharCode(DOT, first, tens(millisecond), ones(millisecond));
}

/** A year outside 0 to 9999 has a sign and six digits; these come before its last four. */
function yearPrefix(year: number): string {
  if (year >= 0 && year <= 9999) return "";
  return (year < 0 ? "-" : "+") + String(Math.abs(year)).padStart(6, "0").slice(0, 2);
}

export function formatRfc9557(local: LocalTime, bracket: string): string {
  // A reader recovers the seconds of an offset from the zone, so without one they must be written.
  const isExact = local.offset % 60 === 0 || bracket === "";
  const offset = offsetText(isExact ? local.offset : roundToMinute(local.offset));
  return yearPrefix(local.year) + dateText(local) + "T" +
    (clockText(local) + fractionText(local.millisecond)) + offset + bracket;
}

export function dumpTimeline(timeline: Timeline): string[] {
  const lines = [`initially ${describeType(timeline.types[0]!)}`];
  for (const { at, after } of timeline.between(-MAX_INSTANT, timeline.ruleFrom + 1)) {
    lines.push(`${formatInstant(at)} ${describeType(after)}${after.isDst ? " DST" : ""}`);
  }
  if (timeline.footer) lines.push(`then ${describeRule(timeline.footer)}`);
  return lines;
}
