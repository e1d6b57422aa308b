/**
 * Finds which time zone a system really uses, what is wrong with it and the fix; parses TZif; and
 * converts between UTC and local time. Run as a program, this module is the command line.
 *
 * Importing it reads nothing and needs no permission. Instants are epoch milliseconds, and
 * offsets are seconds east of UTC.
 *
 * @example Usage
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { diagnose, memorySystem } from "@tz/doctor";
 * const { findings } = await diagnose({ system: memorySystem({}, { TZ: "europe/berlin" }) });
 * assertEquals(findings[0]?.rule, "tz-invalid");
 * ```
 *
 * @module
 */

import type { DetectOptions } from "./lib/detect/detect.ts";
import type { DiagnoseOptions, Result } from "./lib/doctor/types.ts";
import type { Prediction, ReaderOptions } from "./lib/readers/types.ts";
import type { RepairOptions, RepairResult } from "./lib/repair/types.ts";
import { withContents } from "./lib/system/contents.ts";

export { detect, type Detection, type DetectOptions, localZone } from "./lib/detect/detect.ts";
export type { Family, Platform } from "./lib/detect/platform.ts";
export type { TrailStep } from "./lib/detect/trail.ts";
export type {
  DiagnoseOptions,
  Finding,
  Fix,
  Observation,
  Result,
  Rule,
  RuleContext,
  Severity,
  Skipped,
} from "./lib/doctor/types.ts";
export { openImage } from "./lib/image/lazy.ts";
export type { ImageOptions } from "./lib/image/types.ts";
export { parsePosixTz, PosixTzError } from "./lib/posix/parse.ts";
export type { DstRule, PosixTz, RuleChange, RuleDate, TimeType } from "./lib/posix/types.ts";
export type { Prediction, ReaderOptions } from "./lib/readers/types.ts";
export type { PlannedChange, RepairOptions, RepairResult } from "./lib/repair/types.ts";
export { AccessError } from "./lib/system/access_error.ts";
export { directorySystem, hostSystem } from "./lib/system/disk.ts";
export { type MemoryFile, memorySystem } from "./lib/system/memory.ts";
export type {
  Entry,
  EntryType,
  Environment,
  ImageInfo,
  Listed,
  Mount,
  System,
} from "./lib/system/types.ts";
export {
  availableZones,
  clearZoneCache,
  loadZone,
  ZoneDatabase,
  type ZoneDatabaseOptions,
  ZoneNotFoundError,
} from "./lib/tzdb/database.ts";
export type { Place } from "./lib/tzdb/source.ts";
export { parseTzif } from "./lib/tzif/parse.ts";
export { TzifError } from "./lib/tzif/problem.ts";
export { serializeTzif } from "./lib/tzif/serialize.ts";
export type { LeapRecord, Problem, Tzif, TzifTransition, TzifType } from "./lib/tzif/types.ts";
export { validateTzif } from "./lib/tzif/validate.ts";
export type {
  Disambiguation,
  Instant,
  LocalFields,
  LocalTime,
  Resolution,
  TimeTypeInit,
  Transition,
  ZoneInit,
} from "./lib/zone/types.ts";
export { Zone } from "./lib/zone/zone.ts";

// These three load their code on first use, so that a script that only converts times stays small.

/**
 * Runs the rules on a system. A broken system is a finding, not an error.
 *
 * @param options The system, the expected zone, and rules to ignore or add.
 * @returns The detection, the findings, and what could not be checked.
 * @throws {AccessError} If the zone itself depends on something that may not be read.
 * @example A rule of your own
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { diagnose, memorySystem, type Rule } from "@tz/doctor";
 * const utcOnly: Rule = {
 *   id: "utc-only",
 *   severity: "error",
 *   summary: "Our servers run on UTC",
 *   explanation: "Logs from all regions are merged.",
 *   *run({ detection }) {
 *     if (detection.offset !== 0) yield { message: "The clock is not on UTC.", fix: "unset TZ" };
 *   },
 * };
 * const { findings } = await diagnose({ system: memorySystem({}, { TZ: "JST-9" }), rules: [utcOnly] });
 * assertEquals(findings[0]?.rule, "utc-only");
 * ```
 */
export async function diagnose(options: DiagnoseOptions = {}): Promise<Result> {
  const { runChecks } = await import("./checks/_diagnose.ts");
  return await withContents(options.system, () => runChecks(options).result);
}

/**
 * Says what each C library and runtime will make of a system, without running any of them.
 *
 * @param options The system, and readers to count as present.
 * @returns One prediction per reader, those that are present first.
 * @example Usage
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { memorySystem, predictReaders } from "@tz/doctor";
 * const readers = await predictReaders({ system: memorySystem({}, { TZ: "GMT+3" }) });
 * const offsets = ["glibc", "java", "go"].map((id) => readers.find((r) => r.id === id)?.offset);
 * assertEquals(offsets, [-10800, 10800, 0]);
 * ```
 */
export async function predictReaders(
  options: DetectOptions & ReaderOptions = {},
): Promise<Prediction[]> {
  const { predictReaders } = await import("./lib/readers/predict.ts");
  return await withContents(options.system, () => predictReaders(options));
}

/**
 * Plans the changes to a system's zone configuration and, with `apply`, makes them. What is
 * replaced is first kept under the target's `/var/backups/tz-doctor/`.
 *
 * @param options The system, the zone to set, and whether to write.
 * @returns The changes, what was declined, and the findings that remain.
 * @throws {AccessError} If privileges are missing or a write fails.
 * @example Usage
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { loadZone, memorySystem, repair, serializeTzif } from "@tz/doctor";
 * const tokyo = serializeTzif(loadZone("Asia/Tokyo").toTzif());
 * const system = memorySystem({ "/etc/localtime": tokyo, "/usr/share/zoneinfo/Asia/Tokyo": tokyo });
 * const { changes } = await repair({ system });
 * assertEquals(changes[0]?.after, "link to /usr/share/zoneinfo/Asia/Tokyo");
 * ```
 */
export async function repair(options: RepairOptions = {}): Promise<RepairResult> {
  return (await import("./lib/repair/repair.ts")).repairSystem(options);
}

if (import.meta.main) import("./lib/cli/main.ts").then(({ main }) => main());
