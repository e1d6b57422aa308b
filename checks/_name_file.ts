import { LOCALTIME, TIMEZONE } from "../lib/detect/conventions.ts";
import type { NameFile } from "../lib/detect/name_files.ts";
import type { Survey } from "../lib/detect/survey.ts";
import { isNameOf, keepsTime } from "../lib/detect/verdict.ts";
import { advise, setZoneFix, writeNameCommands } from "../lib/doctor/advice.ts";
import type { CheckObservation, Facts } from "../lib/doctor/check.ts";
import { proposeAgreement } from "../lib/doctor/proposals.ts";
import { formatUtcOffset } from "../lib/posix/format.ts";
import { shellQuote } from "../lib/system/text.ts";
import { isUtcName } from "../lib/tzdb/bundled.ts";

/** `/etc/timezone`, on the platforms where it names a zone. */
export function timezoneFile(survey: Survey): NameFile | undefined {
  return survey.conventions.nameFiles.some(({ path }) => path === TIMEZONE)
    ? survey.nameFile(TIMEZONE)
    : undefined;
}

/** The finding for a name file that names another zone than the system has, if it does. */
export function disagreeing(
  facts: Facts,
  file: NameFile & { zone: string },
): CheckObservation | undefined {
  const { survey, now } = facts;
  const { path, zone } = file;
  const verdict = survey.systemZone();
  const { name, configured, clock, outcome, setting, meant } = verdict;
  const about = { path, propose: () => proposeAgreement(facts, file) };
  if (setting?.source === path) return undefined;

  if (outcome === "broken" && !setting && survey.localtime().state === "missing") {
    const message =
      `${path} says ${zone}, but the C library does not read that file. Without ${LOCALTIME} it uses UTC.`;
    return isUtcName(zone) ? undefined : { ...about, message, fix: setZoneFix(survey, zone) };
  }
  // An overwritten or useless file is reported as that, not again for the names that fit its link.
  if (isNameOf(survey, verdict, zone) || (configured && survey.sameZone(configured, zone))) {
    return undefined;
  }
  if (outcome === "rule" && keepsTime(survey, clock, zone)) return undefined;

  const actual = name ??
    `${outcome === "rule" ? "a rule" : "other data"} (${
      formatUtcOffset(clock.zone.offsetAt(now))
    })`;
  const source = meant.length > 0 ? verdict.source : setting?.source ?? LOCALTIME;
  const message =
    `${path} says ${zone}, but ${source} ${meant.length > 0 ? "names" : "gives"} ${actual}. ` +
    "Programs that read the name will disagree with the others.";
  if (name === null) return { ...about, message, fix: setZoneFix(survey, zone) };
  const summary = `write ${name} there; or, if ${zone} is right, set that zone instead`;
  const edit = `sed -i ${
    shellQuote(`s|${file.setting?.value.replace(/[^\w/+ -]/g, ".")}|${name}|`)
  } ${path}`;
  const fix = advise(
    survey,
    summary,
    file.isPlain ? writeNameCommands(survey, path, name) : [edit],
  );
  return {
    ...about,
    message,
    fix,
    severity: isUtcName(zone) && isUtcName(name) ? "info" : "warning",
  };
}
