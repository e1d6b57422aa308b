import { LOCALTIME } from "../lib/detect/conventions.ts";
import { whyUnusable } from "../lib/detect/zone_file.ts";
import {
  activeFile,
  brokenSeverity,
  errorsIn,
  isHarmless,
  isInTree,
  replaceData,
  withoutTz,
} from "../lib/doctor/active_file.ts";
import type { Check } from "../lib/doctor/check.ts";
import { consequence } from "../lib/doctor/wording.ts";
import { quoted } from "../lib/system/text.ts";
import { hasMagic } from "../lib/tzif/layout.ts";
import { describeProblem } from "../lib/tzif/problem.ts";

export const tzifInvalid: Check = {
  id: "tzif-invalid",
  severity: "error",
  summary: "The zone file in effect breaks RFC 9636",
  explanation:
    "glibc uses UTC for a file that it cannot load, and musl may read past the end of one. " +
    "The usual causes are a name written into /etc/localtime as text, which also goes through " +
    'the link into the tree, and a file cut short by a full disk. "tz-doctor inspect FILE" ' +
    "lists all that is wrong.",
  *run(facts) {
    const { survey, now } = facts;
    const seen = new Set<string>();
    for (const verdict of [survey.effective(), survey.systemZone()]) {
      const file = activeFile(verdict);
      const problem = errorsIn(file).find(({ rule }) => rule !== "footer-mismatch");
      if (!file || seen.has(file.resolved.path) || (!problem && file.state !== "oversized")) {
        continue;
      }
      seen.add(file.resolved.path);
      const isText = problem && verdict.meant.length > 0 && !isInTree(file) &&
        !hasMagic(file.bytes!) && verdict.source === LOCALTIME;
      const what = problem
        ? `is not a valid zone file: ${describeProblem(problem)}`
        : whyUnusable(file);
      const effect = verdict === survey.effective()
        ? consequence(verdict.clock, now)
        : withoutTz(survey);
      yield {
        ...replaceData(facts, verdict, "reinstall"),
        severity: verdict !== survey.effective()
          ? brokenSeverity(survey)
          : isHarmless(verdict) && verdict.clock.certain
          ? "info"
          : "error",
        message: `${quoted(file.resolved.path)} ${what}. ${
          isText ? "It holds a name in place of the data. " : ""
        }${effect}`,
      };
    }
  },
};
