import { detectionOf, startSurvey } from "../detect/detect.ts";
import { checkReaderIds, predictAll } from "../readers/predict.ts";
import { jsonReport } from "../report/json.ts";
import { eachTarget } from "../report/layout.ts";
import { readersParagraphs } from "../report/readers_text.ts";
import type { Arguments } from "./arguments.ts";
import { instantOption } from "./instant_option.ts";
import { deliver, usesColour } from "./output.ts";
import { exitCode, onEachTarget } from "./targets.ts";

export async function run(args: Arguments): Promise<number> {
  const format = args.choice("format", ["text", "json"]);
  const now = instantOption(args, "now");
  const options = { readers: args.list("reader"), deep: args.has("deep") };
  checkReaderIds(options.readers);
  const targets = await onEachTarget(args, (system) => {
    const survey = startSurvey({ system, now });
    return {
      target: system.label,
      detection: detectionOf(survey),
      readers: predictAll(survey, options),
    };
  });
  const verbose = args.has("verbose");
  const report = format === "json"
    ? jsonReport(targets.map(({ result }) => result))
    : eachTarget({ targets, colour: usesColour(args) }, (result, paint) =>
      readersParagraphs(result, paint, verbose));
  await deliver(args, report);
  return exitCode(targets, () => false);
}
