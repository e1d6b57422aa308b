// A local time as RFC 9557 text, and a zone's history as lines for people.

import { describeRule, describeType } from "../posix/describe.ts";
import { formatOffset, twoDigits } from "../posix/format.ts";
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

// Looking a piece up is several times quicker than writing it. The tables fill as they are used,
// and `join` makes each piece one flat string.
const YEARS = /* @__PURE__ */ new Array<string | undefined>(2400);
const MONTH_DAYS = /* @__PURE__ */ new Array<string | undefined>(13 * 32);
const MINUTES = /* @__PURE__ */ new Array<string | undefined>(24 * 60);
const SECONDS = /* @__PURE__ */ new Array<string | undefined>(61);
const FRACTIONS = /* @__PURE__ */ new Array<string | undefined>(1000);

/** Outside 0 to 9999 it has a sign and six digits. */
function writeYear(year: number): string {
  if (year >= 0 && year <= 9999) return String(year).padStart(4, "0");
  return (year < 0 ? "-" : "+") + String(Math.abs(year)).padStart(6, "0");
}

export function yearText(year: number): string {
  return year >= 0 && year < YEARS.length ? YEARS[year] ??= writeYear(year) : writeYear(year);
}

/** `-12-21`. */
export function monthDayText({ month, day }: LocalTime): string {
  return MONTH_DAYS[month * 32 + day] ??= ["", twoDigits(month), twoDigits(day)].join("-");
}

/** `09:30:00`. */
export function clockText({ hour, minute, second }: LocalTime): string {
  const start = MINUTES[hour * 60 + minute] ??= [twoDigits(hour), twoDigits(minute), ""].join(":");
  return start + (SECONDS[second] ??= twoDigits(second));
}

/** `.25`: without the zeros at its end. */
function fractionText(millisecond: number): string {
  return FRACTIONS[millisecond] ??= String(millisecond / 1000).slice(1);
}

export function formatRfc9557(local: LocalTime, bracket: string): string {
  // A reader recovers the seconds of an offset from the zone, so without one they must be written.
  const isExact = local.offset % 60 === 0 || bracket === "";
  const offset = offsetText(isExact ? local.offset : roundToMinute(local.offset));
  const date = yearText(local.year) + monthDayText(local);
  return date + "T" + clockText(local) + fractionText(local.millisecond) + offset + bracket;
}

export function dumpTimeline(timeline: Timeline): string[] {
  const lines = [`initially ${describeType(timeline.types[0]!)}`];
  for (const { at, after } of timeline.between(-MAX_INSTANT, timeline.ruleFrom + 1)) {
    lines.push(`${formatInstant(at)} ${describeType(after)}${after.isDst ? " DST" : ""}`);
  }
  if (timeline.footer) lines.push(`then ${describeRule(timeline.footer)}`);
  return lines;
}
