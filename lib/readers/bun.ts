import type { Survey } from "../detect/survey.ts";
import { resolve } from "../system/resolve.ts";
import { quoted } from "../system/text.ts";
import { bundled } from "../tzdb/bundled.ts";
import { withoutVariant } from "../tzdb/names.ts";
import { afterZoneinfo, icuRules, predictIcu, resolvedLinkName } from "./icu.ts";
import { type Answer, fixedAnswer, type Reader } from "./reader.ts";
import { SHORT_IDS } from "./short_ids.ts";

function inAnyCase(id: string): string {
  const wanted = id.toLowerCase();
  return [...bundled.names(), ...SHORT_IDS.keys()].find((name) => name.toLowerCase() === wanted) ??
    id;
}

function nameInPath({ system }: Survey, path: string): string {
  const { entry, path: real } = resolve(system, path);
  return withoutVariant((entry && afterZoneinfo(real)) ?? afterZoneinfo(path) ?? path);
}

/** It takes paths and any case, believes abbreviations, and has UTC for all that it does not know. */
function lookUp(survey: Survey, id: string, how: string): Answer {
  const name = how === "TZ" && id.startsWith("/") ? nameInPath(survey, id) : id;
  return icuRules(name, how) ?? icuRules(inAnyCase(name), how) ??
    fixedAnswer("UTC", 0, `${quoted(id)} from ${how} is no zone that it knows, so it uses UTC`);
}

export const bun: Reader = {
  id: "bun",
  label: "Bun",
  isPresent: (_, inventory) => inventory.hasProgram("bun", "/root/.bun/bin/bun"),
  predict: (survey) => predictIcu(survey, { linkName: resolvedLinkName, lookUp }),
};
