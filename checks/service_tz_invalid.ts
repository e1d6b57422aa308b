import { LOCALTIME } from "../lib/detect/conventions.ts";
import type { Survey } from "../lib/detect/survey.ts";
import { judge } from "../lib/detect/verdict.ts";
import { whyUnusable } from "../lib/detect/zone_file.ts";
import type { Check, Offer, Step } from "../lib/plan/step.ts";
import { cronZones } from "../lib/services/cron.ts";
import { loginZones } from "../lib/services/login.ts";
import type { ServiceZone } from "../lib/services/types.ts";
import { systemdZones } from "../lib/services/units.ts";
import { AccessError, orDenied } from "../lib/system/access_error.ts";
import { quoted } from "../lib/system/text.ts";
import { suggestNames } from "../lib/tzdb/suggest.ts";
import { isHarmless } from "./_active_file.ts";
import { type BadSetting, whyInvalid, whyMissing } from "./_bad_setting.ts";

/** systemd also takes the abbreviations of the system's own zone, in any case. */
function isOwnAbbreviation(survey: Survey, value: string): boolean {
  const { zone } = survey.systemZone().clock;
  const next = zone.nextTransition(survey.now)?.after;
  return [zone.lookup(survey.now), next].some((type) =>
    type?.abbreviation.toUpperCase() === value.toUpperCase()
  );
}

function whyBad(
  survey: Survey,
  { key, value, tzdir = "", flaw }: ServiceZone,
): BadSetting | undefined {
  if (flaw) return { problem: flaw, replacements: [value], isHarmless: false };
  if (key === "OnCalendar" && isOwnAbbreviation(survey, value)) return undefined;
  const verdict = judge(survey, { value, source: "TZ" }, tzdir);
  if (verdict.outcome === "invalid") return whyInvalid(survey, verdict);
  if (verdict.outcome === "missing") return whyMissing(survey, verdict, tzdir);
  const { file } = verdict.clock;
  if (verdict.outcome === "broken" && file && file.path !== LOCALTIME) {
    return {
      problem: `leads to a file that ${whyUnusable(file)}`,
      replacements: [],
      isHarmless: isHarmless(verdict),
    };
  }
  // systemd takes only the name of a zone file here.
  const isName = verdict.outcome === "file" && !/^[:/]/.test(value);
  if (key !== "OnCalendar" || isName) return undefined;
  return { problem: "is not a zone's name", replacements: suggestNames(value), isHarmless: false };
}

function judgeZone(survey: Survey, zone: ServiceZone): Offer | undefined {
  const { path, line, key, value } = zone;
  const bad = whyBad(survey, zone);
  if (!bad) return undefined;
  const isTimer = key === "OnCalendar";
  const [best] = bad.replacements;
  const steps: Step[] = [];
  if (bad.install) steps.push({ do: "zone-data", action: bad.install, zone: best ?? value });
  if (best && best !== value) {
    const summary = `set ${isTimer ? "the zone to " : `${key}=`}${best}`;
    steps.push({ do: "edit", path, line, from: value, to: best, summary });
  }
  return {
    path,
    line,
    severity: bad.isHarmless && !isTimer ? "info" : "warning",
    message: `${isTimer ? "The zone" : key} ${quoted(value)} on line ${line} ${bad.problem}.` +
      (isTimer ? " systemd ignores this schedule." : ""),
    steps,
    fix: 'set a name from "tz-doctor zones"',
  };
}

export const serviceTzInvalid: Check = {
  id: "service-tz-invalid",
  severity: "warning",
  summary: "A service's configuration names a zone that will not work",
  explanation:
    "A server's programs do not get the shell's TZ. They get the one in /etc/environment, in " +
    "their systemd unit or in their crontab, and a mistake there is as silent as anywhere. A " +
    "timer whose OnCalendar= ends in an unknown zone never fires. Only the value that wins, " +
    "after drop-ins and environment files, is judged.",
  *run({ survey, system, platform }) {
    const items = [
      // On AIX that file is the system's own setting.
      ...platform.family === "aix" ? [] : loginZones(system),
      ...systemdZones(system),
      ...cronZones(system, platform.family === "debian"),
    ];
    const seen = new Set<string>();
    for (const item of items) {
      const key = JSON.stringify(item);
      if (seen.has(key)) continue;
      seen.add(key);
      const finding = "skipped" in item ? item : orDenied(() => judgeZone(survey, item));
      if (finding instanceof AccessError) yield { skipped: finding.message };
      else if (finding) yield finding;
    }
  },
};
