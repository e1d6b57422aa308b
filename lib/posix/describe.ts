import { SECONDS_PER_DAY } from "./calendar.ts";
import { ruleChangeFrom, ruleTypeAt } from "./evaluate.ts";
import { formatClock, formatUtcOffset, plural } from "./format.ts";
import type { PosixTz, RuleChange, RuleDate, TimeType } from "./types.ts";

const WEEKS = ["first", "second", "third", "fourth", "last"];
const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const MONTHS =
  "January February March April May June July August September October November December".split(
    " ",
  );

function describeDate(date: RuleDate): string {
  if (date.kind === "month") {
    return `the ${WEEKS[date.week - 1]} ${WEEKDAYS[date.weekday]} of ${MONTHS[date.month - 1]}`;
  }
  if (date.kind === "ordinal") return `day ${date.day + 1} of the year`;
  const inCommonYear = new Date(Date.UTC(2001, 0, date.day));
  return `${inCommonYear.getUTCDate()} ${MONTHS[inCommonYear.getUTCMonth()]}`;
}

function describeChange({ date, time }: RuleChange): string {
  const days = Math.floor(time / SECONDS_PER_DAY);
  const shift = days === 0
    ? ""
    : `${plural(Math.abs(days), "day")} ${days < 0 ? "before" : "after"} `;
  return `${shift}${describeDate(date)}, ${formatClock(time - days * SECONDS_PER_DAY)}`;
}

/** `CET (UTC+01:00)`. */
export function describeType(type: TimeType): string {
  return `${type.abbreviation} (${formatUtcOffset(type.offset)})`;
}

/** A rule in plain words. */
export function describeRule(rule: PosixTz): string {
  if (!rule.dst || ruleChangeFrom(rule, 0, 1) === undefined) {
    const type = ruleTypeAt(rule, 0);
    return `${describeType(type)} all year${type.isDst ? ", as DST" : ""}`;
  }
  const { type, start, end } = rule.dst;
  return `${describeType(rule.standard)}; ${describeType(type)} as DST from ` +
    `${describeChange(start)} to ${describeChange(end)}`;
}
