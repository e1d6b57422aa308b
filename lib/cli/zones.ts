import { formatUtcOffset } from "../posix/format.ts";
import { toJson } from "../report/json.ts";
import { joinLines, table } from "../report/terminal.ts";
import { quoted } from "../system/text.ts";
import type { ZoneDatabase } from "../tzdb/database.ts";
import { unlessDamaged } from "../tzdb/source.ts";
import { didYouMean } from "../tzdb/spelling.ts";
import { suggestNames } from "../tzdb/suggest.ts";
import { formatInstant } from "../zone/instant.ts";
import type { Arguments } from "./arguments.ts";
import { instantOption } from "./instant_option.ts";
import { complain, deliver } from "./output.ts";
import { openDatabase } from "./zone_database.ts";

interface Listing {
  readonly name: string;
  readonly canonical: string;
  readonly countries: readonly string[];
  readonly comment: string;
  readonly offset: number;
  readonly abbreviation: string;
  readonly isDst: boolean;
  readonly next:
    | { readonly at: string; readonly offset: number; readonly abbreviation: string }
    | null;
}

function describe(database: ZoneDatabase, name: string, now: number): Listing[] {
  const zone = unlessDamaged(() => database.load(name));
  if (!zone) {
    complain(`${name} is damaged and left out; "tz-doctor inspect ${name}" says how`);
    return [];
  }
  const change = zone.nextTransition(now);
  const next = change
    ? {
      at: formatInstant(change.at),
      offset: change.after.offset,
      abbreviation: change.after.abbreviation,
    }
    : null;
  const { countries = [], comment = "" } = database.place(name) ?? {};
  return [{
    name,
    canonical: database.canonical(name),
    countries,
    comment,
    ...zone.lookup(now),
    next,
  }];
}

/** A code, abbreviation or offset must match whole; a name, comment or country's name in part. */
function matcher(text: string): (zone: Listing) => boolean {
  const fold = (words: string) =>
    words.normalize("NFD").replace(/\p{M}/gu, "").replaceAll("_", " ").toLowerCase();
  const [wanted, regions] = [fold(text), new Intl.DisplayNames("en", { type: "region" })];
  return ({ name, countries, comment, abbreviation, offset }) => {
    const exact = [
      ...countries,
      abbreviation,
      formatUtcOffset(offset),
      formatUtcOffset(offset).slice(3),
      name,
    ];
    const countryNames = countries.filter((code) => /^[A-Z]{2}$/.test(code)).map((code) =>
      regions.of(code) ?? ""
    );
    const partial = /^[A-Z]{2}$/.test(text) ? [] : [name, comment, ...countryNames];
    return exact.some((word) => fold(word) === wanted) ||
      partial.some((words) => fold(words).includes(wanted));
  };
}

function row({ name, countries, offset, abbreviation, next }: Listing): string[] {
  const change = next ? `${next.at.slice(0, 10)} ${formatUtcOffset(next.offset).slice(3)}` : "-";
  return [
    name,
    (countries[0] ?? "-") + (countries.length > 1 ? "+" : ""),
    `${formatUtcOffset(offset)} ${abbreviation}`,
    change,
  ];
}

export async function run(args: Arguments): Promise<number> {
  const format = args.choice("format", ["text", "json"]);
  const now = instantOption(args, "now") ?? Date.now();
  const { database } = openDatabase(args);
  const all = database.names().flatMap((name) => describe(database, name, now));
  const zones = args.operand === undefined ? all : all.filter(matcher(args.operand));
  const text = zones.length > 0
    ? joinLines(table([["zone", "country", "now", "next change"], ...zones.map(row)]))
    : "";
  await deliver(
    args,
    format === "json" ? toJson({ schema: 1, tzdata: database.release ?? null, zones }) : text,
  );
  if (zones.length > 0) return 0;
  complain(`No zone matches ${quoted(args.operand!)}${didYouMean(suggestNames(args.operand!))}`);
  return 1;
}
