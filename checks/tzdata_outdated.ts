import { advise } from "../lib/doctor/advice.ts";
import type { Check } from "../lib/doctor/check.ts";
import { ageOf, staleness } from "../lib/doctor/freshness.ts";
import { packageCommands } from "../lib/doctor/packages.ts";
import { listOf } from "../lib/doctor/wording.ts";
import { bundled, changedSince } from "../lib/tzdb/bundled.ts";
import { unlessDamaged } from "../lib/tzdb/source.ts";

export const tzdataOutdated: Check = {
  id: "tzdata-outdated",
  severity: "info",
  summary: "The installed tzdata is an older release",
  explanation:
    "Even where the system's own zone is right, programs that convert to other zones use the " +
    "same files. The finding names the zones whose offsets are wrong now or within a year. It " +
    "compares those whose rules changed around or after the installed release, and with " +
    "--deep or --reference all of them.",
  *run(facts) {
    const { survey, reference, deep, now } = facts;
    const source = survey.zones();
    const release = source?.release();
    if (!source || !release || (ageOf(facts, release) ?? 0) >= 0) return;
    // Two years back, because a release can cancel a change that an earlier one foresaw.
    const isSuspect = (name: string) =>
      deep || reference !== bundled || changedSince(name, parseInt(release) - 2);
    const own = survey.effective().name;
    const wrong = reference.names().filter((name) => {
      if (
        !isSuspect(name) || reference.links().has(name) || (own && survey.canonical(own) === name)
      ) return false;
      const zone = unlessDamaged(() => source.zone(name));
      return zone && staleness(zone, reference, name, now);
    });
    const effect = wrong.length > 0
      ? `It is wrong now or within a year for ${listOf(wrong, "and", 12)}.`
      : "No other zone's offsets differ in the coming year.";
    yield {
      path: source.location,
      message: `tzdata ${release} is older than ${reference.release()}. ${effect}`,
      fix: advise(survey, "upgrade tzdata", packageCommands(survey, "upgrade")),
    };
  },
};
