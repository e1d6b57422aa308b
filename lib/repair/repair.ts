import { runChecks } from "../../checks/_diagnose.ts";
import { decline, proposeZone } from "../doctor/proposals.ts";
import { applySteps } from "./apply.ts";
import { describeStep } from "./describe.ts";
import { makePlan, refusal } from "./plan.ts";
import type { RepairOptions, RepairResult } from "./types.ts";
import { diskWriter, type Writer } from "./writer.ts";

export function repairSystem(options: RepairOptions, writer: Writer = diskWriter): RepairResult {
  const { facts, result, proposals } = runChecks(options);
  const { system } = facts;
  const wanted = options.zone === undefined ? proposals() : proposeZone(facts, options.zone);
  const refused = refusal(facts);
  const hasWork = wanted.length > 0 || system.kind === "image";
  const plan = makePlan(
    facts,
    refused && hasWork ? [decline(refused)] : wanted,
    options.zone !== undefined,
  );
  const described = plan.steps.map((step) => describeStep(system, step));

  if (!options.apply || plan.steps.length === 0) {
    return {
      ...result,
      changes: described.map((change) => ({ ...change, applied: false })),
      declined: plan.declined,
    };
  }
  if (system.root === undefined) {
    throw new TypeError("Cannot apply a repair: the system is not on a disk");
  }
  const { count, declined, backup } = applySteps(writer, system, plan.steps);
  return {
    ...runChecks(options).result,
    changes: described.map((change, i) => ({ ...change, applied: i < count })),
    declined: declined ? [...plan.declined, declined] : plan.declined,
    ...backup && { backup },
  };
}
