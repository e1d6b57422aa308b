import { detect, type Detection } from "../detect/detect.ts";
import { formatUtcOffset } from "../posix/format.ts";
import { trailLines } from "../report/detection_text.ts";
import { isFailure, jsonReport } from "../report/json.ts";
import { joinLines, visible } from "../report/terminal.ts";
import type { Arguments } from "./arguments.ts";
import { FORMATS } from "./commands.ts";
import { instantOption } from "./instant_option.ts";
import { complain, deliver } from "./output.ts";
import { exitCode, onEachTarget } from "./targets.ts";

function caveat({ name, inEffect, offset, trail }: Detection): string | undefined {
  if (name === null) {
    const taken = trail.find((step) => step.taken);
    return `The zone has no name: ${taken?.source} ${taken?.reason}`;
  }
  if (inEffect) return undefined;
  const clock = formatUtcOffset(offset);
  return `${name} is not in effect; the clock is at ${clock}. Run "tz-doctor check"`;
}

/** With several targets each has its line, even an empty one, so that a script can pair them up. */
function nameLines(detections: readonly (Detection | undefined)[], verbose: boolean): string[] {
  const lines: string[] = [];
  for (const found of detections) {
    if (found?.name || detections.length > 1) lines.push(visible(found?.name ?? ""));
    if (found && verbose) lines.push(...trailLines(found));
  }
  return lines;
}

export async function run(args: Arguments): Promise<number> {
  const format = args.choice("format", FORMATS);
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
    await deliver(args, joinLines(nameLines(detections, args.has("verbose"))));
    for (const found of detections) {
      const line = found && caveat(found);
      if (line) complain(line);
    }
  }
  return exitCode(targets, ({ detection }) => detection.name === null);
}
