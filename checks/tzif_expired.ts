import { activeFile, errorsIn, expiry, replaceData } from "../lib/doctor/active_file.ts";
import type { Check } from "../lib/doctor/check.ts";
import { offBy } from "../lib/doctor/wording.ts";
import { quoted } from "../lib/system/text.ts";
import { formatInstant } from "../lib/zone/instant.ts";
import { timelineOf } from "../lib/zone/zone.ts";

export const tzifExpired: Check = {
  id: "tzif-expired",
  severity: "error",
  summary: "The zone file's table has run out and it has no rule for later",
  explanation:
    "Without a footer, a file says nothing about the time after its last transition. glibc " +
    "keeps the last offset for ever and musl goes to UTC. Version 1 files end in 2037, and " +
    "the right/ files of some distributions end when their table of leap seconds expires.",
  *run(facts) {
    const { survey, now } = facts;
    const verdict = survey.effective();
    const { zone } = verdict.clock;
    const end = timelineOf(zone).times.at(-1);
    if (verdict.outcome !== "file" || errorsIn(activeFile(verdict)).length > 0) return;
    const difference = expiry(facts, verdict);
    // With no name there is no reference, but no zone stays on DST or on the placeholder for ever.
    const { isDst, abbreviation } = zone.lookup(now);
    const isStuck = verdict.name === null && zone.toTzif().footer === "" && (end ?? now) < now &&
      (isDst || abbreviation === "-00");
    if (!difference && !isStuck) return;
    const table = end === undefined
      ? "has no transitions"
      : `${end > now ? "ends" : "ended"} on ${formatInstant(end).split("T")[0]}`;
    yield {
      ...replaceData(facts, verdict, "upgrade"),
      message: `The file's table ${table}, and it has no rule for the time after. ` +
        (difference
          ? `The clock ${offBy(difference, now)}.`
          : `The clock stays on ${quoted(abbreviation)} for ever.`),
    };
  },
};
