import type { Survey } from "../lib/detect/survey.ts";
import { probeFile } from "../lib/detect/zone_file.ts";
import { advise, setZoneCommands } from "../lib/doctor/advice.ts";
import type { Check, CheckObservation } from "../lib/doctor/check.ts";
import { packageCommands } from "../lib/doctor/packages.ts";
import { findOverwrite } from "../lib/tzdb/identify.ts";
import { decline } from "../lib/doctor/proposals.ts";
import { unlessDamaged } from "../lib/tzdb/source.ts";

function finding(
  survey: Survey,
  path: string,
  own: string,
  holds: string | null,
  relink: string[],
): CheckObservation {
  const summary = relink.length > 0
    ? `reinstall tzdata, then link to ${holds} if that zone was meant`
    : "reinstall tzdata";
  return {
    path,
    message:
      `The file for ${own} holds ${
        holds ? `the data of ${holds}` : "the data of no known zone"
      }. ` +
      "A copy or a mount onto /etc/localtime does this, by going through the link.",
    fix: advise(survey, summary, [...packageCommands(survey, "reinstall"), ...relink]),
    propose: () => [decline(`${path} was overwritten; reinstall tzdata first`)],
  };
}

export const zoneOverwritten: Check = {
  id: "zone-overwritten",
  severity: "error",
  summary: "A file of the zoneinfo tree holds another zone's data",
  explanation:
    "/etc/localtime is usually a link, so cp onto it, or a container mount at that path, " +
    "replaces the file that it points to: most often Etc/UTC. The C library then shows the " +
    "new zone, Java and Node show the old name's, and TZ=UTC is no longer UTC. The next " +
    "upgrade of tzdata silently puts the clock back. Reinstall first, then make a new link; " +
    "for a mount, set TZ instead.",
  *run({ survey }) {
    const seen = new Set<string>();
    for (
      const { clock, configured, overwrite, name, setting } of [
        survey.effective(),
        survey.systemZone(),
      ]
    ) {
      const path = clock.file?.resolved.path;
      if (!overwrite || !path || seen.has(path)) continue;
      seen.add(path);
      const isLinked = name !== null && survey.localtime().resolved.path === path &&
        (!setting || survey.systemZone().overwrite);
      yield finding(survey, path, configured!, name, isLinked ? setZoneCommands(survey, name) : []);
    }
    const tree = survey.tree();
    for (const name of tree ? ["Etc/UTC", "UTC"] : []) {
      const { path } = probeFile(survey.system, tree!.path(name)).resolved;
      const zone = seen.has(path) ? undefined : unlessDamaged(() => tree!.zone(name));
      const overwrite = zone && findOverwrite(zone, name);
      seen.add(path);
      if (overwrite) yield finding(survey, path, name, overwrite.holds[0] ?? null, []);
    }
  },
};
