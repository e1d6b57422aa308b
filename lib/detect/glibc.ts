// glibc: `TZ` is a file first and a rule second, and no mistake in it is ever reported.

import { startsWhenItEnds } from "../posix/evaluate.ts";
import { Cursor, DEFAULT_CHANGE_TIME, NAME_PATTERN, US_END, US_START } from "../posix/parse.ts";
import { type PosixTz, type RuleChange, type RuleDate, timeType } from "../posix/types.ts";
import { seems } from "../system/files.ts";
import { join } from "../system/path.ts";
import { quoted } from "../system/text.ts";
import type { System } from "../system/types.ts";
import { latin1 } from "../tzif/decode.ts";
import type { Zone } from "../zone/zone.ts";
import {
  type Clock,
  fallbackClock,
  ruleZone,
  salvage,
  UNSET_CHANGE,
  zoneWithRule,
} from "./clock.ts";
import { LOCALTIME } from "./conventions.ts";
import { probeFile, whyUnusable } from "./zone_file.ts";

const CLOCK = /\s*(\d+)(?::(\d+)(?::(\d+))?)?/y;

function readName(cursor: Cursor): string | undefined {
  const match = cursor.take(NAME_PATTERN);
  return match?.[1] ?? match?.[2];
}

/** Parts that are out of range are clamped, so `GMT+0800` is 24 hours. */
function readOffset(cursor: Cursor): number | undefined {
  const sign = cursor.take(/[+-]|(?=\d)/y)?.[0];
  const match = sign === undefined ? undefined : cursor.take(CLOCK);
  if (!match) return undefined;
  const part = (i: number, max: number) => Math.min(Number(match[i] ?? 0) % 65_536, max);
  return (sign === "-" ? 1 : -1) * (part(1, 24) * 3600 + part(2, 59) * 60 + part(3, 59));
}

function readDate(cursor: Cursor): RuleDate | undefined {
  const month = cursor.take(/M0*(1[0-2]|[1-9])\.0*([1-5])\.0*([0-6])(?!\d)/y)?.map(Number);
  if (month) return { kind: "month", month: month[1]!, week: month[2]!, weekday: month[3]! };
  const [, julian, digits] = cursor.take(/(J?)(\d+)/y) ?? [];
  const day = Number(digits);
  return day <= 365 && day >= (julian ? 1 : 0)
    ? { kind: julian ? "julian" : "ordinal", day }
    : undefined;
}

/** `complete` is false where glibc gives up, keeping what it has read so far. */
function readChange(cursor: Cursor, usual: RuleChange): { change: RuleChange; complete: boolean } {
  cursor.skip(",");
  if (cursor.done) return { change: usual, complete: true };
  const date = readDate(cursor);
  if (!date) return { change: UNSET_CHANGE, complete: false };
  if (cursor.take(/$|(?=,)/y)) {
    return { change: { date, time: DEFAULT_CHANGE_TIME }, complete: true };
  }
  if (!cursor.skip("/") || cursor.done) return { change: { date, time: 0 }, complete: false };
  const sign = cursor.skip("-") ? -1 : 1;
  cursor.skip("+");
  const [, hours = 2, minutes = 0, seconds = 0] = cursor.take(CLOCK) ?? [];
  const time = Math.min(Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds), 168 * 3600);
  return { change: { date, time: sign * time }, complete: true };
}

/** `hasOffset` is false if the text is no rule at all; its leading letters then name UTC. */
function readRule(text: string): { rule: PosixTz; hasOffset: boolean } {
  const cursor = new Cursor(text);
  const name = readName(cursor);
  const offset = name === undefined ? undefined : readOffset(cursor);
  const standard = timeType(offset ?? 0, name ?? "", false);
  if (offset === undefined || cursor.done) {
    return { rule: { standard }, hasOffset: offset !== undefined };
  }

  // Junk after the offset becomes a nameless DST at UTC.
  const dstName = readName(cursor);
  const type = timeType(dstName ? readOffset(cursor) ?? offset + 3600 : 0, dstName ?? "", true);
  const datesAssumed = /^,?$/.test(text.slice(cursor.position));
  const first = readChange(cursor, US_START);
  const end = first.complete ? readChange(cursor, US_END).change : UNSET_CHANGE;
  const rule = { standard, dst: { type, start: first.change, end, datesAssumed } };
  return { rule: startsWhenItEnds(rule) ? { standard } : rule, hasOffset: true };
}

function load(bytes: Uint8Array | undefined): Zone | undefined {
  const { tzif, layout } = (bytes && salvage(bytes)) ?? {};
  if (!tzif || !layout) return undefined;
  const { main, bytes: file } = layout;
  if (tzif.version > 1 && file.length < main.end + 2) return undefined;
  // The footer is all between its newline and the last byte, whatever that byte is.
  const hasFooter = tzif.version > 1 && file[main.end] === 0x0a && tzif.transitions.length > 0;
  const footer = hasFooter
    ? latin1(file, main.end + 1, Math.min(file.length - 1, main.end + 4096))
    : "";
  return zoneWithRule(tzif, footer ? readRule(footer).rule : undefined);
}

/** `tree` is asked for only when `tz` is a name, since it may need a permission. */
export function glibcClock(system: System, tz: string | undefined, tree: () => string): Clock {
  if (tz === ":") return fallbackClock("TZ is a lone colon");
  const value = tz === undefined ? LOCALTIME : tz === "" ? "Universal" : tz.replace(/^:/, "");
  const file = probeFile(system, value.startsWith("/") ? value : join(tree(), value));
  const zone = load(file.bytes);
  if (zone) {
    const reason = `${
      tz === "" ? "an empty TZ stands for Universal, so " : ""
    }it reads ${file.path}`;
    return { zone, basis: "file", file, certain: true, reason };
  }
  if (tz === "") return fallbackClock("TZ is empty", file, value);
  if (value.startsWith("/")) {
    return fallbackClock(`${value} ${whyUnusable(file)}`, file, value === LOCALTIME ? "UTC" : "");
  }
  const { rule, hasOffset } = readRule(value);
  if (!hasOffset) {
    return fallbackClock(`${file.path} ${whyUnusable(file)}`, file, rule.standard.abbreviation);
  }
  // Without dates it borrows the transitions of `posixrules`, and shifts them unreliably.
  const certain = !rule.dst?.datesAssumed || !seems(system, join(tree(), "posixrules"));
  return {
    zone: ruleZone(rule),
    basis: "rule",
    file,
    certain,
    reason: `it reads ${quoted(value)} as a POSIX rule`,
  };
}
