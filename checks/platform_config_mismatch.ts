import { TIMEZONE } from "../lib/detect/conventions.ts";
import type { NameFile } from "../lib/detect/name_files.ts";
import { whyUnusable } from "../lib/detect/zone_file.ts";
import type { Check, CheckObservation, Facts } from "../lib/doctor/check.ts";
import { proposeAgreement } from "../lib/doctor/proposals.ts";
import { AccessError } from "../lib/system/access_error.ts";
import { quoted } from "../lib/system/text.ts";
import { suggestNames } from "../lib/tzdb/suggest.ts";
import { disagreeing } from "./_name_file.ts";

/** Only for files that must hold a name; the ones that set `TZ` may hold a rule. */
function namesNoZone(facts: Facts, file: NameFile, value: string): CheckObservation {
  const { name, outcome } = facts.survey.systemZone();
  const best = outcome === "file" ? name : suggestNames(value)[0];
  return {
    path: file.path,
    message: `${file.path} says ${quoted(value)}, which is no known zone.`,
    fix: `change the value to ${best ?? "the name of the system's zone"}`,
    propose: () => proposeAgreement(facts, file),
  };
}

export const platformConfigMismatch: Check = {
  id: "platform-config-mismatch",
  severity: "warning",
  summary: "Another file that names the zone disagrees",
  explanation:
    "Files such as /etc/sysconfig/clock, /etc/conf.d/clock and /var/db/zoneinfo state the " +
    "zone without setting it. Python's tzlocal raises an error when they conflict with the " +
    "link, and a package upgrade may set the zone from them again.",
  *run(facts) {
    for (const file of facts.survey.nameFiles()) {
      if (file instanceof AccessError) {
        if (!file.subject.endsWith(TIMEZONE)) yield { skipped: file.message };
      } else if (file.path === TIMEZONE) {
        continue;
      } else if (!file.text) {
        yield {
          skipped: `Cannot check "${file.path}": it ${
            file.file.bytes ? "is not text" : whyUnusable(file.file)
          }`,
        };
      } else if (file.zone !== undefined) {
        const finding = disagreeing(facts, { ...file, zone: file.zone });
        if (finding) yield finding;
      } else if (file.setting?.value && !/TZ$|init$|TIMEZONE$|environment$/.test(file.path)) {
        yield namesNoZone(facts, file, file.setting.value);
      }
    }
  },
};
