import { firstTarget } from "../lib/detect/zone_file.ts";
import { brokenSeverity, withoutTz } from "../lib/doctor/active_file.ts";
import { setZoneFix } from "../lib/doctor/advice.ts";
import type { Check } from "../lib/doctor/check.ts";
import { proposeRelink } from "../lib/doctor/proposals.ts";
import { basename } from "../lib/system/path.ts";
import { quoted } from "../lib/system/text.ts";
import { successorOf } from "../lib/tzdb/legacy.ts";
import { nameInTree } from "../lib/tzdb/names.ts";
import { suggestNames } from "../lib/tzdb/suggest.ts";

export const localtimeDangling: Check = {
  id: "localtime-dangling",
  severity: "error",
  summary: "/etc/localtime links to a file that does not exist",
  explanation:
    "The C library then uses UTC without any warning, while Java and Deno take the name from " +
    "the link and show local time. It happens when tzdata is removed or was never installed, " +
    "and when a relative link is copied out of the tree. It is less severe if the link is to " +
    "UTC or if TZ overrides it.",
  *run(facts) {
    const { survey, platform } = facts;
    const file = survey.localtime();
    // OpenWrt links into /tmp, and makes the target only if it has the zone's file.
    if (file.state !== "dangling" || platform.family === "openwrt") return;
    const [meant] = survey.systemZone().meant;
    const target = firstTarget(file)!;
    const guesses = meant ? [] : suggestNames(nameInTree(file.resolved.path) ?? basename(target));
    const isChain = file.resolved.links.length > 1;
    const end = isChain
      ? `which leads to missing ${quoted(file.resolved.path)}`
      : "which does not exist";
    const isLegacy = meant !== undefined && survey.conventions.packages.legacy &&
      successorOf(meant);
    const why = isLegacy ? ` ${meant} is an old name, which is in the package tzdata-legacy.` : "";
    yield {
      severity: brokenSeverity(survey),
      message: `/etc/localtime links to ${quoted(target)}, ${end}.${why} ${withoutTz(survey)}`,
      fix: setZoneFix(survey, meant ?? guesses[0]),
      propose: () => proposeRelink(facts),
    };
  },
};
