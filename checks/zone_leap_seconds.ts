import { salvage } from "../lib/detect/clock.ts";
import { LOCALTIME } from "../lib/detect/conventions.ts";
import { spellings } from "../lib/detect/zone_file.ts";
import { activeFile, isInTree, isOverridden } from "../lib/doctor/active_file.ts";
import {
  advise,
  ANY_ZONE,
  settingPath,
  setTzCommands,
  setZoneCommands,
} from "../lib/doctor/advice.ts";
import type { Check } from "../lib/doctor/check.ts";
import { packageCommands } from "../lib/doctor/packages.ts";
import { proposeRelink } from "../lib/doctor/proposals.ts";
import { plural } from "../lib/posix/format.ts";
import { quoted } from "../lib/system/text.ts";

export const zoneLeapSeconds: Check = {
  id: "zone-leap-seconds",
  severity: "warning",
  summary: "A right/ zone is in use on a POSIX clock",
  explanation:
    "Files under right/ expect the system clock to count leap seconds. NTP and the kernel " +
    "keep one that does not, so glibc shows a time 27 seconds behind everyone else's, while " +
    "most other readers ignore the correction.",
  *run(facts) {
    const { survey } = facts;
    const verdict = survey.effective();
    const file = activeFile(verdict);
    const correction = file?.bytes && salvage(file.bytes)?.tzif.leapSeconds.at(-1)?.correction;
    if (!file || !correction || verdict.outcome !== "file") return;
    const { setting, name } = verdict;
    const isOwn = setting !== undefined && isOverridden(survey);
    const isVariant = spellings(file).some((path) => /\/(?:right|zoneinfo-leaps)\//.test(path)) ||
      !isInTree(file);
    const commands = isOwn
      ? setTzCommands(survey, setting, name ?? ANY_ZONE)
      : setZoneCommands(survey, name ?? ANY_ZONE);
    yield {
      path: isOwn ? settingPath(setting) : LOCALTIME,
      message: `${
        quoted(file.resolved.path)
      } counts leap seconds. On an ordinary clock, glibc shows a time ${
        plural(correction, "second")
      } behind.`,
      fix: advise(
        survey,
        "use the zone's file without leap seconds",
        isVariant ? commands : packageCommands(survey, "reinstall"),
      ),
      propose: () => isOwn ? [] : proposeRelink(facts),
    };
  },
};
