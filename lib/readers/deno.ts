import { firstTarget, type ZoneFile } from "../detect/zone_file.ts";
import { afterZoneinfo, lookUpOrFix, plainTzName, predictIcu, SEARCH } from "./icu.ts";
import type { Reader } from "./reader.ts";

/** It reads one link, whose target need not exist, and keeps `posix/` or a doubled slash. */
function linkName(file: ZoneFile): string | typeof SEARCH | undefined {
  const target = firstTarget(file);
  return target === undefined ? SEARCH : afterZoneinfo(target);
}

export const deno: Reader = {
  id: "deno",
  label: "Deno",
  isPresent: (_, inventory) => inventory.hasProgram("deno", "/root/.deno/bin/deno"),
  predict: (survey) => predictIcu(survey, { tzName: plainTzName, linkName, lookUp: lookUpOrFix }),
};
