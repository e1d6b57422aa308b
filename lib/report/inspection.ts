// All that can be said of one zone file.

import { salvage } from "../detect/clock.ts";
import { describeRule, describeType } from "../posix/describe.ts";
import { formatDuration, formatUtcOffset, plural } from "../posix/format.ts";
import { PosixTzError, tryParsePosixTz } from "../posix/parse.ts";
import type { TimeType } from "../posix/types.ts";
import { isSlim } from "../tzif/layout.ts";
import { withoutLeapSeconds } from "../tzif/leap.ts";
import type { Problem } from "../tzif/types.ts";
import { validateTzif } from "../tzif/validate.ts";
import { YEAR_MS } from "../zone/compare.ts";
import { formatInstant, formatLocal } from "../zone/instant.ts";
import { timelineOf, Zone } from "../zone/zone.ts";
import { joinLines, type Paint, table, visible, wrap } from "./terminal.ts";

export interface Range {
  readonly now: number;
  readonly from?: number;
  readonly to?: number;
}

interface Contents {
  readonly version: number;
  readonly form: "fat" | "slim";
  readonly counts: {
    readonly transitions: number;
    readonly types: number;
    readonly leapSeconds: number;
  };
  readonly footer: string;
  readonly rule: string | null;
  readonly now: TimeType;
  readonly transitions: readonly { at: string; local: string; before: TimeType; after: TimeType }[];
}

export interface Inspection extends Partial<Contents> {
  readonly target: string;
  /** A path, or `"bundled"`. */
  readonly source: string;
  readonly size: number;
  readonly problems: readonly Problem[];
}

/** By default a year each way, and the last change even if that is long ago. */
function transitionsIn(zone: Zone, { now, from, to }: Range): Contents["transitions"] {
  const timeline = timelineOf(zone);
  const start = from ?? Math.min((to ?? now) - YEAR_MS, timeline.upTo(to ?? now)?.at ?? Infinity);
  const end = to ?? Math.max(from ?? now, now) + YEAR_MS;
  return Array.from(timeline.between(start, end), ({ at, before, after }) => ({
    at: formatInstant(at),
    local: formatLocal(zone.toLocal(at)),
    before,
    after,
  }));
}

function contentsOf(bytes: Uint8Array, range: Range): Contents | undefined {
  const { tzif, layout } = salvage(bytes) ?? {};
  if (!tzif || !layout) return undefined;
  const rule = tryParsePosixTz(tzif.footer);
  const zone = new Zone(
    withoutLeapSeconds(rule instanceof PosixTzError ? { ...tzif, footer: "" } : tzif),
  );
  return {
    version: tzif.version,
    form: isSlim(layout) ? "slim" : "fat",
    counts: {
      transitions: tzif.transitions.length,
      types: tzif.types.length,
      leapSeconds: tzif.leapSeconds.length,
    },
    footer: tzif.footer,
    rule: rule instanceof PosixTzError ? null : describeRule(rule),
    now: zone.lookup(range.now),
    transitions: transitionsIn(zone, range),
  };
}

export function inspect(
  target: string,
  source: string,
  bytes: Uint8Array,
  range: Range,
): Inspection {
  return {
    target,
    source,
    size: bytes.length,
    ...contentsOf(bytes, range),
    problems: validateTzif(bytes),
  };
}

function transitionLines(transitions: Contents["transitions"]): string[] {
  if (transitions.length === 0) return ["No transitions in this range."];
  const rows = transitions.map(({ at, local, before, after }) => {
    const shift = after.offset - before.offset;
    const clocks = shift === 0
      ? ""
      : `${shift > 0 ? "+" : "-"}${formatDuration(shift).replace(/ (\w)\w+ ?/g, "$1")}`;
    return [
      at,
      local.replace("T", " "),
      formatUtcOffset(after.offset),
      after.abbreviation,
      `${clocks}${after.isDst ? " DST" : ""}`.trim(),
    ];
  });
  return table([["UTC", "new local time", "offset", "name", "change"], ...rows]);
}

export function inspectionText(found: Inspection, paint: Paint): string {
  const { target, source, size, version, form, counts, footer, rule, now, transitions, problems } =
    found;
  const facts = counts && now && [
    ["format", `TZif version ${version}, ${form}, ${size} bytes`],
    [
      "table",
      [
        plural(counts.transitions, "transition"),
        plural(counts.types, "type"),
        plural(counts.leapSeconds, "leap record"),
      ].join(", "),
    ],
    ["footer", footer || "none, so the time after the table is unknown"],
    ...rule ? [["", rule]] : [],
    ["now", describeType(now) + (now.isDst ? ", DST" : "")],
  ];
  const verdict = problems.flatMap(({ severity, offset, message, section }) =>
    wrap(`byte ${offset}: ${message} (RFC 9636 section ${section})`, `${severity}  `, "  ")
      .map((line, i) => i === 0 ? paint(severity, severity) + line.slice(severity.length) : line)
  );
  return [
    [
      paint("bold", visible(target)),
      ...table([...source === target ? [] : [["source", source]], ...facts || []], "  "),
    ],
    ...transitions ? [transitionLines(transitions)] : [],
    verdict.length > 0 ? verdict : ["No problems found."],
  ].map(joinLines).join("\n");
}
