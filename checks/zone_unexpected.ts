import { isNameOf, keepsTime } from "../lib/detect/verdict.ts";
import { isOverridden } from "../lib/doctor/active_file.ts";
import {
  advise,
  settingPath,
  setTzCommands,
  setZoneFix,
  usableName,
} from "../lib/doctor/advice.ts";
import type { Check } from "../lib/doctor/check.ts";
import { packageCommands } from "../lib/doctor/packages.ts";
import { formatUtcOffset } from "../lib/posix/format.ts";
import { ifAllowed } from "../lib/system/access_error.ts";
import { isUtcName } from "../lib/tzdb/bundled.ts";

export const zoneUnexpected: Check = {
  id: "zone-unexpected",
  severity: "error",
  summary: "The zone that --expect asks for is not in effect",
  explanation:
    "The zone may go by any of its names, but the C library must really use it: a name that " +
    "falls back to UTC does not count, and nor does a POSIX rule with the same offsets, " +
    "except for UTC.",
  *run({ survey, expect, now }) {
    if (expect === undefined) return;
    const verdict = survey.effective();
    const { name, inEffect, setting, clock, outcome } = verdict;
    const isNamed = isNameOf(survey, verdict, expect);
    const isUtc = isUtcName(expect) && (outcome === "rule" || isUtcName(name)) &&
      keepsTime(survey, clock, "UTC");
    if (inEffect && (isNamed || isUtc)) return;
    const offset = formatUtcOffset(clock.zone.offsetAt(now));
    const actual = inEffect
      ? `the zone is ${name ?? "one without a name"} (${offset})`
      : `the setting is not in effect and the clock is at ${offset}`;
    const own = isOverridden(survey) ? setting : undefined;
    const install = own?.source === "TZ" && !ifAllowed(survey.zones) && !isUtcName(expect)
      ? packageCommands(survey, "install")
      : [];
    const wanted = usableName(survey, expect);
    yield {
      path: own && settingPath(own),
      message: `Expected ${expect}, but ${actual}.`,
      fix: own
        ? advise(survey, `${install.length > 0 ? "install tzdata and " : ""}set TZ=${wanted}`, [
          ...install,
          ...setTzCommands(survey, own, wanted),
        ])
        : setZoneFix(survey, expect),
    };
  },
};
