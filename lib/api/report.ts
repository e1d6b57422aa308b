import type { Result } from "../doctor/types.ts";
import * as text from "../report/text.ts";
import { wrongType } from "../values/expect.ts";

/**
 * The text that the command line prints for a result, without colour.
 *
 * @param result From `diagnose`, or one of the `results` of a JSON report.
 * @returns Lines that end in a newline.
 * @example Usage
 * ```ts
 * import { assertStringIncludes } from "@std/assert";
 * import { diagnose, formatReport, memorySystem } from "@tz/doctor";
 * const result = await diagnose({ system: memorySystem({}, { TZ: "europe/berlin" }) });
 * assertStringIncludes(formatReport(result), "tz-invalid");
 * ```
 */
export function formatReport(result: Result): string {
  const { detection, findings, skipped } = Object(result);
  if (!detection || !Array.isArray(findings) || !Array.isArray(skipped)) {
    wrongType(result, "a result", "what diagnose gives");
  }
  return text.formatReport(result);
}
