import type { Facts } from "../lib/doctor/facts.ts";
import type { Check, Offer } from "../lib/plan/step.ts";
import { formatUtcOffset } from "../lib/posix/format.ts";
import { answerOf, disagreement, READERS } from "../lib/readers/predict.ts";
import type { Reader } from "../lib/readers/reader.ts";
import { AccessError, orDenied } from "../lib/system/access_error.ts";
import { settingPath } from "./_setting.ts";
import { offBy } from "./_wording.ts";

function agreementFix({ survey }: Facts): Pick<Offer, "steps" | "fix"> {
  const fix = "mend the setting first, as the other findings say";
  return survey.effective().inEffect ? { steps: [{ do: "set-tz" }], fix } : { fix };
}

function compare(facts: Facts, reader: Reader): Offer | undefined {
  const { survey, inventory, now } = facts;
  const isPresent = () => facts.readers.includes(reader.id) || reader.isPresent(survey, inventory);
  const answer = answerOf(reader, survey, inventory);
  const { name, inEffect, setting, overwrite } = survey.effective();
  // The same zone from another release of the rules is a matter for the rules about age.
  const isSameZone = inEffect && !overwrite && name && answer.ownRulesFor &&
    survey.sameZone(answer.ownRulesFor, name);
  const difference = isSameZone ? undefined : disagreement(survey, answer);
  if ((answer.zone && !difference) || !isPresent()) return undefined;
  const [own, libc] = [difference?.actual ?? 0, difference?.expected ?? 0].map(formatUtcOffset);
  const effect = difference
    ? `${offBy(difference, now)}, at ${own} where the C library has ${libc}`
    : "gets no zone";
  return {
    path: setting && settingPath(setting),
    severity: answer.certain ? "warning" : "info",
    message: `${reader.label} ${answer.certain ? "" : "probably "}${effect}: ${answer.reason}.`,
    ...agreementFix(facts),
  };
}

export const readersDisagree: Check = {
  id: "readers-disagree",
  severity: "warning",
  summary: "A runtime that is present gets another offset than the C library",
  explanation:
    "Go, Node, Deno, Bun, Java and Python's tzlocal each find the zone in their own way. This " +
    "rule fires for one that is installed in the target, or named with --reader, if it raises " +
    "an error or gets another offset within a year. A prediction that is not certain is only " +
    'information. "tz-doctor readers" shows them all.',
  *run(facts) {
    for (const reader of READERS) {
      if (reader.nameOnly || reader.id === facts.platform.libc) continue;
      const finding = orDenied(() => compare(facts, reader));
      if (finding instanceof AccessError) yield { skipped: finding.message };
      else if (finding) yield finding;
    }
  },
};
