import { keepsTime } from "../lib/detect/verdict.ts";
import { advise, ANY_ZONE, setTzCommands } from "../lib/doctor/advice.ts";
import type { Check } from "../lib/doctor/check.ts";
import { quoted } from "../lib/system/text.ts";
import { timelineOf } from "../lib/zone/zone.ts";

export const tzNotPortable: Check = {
  id: "tz-not-portable",
  severity: "info",
  summary: "TZ is a rule or a path, which several runtimes misread",
  explanation:
    "The C libraries accept a POSIX rule or a file's path in TZ. Go and Bun use UTC for a " +
    "rule, Node and Deno ignore most rules and lose DST with a path, and Java keeps the " +
    "offset that it started with. A name of the form Area/City is the only value that all of " +
    "them read alike.",
  *run({ survey }) {
    const { outcome, setting, name, clock } = survey.effective();
    if (setting?.source !== "TZ") return;
    const isPath = outcome === "file" && /^:?\//.test(setting.value);
    const isRule = outcome === "rule" && name === null && !keepsTime(survey, clock, "UTC");
    if (!isPath && !isRule) return;
    const undated = isRule && timelineOf(clock.zone).footer?.dst?.datesAssumed
      ? " It gives no dates for DST: glibc takes those of the United States, and musl the whole year."
      : "";
    yield {
      path: "$TZ",
      message: `TZ ${quoted(setting.value)} is a ${
        isPath ? "path" : "rule"
      }, which Node, Java and others misread.${undated}`,
      fix: advise(
        survey,
        `use a zone's name, as in TZ=${name ?? ANY_ZONE}`,
        setTzCommands(survey, setting, name ?? ANY_ZONE),
      ),
    };
  },
};
