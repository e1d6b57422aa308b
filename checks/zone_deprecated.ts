import { isOverridden } from "../lib/doctor/active_file.ts";
import { advise, settingPath, setTzCommands } from "../lib/doctor/advice.ts";
import type { Check } from "../lib/doctor/check.ts";
import { successorOf } from "../lib/tzdb/legacy.ts";

export const zoneDeprecated: Check = {
  id: "zone-deprecated",
  severity: "info",
  summary: "The zone has an old name that distributions are dropping",
  explanation:
    "Debian 13 and Ubuntu 24.04 moved names such as US/Eastern, Asia/Calcutta and CET into " +
    "the package tzdata-legacy, which is not installed by default. The setting works here, " +
    "and will turn into UTC on a newer base system.",
  *run({ survey }) {
    const { name, inEffect, setting, configured, outcome } = survey.effective();
    const successor = name && inEffect && (configured === name || outcome === "rule")
      ? successorOf(name)
      : undefined;
    if (!successor) return;
    const own = isOverridden(survey) ? setting : undefined;
    yield {
      path: own && settingPath(own),
      message:
        `${name} is an old name, which Debian 13 and Ubuntu 24.04 no longer install by default.`,
      fix: advise(survey, `use ${successor}`, setTzCommands(survey, own, successor)),
    };
  },
};
