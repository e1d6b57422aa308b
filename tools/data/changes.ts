// What a new release changes, for the pull request and for the advice on runtimes.

import { formatUtcOffset } from "../../lib/posix/format.ts";
import type { ZoneSource } from "../../lib/tzdb/source.ts";
import { type Difference, differences, YEAR_MS } from "../../lib/zone/compare.ts";
import { formatInstant, MAX_INSTANT } from "../../lib/zone/instant.ts";
import { timelineOf } from "../../lib/zone/zone.ts";

/** Past the last year that any zone's table spells out. */
const HORIZON_MS = 200 * YEAR_MS;

/** A stretch in which a zone's old offset, `actual`, is not its new one. */
interface Change extends Difference {
  readonly name: string;
}

export interface Changes {
  /** The zones whose offsets differ from the given time on. */
  readonly coming: readonly Change[];
  /** Those that differ only before it. */
  readonly past: readonly Change[];
  readonly added: readonly string[];
  readonly removed: readonly string[];
}

export function changesBetween(before: ZoneSource, after: ZoneSource, since: number): Changes {
  const [oldNames, newNames] = [new Set(before.names()), new Set(after.names())];
  // An alias that keeps its target changes with it, and is not listed.
  const isSameAlias = (name: string) =>
    after.links().has(name) && after.links().get(name) === before.links().get(name);
  const coming: Change[] = [];
  const past: Change[] = [];
  for (const name of after.names().filter((name) => oldNames.has(name) && !isSameAlias(name))) {
    const [old, current] = [timelineOf(before.zone(name)!), timelineOf(after.zone(name)!)];
    const all = [...differences(old, current, -MAX_INSTANT, since + HORIZON_MS)];
    const ahead = all.find(({ to }) => to > since);
    if (ahead) coming.push({ name, ...ahead });
    else if (all[0]) past.push({ name, ...all[0] });
  }
  return {
    coming,
    past,
    added: [...newNames.difference(oldNames)],
    removed: [...oldNames.difference(newNames)],
  };
}

function row({ name, from, actual, expected }: Change): string {
  const start = from === -MAX_INSTANT ? "the beginning" : formatInstant(from);
  return `| ${name} | ${start} | ${formatUtcOffset(actual)} | ${formatUtcOffset(expected)} |`;
}

function table(title: string, changes: readonly Change[]): string[] {
  if (changes.length === 0) return [];
  const head = ["| zone | from | was | is |", "| --- | --- | --- | --- |"];
  return [title, [...head, ...changes.map(row)].join("\n")];
}

function list(title: string, names: readonly string[]): string[] {
  return names.length === 0 ? [] : [`${title}: ${names.join(", ")}.`];
}

/** In Markdown, which also reads well as a commit message. */
export function describeChanges({ coming, past, added, removed }: Changes): string {
  return [
    ...coming.length + past.length === 0 ? ["No zone's offsets change."] : [],
    ...table("Present or coming offsets change in:", coming),
    ...table("Only past offsets change in:", past),
    ...list("New names", added),
    ...list("Removed names", removed),
  ].join("\n\n");
}
