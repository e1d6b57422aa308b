import { repairSystem } from "../repair/repair.ts";
import type { RepairResult } from "../repair/types.ts";
import { isFailure } from "../report/json.ts";
import { repairReport } from "../report/repair_text.ts";
import type { Arguments } from "./arguments.ts";
import { diagnoseOptions, renderer, reportSettings, verdictCode } from "./checking.ts";
import { complain, deliver } from "./output.ts";
import { onEachTarget } from "./targets.ts";

export async function run(args: Arguments): Promise<number> {
  if (args.has("image")) {
    throw new RangeError(
      'Cannot repair an image: it has to be built again. "check" gives the Dockerfile lines',
    );
  }
  const options = { ...diagnoseOptions(args), apply: args.has("apply"), zone: args.get("zone") };
  const settings = reportSettings(args, options);
  const render = renderer<RepairResult>(
    args,
    (report) => repairReport(report, !options.apply, args.has("verbose")),
  );
  const targets = await onEachTarget(args, (system) => repairSystem({ ...options, system }));
  await deliver(args, await render({ ...settings, targets }));

  // A script that asked for a zone must not go on as if it had been set.
  const refusal = targets.flatMap(({ result }) => isFailure(result) ? [] : result.declined)[0];
  if (options.zone === undefined || refusal === undefined) {
    return verdictCode({ ...settings, targets });
  }
  complain(`Cannot set ${options.zone}: ${refusal}`);
  return 2;
}
