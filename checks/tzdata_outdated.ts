import { ageOf, staleness } from "../lib/detect/freshness.ts";
import type { Check } from "../lib/plan/step.ts";
import { listOf } from "../lib/system/text.ts";
import { bundled, changedSince } from "../lib/tzdb/bundled.ts";
import { unlessDamaged } from "../lib/tzdb/source.ts";

const YEARS_BACK = 4;

export const tzdataOutdated: Check = {
  id: "tzdata-outdated",
  severity: "info",
  summary: "The installed tzdata is an older release",
  explanation:
    "Even where the system's own zone is right, programs that convert to other zones use the " +
    "same files. The finding names the zones whose offsets are wrong now or within a year. It " +
    "compares those whose rules changed after the installed release or in the four years before " +
    "it, and with --deep or --reference all of them.",
  *run(facts) {
    const { survey, reference, deep, now } = facts;
    const source = survey.zones();
    const release = source?.release();
    if (!source || !release || (ageOf(facts, release) ?? 0) >= 0) return;
    // Reading the whole tree would double the run, and a zone whose rules have long held is seldom
    // wrong.
    const since = deep || reference !== bundled ? undefined : parseInt(release) - YEARS_BACK;
    const isSuspect = (name: string) => since === undefined || changedSince(name, since);
    const own = facts.detection.canonical;
    const wrong = reference.names().filter((name) => {
      if (!isSuspect(name) || reference.links().has(name) || name === own) return false;
      const zone = unlessDamaged(() => source.zone(name));
      return zone && staleness(zone, reference, name, now);
    });
    const among = since === undefined
      ? "It"
      : `Among the zones whose rules changed since ${since}, it`;
    const effect = wrong.length > 0
      ? `${among} is wrong now or within a year for ${listOf(wrong, "and", 12)}.`
      : `${among} gets no other zone wrong in the coming year.`;
    yield {
      path: source.location,
      message: `tzdata ${release} is older than ${reference.release()}. ${effect}`,
      steps: [{ do: "zone-data", action: "upgrade" }],
    };
  },
};
