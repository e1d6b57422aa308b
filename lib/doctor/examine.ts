// Gathers the facts of a system and runs rules on them.

import { LOCALTIME } from "../detect/conventions.ts";
import { detectionOf, startSurvey } from "../detect/detect.ts";
import { Inventory } from "../readers/inventory.ts";
import { checkReaderIds } from "../readers/predict.ts";
import { AccessError, ifAllowed, orDenied } from "../system/access_error.ts";
import { directorySystem } from "../system/disk.ts";
import { basename, dirname, join } from "../system/path.ts";
import { resolve } from "../system/resolve.ts";
import { quoted, readText } from "../system/text.ts";
import type { System } from "../system/types.ts";
import { bundled } from "../tzdb/bundled.ts";
import { ZoneNotFoundError } from "../tzdb/database.ts";
import type { ZoneSource } from "../tzdb/source.ts";
import { didYouMean, nearest } from "../tzdb/spelling.ts";
import { ZoneTree } from "../tzdb/tree.ts";
import type { Check, CheckObservation, Facts, Proposal } from "./check.ts";
import type { DiagnoseOptions, Finding, Result, Severity, Skipped } from "./types.ts";

/** The worst first. */
export const SEVERITIES: readonly Severity[] = ["error", "warning", "info"];

export interface Examination {
  readonly facts: Facts;
  readonly result: Result;
  /** What the warnings and errors propose. Information never changes a system. */
  proposals(): Proposal[];
}

export function findRule(checks: readonly Check[], id: string): Check {
  const check = checks.find((check) => check.id === id);
  if (check) return check;
  const ids = checks.map((check) => check.id);
  const close = [...nearest(id, ids, 4), ...id ? ids.filter((known) => known.includes(id)) : []];
  throw new RangeError(
    `Cannot find rule ${quoted(id)}${didYouMean(close) || '; "tz-doctor explain" lists them'}`,
  );
}

/** Refuses what no target could make right, before any is read. */
export function checkOptions(
  checks: readonly Check[],
  { ignore = [], levels = {}, readers }: DiagnoseOptions,
): void {
  const twice = checks.find(({ id }, i) => checks.findIndex((other) => other.id === id) !== i);
  if (twice) throw new RangeError(`Cannot add rule ${quoted(twice.id)}: the id is taken`);
  for (const id of [...ignore, ...Object.keys(levels)]) findRule(checks, id);
  const wrong = [...Object.values(levels), ...checks.map(({ severity }) => severity)].filter((
    level,
  ) => !SEVERITIES.includes(level));
  if (wrong.length > 0) {
    throw new RangeError(
      `Cannot use severity ${quoted(String(wrong[0]))}: expected error, warning or info`,
    );
  }
  checkReaderIds(readers);
}

function openReference(directory: string): ZoneSource {
  const tree = new ZoneTree(directorySystem(directory), "/");
  if (tree.holdsZones()) return tree;
  throw new RangeError(`Cannot use ${quoted(directory)} as the reference: it holds no zones`);
}

function gather(options: DiagnoseOptions): Facts {
  const survey = startSurvey(options);
  const { expect, deep = false, readers = [] } = options;
  if (expect !== undefined && !survey.isKnown(expect)) throw new ZoneNotFoundError(expect);
  const { system, now, platform } = survey;
  return {
    survey,
    system,
    now,
    platform,
    expect,
    deep,
    readers,
    detection: detectionOf(survey),
    inventory: new Inventory(survey, deep),
    reference: options.reference === undefined ? bundled : openReference(options.reference),
    readText: (path) => readText(system, path),
  };
}

function stepOf(system: System, path: string): string | undefined {
  if (!system.image) return undefined;
  if (path.startsWith("$")) return system.image.envSteps[path.slice(1)];
  return system.entry(join(resolve(system, dirname(path)).path, basename(path)))?.step;
}

function toFinding(
  { system }: Facts,
  check: Check,
  seen: CheckObservation,
  level?: Severity,
): Finding {
  const { message, path = LOCALTIME, line, fix = "" } = seen;
  const step = stepOf(system, path);
  return {
    rule: check.id,
    severity: level ?? seen.severity ?? check.severity,
    message,
    path,
    ...line !== undefined && { line },
    ...step !== undefined && { step },
    fix: typeof fix === "string" ? { summary: fix, commands: [] } : fix,
  };
}

export function examine(checks: readonly Check[], options: DiagnoseOptions): Examination {
  checkOptions(checks, options);
  const facts = gather(options);
  const levels = new Map(Object.entries(options.levels ?? {}));
  const findings: Finding[] = [];
  const skipped: Skipped[] = [];
  const proposers: (() => readonly Proposal[])[] = [];

  for (const check of checks.filter(({ id }) => !options.ignore?.includes(id))) {
    const reasons = new Set<string>();
    const denial = orDenied(() => {
      for (const seen of check.run(facts)) {
        if ("skipped" in seen) {
          reasons.add(seen.skipped);
          continue;
        }
        const finding = toFinding(facts, check, seen, levels.get(check.id));
        findings.push(finding);
        if (seen.propose && finding.severity !== "info") proposers.push(seen.propose);
      }
    });
    if (denial instanceof AccessError) reasons.add(denial.message);
    for (const reason of reasons) skipped.push({ rule: check.id, reason });
  }

  findings.sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
  const { survey, system, platform, detection } = facts;
  const tzdata = ifAllowed(survey.zones)?.release() ?? null;
  const result = {
    target: system.label,
    platform: platform.label,
    tzdata,
    detection,
    findings,
    skipped,
  };
  return { facts, result, proposals: () => proposers.flatMap((propose) => propose()) };
}
