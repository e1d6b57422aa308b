import { LOCALTIME } from "../lib/detect/conventions.ts";
import { firstTarget, whyUnusable } from "../lib/detect/zone_file.ts";
import { isHarmless, isOverridden, withoutTz } from "../lib/doctor/active_file.ts";
import { setZoneFix } from "../lib/doctor/advice.ts";
import type { Check } from "../lib/doctor/check.ts";
import { proposeRelink } from "../lib/doctor/proposals.ts";
import { quoted } from "../lib/system/text.ts";

export const localtimeInvalid: Check = {
  id: "localtime-invalid",
  severity: "error",
  summary: "/etc/localtime is a directory, a loop or a special file",
  explanation:
    "The C library cannot load it and uses UTC; a FIFO can block every program that asks the " +
    "time. A directory is what Docker leaves when it is told to mount a host file that does " +
    "not exist.",
  *run(facts) {
    const { survey } = facts;
    const file = survey.localtime();
    if (!["directory", "loop", "special"].includes(file.state)) return;
    const verdict = survey.systemZone();
    const target = file.state === "loop" ? undefined : firstTarget(file);
    const subject = target === undefined
      ? LOCALTIME
      : `${LOCALTIME} links to ${quoted(target)}, which`;
    yield {
      severity: isHarmless(verdict) ? "info" : isOverridden(survey) ? "warning" : "error",
      message: `${subject} ${whyUnusable(file)}. ${withoutTz(survey)}`,
      fix: setZoneFix(survey, verdict.meant[0]),
      propose: () => proposeRelink(facts),
    };
  },
};
