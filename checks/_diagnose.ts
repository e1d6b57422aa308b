// Runs the built-in rules and the caller's own, and works out what to do about their findings.

import type { Survey } from "../lib/detect/survey.ts";
import { type Facts, gatherFacts, stateFacts } from "../lib/doctor/facts.ts";
import { checkOptions } from "../lib/doctor/options.ts";
import { type Run, runRules } from "../lib/doctor/run.ts";
import type { DiagnoseOptions, Result } from "../lib/doctor/types.ts";
import { advise, type Wanted } from "../lib/plan/advise.ts";
import type { Examine } from "../lib/plan/planner.ts";
import type { Check, Offer } from "../lib/plan/step.ts";
import { Inventory } from "../lib/readers/inventory.ts";
import { ifAllowed } from "../lib/system/access_error.ts";
import { partlyKnown } from "./_partly_known.ts";
import { CHECKS } from "./mod.ts";

export interface Examination {
  readonly facts: Facts;
  /** What the rules offered. */
  readonly run: Run<Offer>;
  /** Runs the same rules on another state of the target. */
  readonly examine: Examine;
  readonly result: Result;
}

export function runChecks(
  options: DiagnoseOptions & Wanted & Pick<Facts, "isRepaired">,
): Examination {
  const all: Check[] = [...CHECKS, ...options.rules ?? []];
  checkOptions(all, options);
  const partly = partlyKnown(options.system);
  const checks = partly ? all.map(partly.limit) : all;
  const system = partly?.standIn ?? options.system;
  const facts = { ...gatherFacts({ ...options, system }), isRepaired: options.isRepaired };
  const run = runRules(checks, facts, options);
  const examine = (survey: Survey) => {
    const inventory = new Inventory(survey, facts.deep, facts.inventory);
    return runRules(checks, { ...facts, ...stateFacts(survey), inventory }, options);
  };
  const { venue, findings, plan } = advise(facts, run, examine, options);
  const result = {
    target: facts.system.label,
    platform: facts.platform.label,
    tzdata: ifAllowed(facts.survey.zones)?.release() ?? null,
    detection: facts.detection,
    findings,
    skipped: run.skipped,
    venue,
    ...plan && { plan },
  };
  return { facts, run, examine, result: partly?.qualify(result) ?? result };
}
