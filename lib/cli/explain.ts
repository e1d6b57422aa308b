import { CHECKS } from "../../checks/mod.ts";
import { findRule } from "../doctor/options.ts";
import { toJson } from "../report/json.ts";
import { ruleList, ruleText } from "../report/rule_text.ts";
import type { Arguments } from "./arguments.ts";
import { FORMATS } from "./commands.ts";
import { deliver } from "./output.ts";

export async function run(args: Arguments): Promise<number> {
  const one = args.operand === undefined ? undefined : findRule(CHECKS, args.operand);
  const rules = (one ? [one] : CHECKS).map(({ id, severity, summary, explanation }) => ({
    id,
    severity,
    summary,
    explanation,
  }));
  const isJson = args.choice("format", FORMATS) === "json";
  const text = one ? ruleText(one) : ruleList(rules);
  await deliver(args, isJson ? toJson({ schema: 1, rules }) : text);
  return 0;
}
