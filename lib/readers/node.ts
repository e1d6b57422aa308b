import { lookUpOrFix, plainTzName, predictIcu, resolvedLinkName } from "./icu.ts";
import type { Reader } from "./reader.ts";

/** Node follows ICU as it is. */
export const node: Reader = {
  id: "node",
  label: "Node",
  isPresent: (_, inventory) => inventory.hasProgram("node", "/usr/bin/nodejs", "/nodejs/bin/node"),
  predict: (survey) =>
    predictIcu(survey, { tzName: plainTzName, linkName: resolvedLinkName, lookUp: lookUpOrFix }),
};
