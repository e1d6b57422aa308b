import { detect, type Detection } from "../detect/detect.ts";
import { formatUtcOffset } from "../posix/format.ts";
import { trailLines } from "../report/detection_text.ts";
import { isFailure, jsonReport } from "../report/json.ts";
import { joinLines, visible } from "../report/terminal.ts";
import type { Arguments } from "./arguments.ts";
import { instantOption } from "./instant_option.ts";
import { complain, deliver } from "./output.ts";
import { exitCode, onEachTarget } from "./targets.ts";

function caveat({ name, inEffect, offset, trail }: Detection): string | undefined {
  const taken = trail.find((step) => step.taken);
  if (name === null) return `The zone has no name: ${taken?.source} ${taken?.reason}`;
  return inEffect
    ? undefined
    : `${name} is not in effect; the clock is at ${formatUtcOffset(offset)}. Run "tz-doctor check"`;
}

export async function run(args: Arguments): Promise<number> {
  const format = args.choice("format", ["text", "json"]);
  const now = instantOption(args, "now");
  const targets = await onEachTarget(
    args,
    (system) => ({ target: system.label, detection: detect({ system, now }) }),
  );
  const results = targets.map(({ result }) => result);
  if (format === "json") {
    await deliver(args, jsonReport(results));
  } else {
    const detections = results.map((result) => isFailure(result) ? undefined : result.detection);
    // With several targets each has its line, so that a script can pair them up.
    const nameLine = (name?: string | null) =>
      name ? [visible(name)] : results.length > 1 ? [""] : [];
    const lines = detections.flatMap((
      found,
    ) => [...nameLine(found?.name), ...found && args.has("verbose") ? trailLines(found) : []]);
    await deliver(args, joinLines(lines));
    for (const line of detections.map((found) => found && caveat(found))) if (line) complain(line);
  }
  return exitCode(targets, ({ detection }) => detection.name === null);
}
