import { LOCALTIME } from "../detect/conventions.ts";
import type { Survey } from "../detect/survey.ts";
import { quoted } from "../system/text.ts";
import { bundled } from "../tzdb/bundled.ts";
import { withoutVariant } from "../tzdb/names.ts";
import { afterZoneinfo, icuRules, plainTzName, predictIcu, resolvedLinkName } from "./icu.ts";
import { type Answer, fixedAnswer, type Reader } from "./reader.ts";

/**
 * It finds a name in a path, and takes `GMT+05:30` for a name too, though not one that it knows.
 */
function tzName(tz: string): string | undefined {
  if (tz.replace(/^:/, "") === LOCALTIME) return undefined;
  if (/^GMT[+-](?:[01]?\d|2[0-3]):?[0-5]\d$/i.test(tz)) return tz;
  const inTree = afterZoneinfo(tz);
  return inTree === undefined ? plainTzName(tz) : withoutVariant(inTree);
}

/**
 * It takes names in any case, believes abbreviations, and has UTC for all that it does not know.
 */
function lookUp(_: Survey, id: string, how: string): Answer {
  const inAnyCase = () => bundled.names().find((name) => name.toLowerCase() === id.toLowerCase());
  return icuRules(id, how) ?? icuRules(inAnyCase() ?? id, how) ??
    fixedAnswer("UTC", 0, `${quoted(id)} from ${how} is no zone that it knows, so it uses UTC`);
}

export const bun: Reader = {
  id: "bun",
  label: "Bun",
  isPresent: (_, inventory) => inventory.hasProgram("bun", "/root/.bun/bin/bun"),
  predict: (survey) => predictIcu(survey, { tzName, linkName: resolvedLinkName, lookUp }),
};
