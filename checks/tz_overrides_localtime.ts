import { isNameOf, keepsTime } from "../lib/detect/verdict.ts";
import { isOverridden } from "../lib/doctor/active_file.ts";
import { advise, setZoneCommands } from "../lib/doctor/advice.ts";
import type { Check } from "../lib/doctor/check.ts";
import { quoted } from "../lib/system/text.ts";

export const tzOverridesLocaltime: Check = {
  id: "tz-overrides-localtime",
  severity: "info",
  summary: "TZ and the system zone differ",
  explanation:
    "TZ applies only to the processes that inherit it. Services, cron jobs, systemd and " +
    "libraries that read /etc/localtime themselves use the system's zone, so logs on one " +
    "machine can be in two zones.",
  *run({ survey }) {
    const { setting, name, inEffect, outcome } = survey.effective();
    if (setting?.source !== "TZ" || !inEffect || outcome === "empty" || !isOverridden(survey)) {
      return;
    }
    const system = survey.systemZone();
    if (system.outcome !== "file" || (name && isNameOf(survey, system, name))) return;
    if (name === null && system.name && keepsTime(survey, survey.effective().clock, system.name)) {
      return;
    }
    yield {
      path: "$TZ",
      message: `TZ gives ${name ?? quoted(setting.value)}, while processes without it get ${
        system.name ?? "another zone"
      }.`,
      fix: advise(
        survey,
        "if that is not intended, unset TZ or set the system's zone to match",
        name ? setZoneCommands(survey, name) : [],
      ),
    };
  },
};
