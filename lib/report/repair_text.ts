import type { RepairResult } from "../repair/types.ts";
import type { Report } from "./report.ts";
import { type Paint, visible, wrap } from "./terminal.ts";
import { eachTarget, resultParagraphs } from "./text.ts";

function planParagraphs(
  { changes, declined, backup }: RepairResult,
  isDryRun: boolean,
  paint: Paint,
): string[][] {
  return [
    ...changes.map(({ path, applied, before, after }) => [
      `${paint("bold", applied ? "changed" : "to change")}  ${visible(path)}`,
      ...wrap(before, "  before: "),
      ...wrap(after, "  after:  "),
    ]),
    declined.flatMap((reason) => wrap(`${reason}.`, "Left alone: ", "  ")),
    backup
      ? [
        "The old files are kept in",
        `  ${visible(backup.path)}`,
        "To restore them:",
        ...backup.restore.map((command) => `  ${visible(command)}`),
      ]
      : [],
    changes.length === 0 && declined.length === 0 ? ["Nothing to change."] : [],
    isDryRun && changes.length > 0
      ? ["Nothing was written. Add --apply to make these changes."]
      : [],
  ];
}

/**
 * A plan follows the findings that it settles; changes that were made come before the new check.
 */
export function repairReport(report: Report<RepairResult>, isDryRun: boolean): string {
  return eachTarget(report, (result, kind, paint) => {
    const [state, plan] = [
      resultParagraphs(result, kind, paint),
      planParagraphs(result, isDryRun, paint),
    ];
    return result.backup ? [...plan, ...state] : [...state, ...plan];
  });
}
