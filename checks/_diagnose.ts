import { type Examination, examine } from "../lib/doctor/examine.ts";
import type { DiagnoseOptions } from "../lib/doctor/types.ts";
import { CHECKS } from "./mod.ts";

/** Runs the built-in rules, and then the caller's own. */
export function runChecks(options: DiagnoseOptions): Examination {
  return examine([...CHECKS, ...options.rules ?? []], options);
}
