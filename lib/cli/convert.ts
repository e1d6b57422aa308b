import { localZone } from "../detect/detect.ts";
import {
  conversionOf,
  type ConversionReport,
  conversionText,
  instantsOf,
} from "../report/conversion.ts";
import { jsonReport } from "../report/json.ts";
import { painter } from "../report/terminal.ts";
import { BUNDLED_RELEASE } from "../tzdb/bundled.ts";
import type { ZoneDatabase } from "../tzdb/database.ts";
import { findZone } from "../tzdb/find.ts";
import { referenceZone } from "../tzdb/identify.ts";
import { withoutVariant } from "../tzdb/names.ts";
import { findDisagreement } from "../tzdb/stale.ts";
import { withoutLeapSeconds } from "../tzif/leap.ts";
import { epochMs, formatInstant } from "../zone/instant.ts";
import { parseTime } from "../zone/text_input.ts";
import type { Resolution } from "../zone/types.ts";
import { Zone } from "../zone/zone.ts";
import { type Arguments, StrayWordError } from "./arguments.ts";
import { FORMATS } from "./commands.ts";
import { instantOption } from "./instant_option.ts";
import { deliver, messageOf, usesColour } from "./output.ts";
import { openDatabase } from "./zone_database.ts";

const CLOCK_ALONE = /^\d\d?:\d\d(?::\d\d)?$/;

/** One instant is shown in several zones, so they must all count time in one way. */
function inPosixTime(zone: Zone): Zone {
  const tzif = zone.toTzif();
  return tzif.leapSeconds.length > 0 ? new Zone(withoutLeapSeconds(tzif), zone.name) : zone;
}

/** The zone that ISO text names, by its brackets or by its offset. */
function ownZone(text: string): { bracketed?: string | undefined; offset?: string | undefined } {
  if (text === "now" || text.startsWith("@") || CLOCK_ALONE.test(text)) return {};
  const { zone, offset } = parseTime(text);
  return { bracketed: zone, offset: offset?.replace(/z/i, "UTC") };
}

/** The zone to convert from, then those to convert to. */
function chooseZones(
  args: Arguments,
  text: string,
  database: ZoneDatabase,
  local: () => Zone,
): Zone[] {
  const named = (name: string) => database.load(findZone(name) ?? name);
  const { bracketed, offset } = ownZone(text);
  const given = [bracketed, args.get("from")].filter((name) => name !== undefined);
  const [first = offset, ...more] = given;
  const from = first === undefined ? local() : named(first);
  const to = args.has("to") ? args.list("to").map(named) : [local(), named("UTC")];
  const all = [from, ...more.map(named), ...to].map(inPosixTime);
  return all.filter((zone, i) => all.findIndex(({ name }) => name === zone.name) === i);
}

/** Turns the short forms into ISO text. A clock alone is today's. */
function spelledOut(text: string, from: Zone, now: number): string {
  if (text === "now") return formatInstant(Math.floor(now / 1000) * 1000);
  if (CLOCK_ALONE.test(text)) return `${from.format(now, "%F")} ${text.replace(/^\d:/, "0$&")}`;
  if (/^@-?\d+$/.test(text)) return formatInstant(epochMs(Number(text.slice(1)) * 1000));
  return text;
}

function bundledTwin(zone: Zone): Zone {
  return referenceZone(withoutVariant(zone.name ?? "")) ?? zone;
}

/** Text that was written with newer rules may contradict the system's. */
function resolve(from: Zone, time: string): Resolution {
  try {
    return from.resolve(time);
  } catch (cause) {
    try {
      bundledTwin(from).resolve(time);
    } catch {
      throw cause;
    }
    const hint =
      `the bundled tzdata ${BUNDLED_RELEASE} disagrees with the system's, and accepts it`;
    throw new RangeError(`${messageOf(cause)}; ${hint}`, { cause });
  }
}

function convert(
  target: string,
  time: string,
  zones: readonly Zone[],
  release: string | undefined,
): ConversionReport {
  const found = resolve(zones[0]!, time);
  const spans = instantsOf(found).map((instant) => ({ from: instant, to: instant + 1 }));
  const stale = zones.flatMap((zone) =>
    findDisagreement(zone, zone.source?.release ?? release, spans) ?? []
  );
  const report = { target, ...conversionOf(found, zones), stale };
  if (stale.length === 0) return report;
  // The offset settles the instant; the brackets could only contradict it.
  const plain = time.replace(/\[.*/, "");
  return {
    ...report,
    bundled: conversionOf(bundledTwin(zones[0]!).resolve(plain), zones.map(bundledTwin)),
  };
}

/** A date and a clock may come as two words, but a zone belongs to an option. */
function timeText({ operands }: Arguments): string {
  const [, second = ""] = operands;
  if (second.includes("/") && findZone(second)) {
    throw new StrayWordError(second, "operand", "convert");
  }
  const text = operands.join(" ").trim();
  if (text !== "") return text;
  throw new RangeError('Cannot convert nothing: name a time, such as "2026-12-21 09:30" or now');
}

export async function run(args: Arguments): Promise<number> {
  const format = args.choice("format", FORMATS);
  const now = instantOption(args, "now") ?? Date.now();
  const text = timeText(args);
  const { database, system } = openDatabase(args);
  const zones = chooseZones(args, text, database, () => localZone({ system, now }));
  const report = convert(text, spelledOut(text, zones[0]!, now), zones, database.release);
  await deliver(
    args,
    format === "json" ? jsonReport([report]) : conversionText(report, painter(usesColour(args))),
  );
  return 0;
}
