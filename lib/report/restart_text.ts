// The end of a repair's report: what has to be restarted to take up the new zone.

import type { RepairResult } from "../repair/types.ts";
import { isFailure } from "./json.ts";
import type { Report } from "./report.ts";
import { commandLines, joinParagraphs, wrap } from "./terminal.ts";

/** Empty unless something was changed. It starts with the blank line that sets it apart. */
export function restartText({ targets }: Report<RepairResult>): string {
  const fixes = targets
    .flatMap(({ result }) => isFailure(result) || !result.backup ? [] : result.findings)
    .filter(({ rule }) => rule === "process-zone-stale").map(({ fix }) => fix);
  const text = joinParagraphs(fixes.flatMap(({ summary, commands }) => [
    wrap(`Running programs keep the old zone. When it suits you, ${summary}.`, ""),
    commandLines(commands),
  ]));
  return text && `\n${text}`;
}
