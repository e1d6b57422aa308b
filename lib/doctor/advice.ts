// Fixes in the target's own idiom.

import { LOCALTIME, TIMEZONE } from "../detect/conventions.ts";
import type { Survey } from "../detect/survey.ts";
import { isOwnDirectory } from "../detect/zone_file.ts";
import type { Setting } from "../platforms/_types.ts";
import { ifAllowed } from "../system/access_error.ts";
import { seems } from "../system/files.ts";
import { shellQuote } from "../system/text.ts";
import { windowsZones } from "../tzdb/bundled.ts";
import { referenceZone } from "../tzdb/identify.ts";
import { modernName } from "../tzdb/legacy.ts";
import { ZONEINFO } from "../tzdb/tree.ts";
import { lacksShell, packageCommands } from "./packages.ts";
import type { Fix } from "./types.ts";

/** Stands in a command for a zone that only a person can choose. */
export const ANY_ZONE = "Area/City";

/** Shell commands as Dockerfile lines that run as root. */
function dockerfileLines(survey: Survey, commands: readonly string[], user = ""): string[] {
  const lines = commands.map((command) =>
    /^(?:ENV|COPY|#) /.test(command) ? command : `RUN ${command}`
  )
    .filter((line) => !line.startsWith("RUN ") || !lacksShell(survey));
  const isUnprivileged = /^[\w.:-]+$/.test(user) && !/^(?:root|0)(?::|$)/.test(user);
  return isUnprivileged && lines.some((line) => line.startsWith("RUN "))
    ? ["USER root", ...lines, `USER ${user}`]
    : lines;
}

/** A line that lacks its zone becomes a comment, since pasting it as it is would do harm. */
export function advise(survey: Survey, summary: string, commands: readonly string[] = []): Fix {
  const { image } = survey.system;
  const lines = image ? dockerfileLines(survey, commands, image.user) : commands;
  return {
    summary,
    commands: lines.map((line) => line.includes(ANY_ZONE) ? line.replace(/^(?:# )?/, "# ") : line),
  };
}

/** The path of a finding about a setting. */
export function settingPath({ source }: Setting): string {
  return source === "TZ" ? "$TZ" : source;
}

export function variableCommand({ system }: Survey, name: string, value: string): string {
  return `${system.image ? "ENV" : "export"} ${name}=${shellQuote(value)}`;
}

/** Changes the variable, or the platform's file if that is where the setting came from. */
export function setTzCommands(
  survey: Survey,
  setting: Setting | undefined,
  name: string,
): string[] {
  return setting?.source === "TZ"
    ? [variableCommand(survey, "TZ", name)]
    : setZoneCommands(survey, name);
}

/** A redirection would write through a link, so a link or directory goes first. */
export function writeNameCommands(survey: Survey, path: string, name: string): string[] {
  const file = ifAllowed(() => survey.nameFile(path))?.file;
  const isPlainFile = !file ||
    (file.resolved.links.length === 0 && file.resolved.entry?.type === "file");
  const clear = file && isOwnDirectory(file) ? `rmdir ${path}` : `rm ${path}`;
  return [...isPlainFile ? [] : [clear], `echo ${shellQuote(name)} > ${path}`];
}

function ownWay(survey: Survey, name: string): string[] | undefined {
  const zone = shellQuote(name);
  switch (survey.platform.family) {
    case "nixos":
      return [
        `# in configuration.nix: time.timeZone = ${JSON.stringify(name)};`,
        "nixos-rebuild switch",
      ];
    case "macos":
      return [`systemsetup -settimezone ${zone}`];
    case "freebsd":
      return [`tzsetup ${zone}`];
    case "aix":
      return [`chtz ${zone}`];
    case "android":
      return [`cmd alarm set-timezone ${zone}`];
    case "illumos":
      return [`sed -i ${shellQuote(`s|^TZ=.*|TZ=${name}|`)} /etc/default/init`];
    case "windows": {
      const id = [...windowsZones()].find(([, other]) => survey.sameZone(other, name))?.[0];
      return [id ? `tzutil /s "${id}"` : "tzutil /l"];
    }
    case "openwrt": {
      const rule = referenceZone(name)?.toTzif().footer;
      const commands = [
        `uci set ${shellQuote(`system.@system[0].zonename=${name}`)}`,
        `uci set ${shellQuote(`system.@system[0].timezone=${rule ?? "RULE"}`)}`,
        "uci commit system && /etc/init.d/system reload",
      ];
      // Pasted with the placeholder, they would put the clock on UTC.
      return rule ? commands : commands.map((command) => `# ${command}`);
    }
  }
  return undefined;
}

function linkCommands(survey: Survey, name: string): string[] {
  const { system } = survey;
  const source = shellQuote(`${ZONEINFO}/${name}`);
  const { state, resolved } = survey.localtime();
  const clear = isOwnDirectory(survey.localtime()) ? [`rmdir ${LOCALTIME}`] : [];
  if (survey.conventions.localtime === "copy") {
    return [...clear, `cp --remove-destination ${source} ${LOCALTIME}`];
  }
  // timedatectl does nothing if it already reads this name from the link, however untidy.
  const isNewName = state !== "read" || resolved.links.length === 0 ||
    survey.systemZone().configured !== name;
  const runsSystemd = system.kind === "host" && seems(system, "/run/systemd/system");
  return [
    ...clear,
    runsSystemd && isNewName
      ? `timedatectl set-timezone ${shellQuote(name)}`
      : `ln -sfn ${source} ${LOCALTIME}`,
  ];
}

/** Whether the target's tree has a file of that name. Unknown counts as yes. */
export function isInstalled(survey: Survey, name: string): boolean {
  return ifAllowed(() => survey.tree()?.bytes(name) !== undefined) ?? true;
}

/** The name itself if it is installed, else its successor if it is a legacy one. */
export function usableName(survey: Survey, name: string): string {
  return isInstalled(survey, name) ? name : modernName(name);
}

/** Everything that it takes to make `wanted` the system's zone, in the order that works. */
export function setZoneCommands(survey: Survey, wanted: string): string[] {
  const name = usableName(survey, wanted);
  const own = ownWay(survey, name);
  if (own) return own;
  const tree = ifAllowed(survey.tree);
  const isThere = tree?.location === ZONEINFO && (name === ANY_ZONE || isInstalled(survey, name));
  const action = tree?.location !== ZONEINFO
    ? "install"
    : tree.lists(name)
    ? "reinstall"
    : "upgrade";
  const install = isThere ? [] : packageCommands(survey, action);
  if (lacksShell(survey)) return [...install, variableCommand(survey, "TZ", name)];
  const stated = ifAllowed(() => survey.nameFile(TIMEZONE));
  const isStale = stated?.zone !== undefined && !survey.sameZone(stated.zone, name);
  return [
    ...install,
    ...linkCommands(survey, name),
    ...isStale ? writeNameCommands(survey, TIMEZONE, name) : [],
  ];
}

/** The fix for a system zone that has to be set again. */
export function setZoneFix(survey: Survey, name: string | null | undefined): Fix {
  const commands = setZoneCommands(survey, name ?? ANY_ZONE);
  const hasData = ifAllowed(survey.zones) !== undefined;
  const summary = name
    ? `set the zone to ${name}`
    : `choose a zone ("tz-doctor zones" lists them) and set it`;
  return advise(survey, hasData ? summary : `install tzdata, then ${summary}`, commands);
}
