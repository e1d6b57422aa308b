import { LOCALTIME } from "../lib/detect/conventions.ts";
import { closedToOthers, whyUnchecked } from "../lib/detect/zone_file.ts";
import { activeFile, isHarmless, isOverridden } from "../lib/doctor/active_file.ts";
import { advise, setZoneFix } from "../lib/doctor/advice.ts";
import type { Check } from "../lib/doctor/check.ts";
import { isPublicPlace, proposeOpening, proposeRelink } from "../lib/doctor/proposals.ts";
import { listOf, octal, quoted, shellQuote } from "../lib/system/text.ts";

export const localtimeUnreadable: Check = {
  id: "localtime-unreadable",
  severity: "error",
  summary: "Other users cannot read the zone file",
  explanation:
    "root sees the right time, while services that run as another user silently get UTC. The " +
    "cause is the mode of the file or of a directory above it, often from a strict umask when " +
    "the file was copied.",
  *run(facts) {
    const { survey } = facts;
    const [effective, seen] = [survey.effective(), new Set<string>()];
    for (const verdict of [effective, survey.systemZone()]) {
      const file = activeFile(verdict);
      if (file?.state !== "read" && file?.state !== "unreadable") continue;
      const closed = closedToOthers(file.resolved).filter(({ path }) => !seen.has(path));
      if (!closed[0]) continue;
      for (const { path } of closed) seen.add(path);
      const modes = closed.map(({ path, entry }) =>
        `${quoted(path)} has mode ${octal(entry.mode)}`
      );
      const commands = closed.map(({ path, entry }) =>
        `chmod a+${entry.type === "file" ? "r" : "rx"} ${shellQuote(path)}`
      );
      const isPrivate = closed.some(({ path }) =>
        !isPublicPlace(path) && !path.includes("/zoneinfo")
      );
      yield {
        path: closed[0].path,
        severity: isHarmless(verdict)
          ? "info"
          : verdict === effective || !isOverridden(survey)
          ? "error"
          : "warning",
        message: `${listOf(modes, "and")}, so other users cannot read ${file.path} and get UTC.`,
        fix: isPrivate && file.path === LOCALTIME
          ? setZoneFix(survey, verdict.name)
          : advise(survey, "let all users read it", commands),
        propose: () =>
          isPrivate && file.path === LOCALTIME ? proposeRelink(facts) : closed.map(proposeOpening),
      };
      if (file.state === "unreadable") {
        yield { skipped: whyUnchecked(file) };
      }
    }
  },
};
