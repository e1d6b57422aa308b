import type { RuleInfo } from "../doctor/types.ts";
import { joinLines, table, wrap } from "./terminal.ts";

export function ruleList(rules: readonly RuleInfo[]): string {
  return joinLines(table(rules.map(({ id, severity, summary }) => [id, severity, summary])));
}

export function ruleText({ id, severity, summary, explanation }: RuleInfo): string {
  return joinLines([
    `${id}  (${severity})`,
    "",
    ...wrap(`${summary}.`, ""),
    "",
    ...wrap(explanation, ""),
  ]);
}
