import { advise, variableCommand } from "../lib/doctor/advice.ts";
import type { Check } from "../lib/doctor/check.ts";
import { packageCommands } from "../lib/doctor/packages.ts";
import { quoted } from "../lib/system/text.ts";

export const tzdirInvalid: Check = {
  id: "tzdir-invalid",
  severity: "warning",
  summary: "TZDIR holds no zones",
  explanation:
    "glibc looks for zone names in TZDIR and nowhere else, so a wrong value turns every name " +
    "into UTC. musl, Go, Java and ICU ignore the variable, so programs on one system then " +
    "disagree.",
  *run({ survey }) {
    const tzdir = survey.tzdir();
    if (tzdir === undefined || survey.treeAt(tzdir).holdsZones()) return;
    const tree = survey.tree()?.location;
    const unset = survey.system.image ? variableCommand(survey, "TZDIR", "") : "unset TZDIR";
    yield {
      path: "$TZDIR",
      message: `TZDIR ${quoted(tzdir)} holds no zones, and glibc looks for names nowhere else.`,
      fix: tree
        ? advise(survey, `unset TZDIR, or point it at ${tree}`, [
          variableCommand(survey, "TZDIR", tree),
        ])
        : advise(survey, "install tzdata and unset TZDIR", [
          ...packageCommands(survey, "install"),
          unset,
        ]),
    };
  },
};
