import { ageOf, newestSource, sourceLabel, staleness } from "../lib/detect/freshness.ts";
import type { Facts } from "../lib/doctor/facts.ts";
import type { Check, Offer } from "../lib/plan/step.ts";
import { formatUtcOffset } from "../lib/posix/format.ts";
import { intlDifference } from "../lib/readers/own_intl.ts";
import {
  javaCopies,
  momentCopies,
  pythonCopies,
  type RuleCopy,
} from "../lib/readers/rule_copies.ts";
import { AccessError, orDenied } from "../lib/system/access_error.ts";
import { runtime } from "../lib/system/runtime.ts";
import { isUtcName } from "../lib/tzdb/bundled.ts";
import { unlessDamaged } from "../lib/tzdb/source.ts";
import type { Difference } from "../lib/zone/compare.ts";
import { timelineOf } from "../lib/zone/zone.ts";
import { COPY_LABELS, copyStep, RUNTIME_UPGRADES } from "./_runtime_fixes.ts";
import { offBy } from "./_wording.ts";

function isWrong(facts: Facts, name: string, difference: Difference): string {
  const [actual, expected] = [difference.actual, difference.expected].map(formatUtcOffset);
  return `${offBy(difference, facts.now)} in ${name}: it says ${actual}, ${
    sourceLabel(facts.reference)
  } says ${expected}`;
}

function judgeSoundCopy(
  facts: Facts,
  copy: RuleCopy,
  label: string,
): Partial<Offer> & { message: string } | undefined {
  const release = copy.release();
  const age = ageOf(facts, release);
  const { name } = facts.survey.effective();
  const zone = name === null ? undefined : copy.zone?.(name);
  if ((age ?? -1) >= 0) return undefined;
  const subject = `${label} has ${release ? `tzdata ${release}` : "rules of its own"}`;
  const difference = name && zone ? staleness(zone, facts.reference, name, facts.now) : undefined;
  if (name && difference) {
    return { message: `${subject}, which ${isWrong(facts, name, difference)}.` };
  }
  if (age === undefined) return undefined;
  const verdict = zone ? `It is right for ${name}.` : "Its offsets were not compared.";
  return {
    severity: "info",
    message: `${subject}, which is older than ${facts.reference.release()}. ${verdict}`,
  };
}

function judgeCopy(facts: Facts, copy: RuleCopy): Offer | undefined {
  const [label, about] = [COPY_LABELS[copy.ecosystem], {
    path: copy.path,
    steps: [copyStep(facts.survey, copy)],
  }];
  try {
    const finding = judgeSoundCopy(facts, copy, label);
    return finding && { ...about, ...finding };
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    return { ...about, message: `The rules of ${label} are damaged. ${error.message}.` };
  }
}

/** A compiled doctor's runtime serves no other program, so its age says nothing about the host. */
function judgeOwnRuntime(facts: Facts): Offer | undefined {
  const { name } = facts.survey.effective();
  if (facts.system.kind !== "host" || runtime().isCompiled || name === null || isUtcName(name)) {
    return undefined;
  }
  const current = unlessDamaged(() => newestSource(facts).zone(name));
  const difference = current && intlDifference(name, timelineOf(current), facts.now);
  if (!difference) return undefined;
  const { label, fix } = RUNTIME_UPGRADES[runtime().name]!;
  return {
    path: "Intl",
    message: `The ICU data of this ${label} ${isWrong(facts, name, difference)}.`,
    fix,
  };
}

export const runtimeTzdataOutdated: Check = {
  id: "runtime-tzdata-outdated",
  severity: "warning",
  summary: "A runtime's own copy of the rules is wrong for the zone in effect",
  explanation: "Java, the ICU inside Node, Deno and Bun, Python's tzdata and pytz packages and " +
    "moment-timezone each carry their own rules, which upgrading the system's tzdata does not " +
    "touch. A copy that is old but right for this zone is information, as is any old " +
    "moment-timezone, whose offsets are not compared. Images are searched whole; a host or " +
    "directory only at the usual places, unless --deep is given.",
  *run(facts) {
    const { survey, inventory } = facts;
    const own = judgeOwnRuntime(facts);
    if (own) yield own;
    for (const find of [javaCopies, pythonCopies, momentCopies]) {
      const copies = orDenied(() => find(survey, inventory));
      for (const copy of copies instanceof AccessError ? [copies] : copies) {
        const finding = copy instanceof AccessError ? copy : orDenied(() => judgeCopy(facts, copy));
        if (finding instanceof AccessError) yield { skipped: finding.message };
        else if (finding) yield finding;
      }
    }
    for (const { message } of inventory.denied) yield { skipped: message };
  },
};
