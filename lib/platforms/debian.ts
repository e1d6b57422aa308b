// Debian, Ubuntu and what is built on them.

import { ifAllowed } from "../system/access_error.ts";
import { stat } from "../system/files.ts";
import type { FileChange } from "../system/overlay.ts";
import { linkDestination } from "../system/path.ts";
import { readText, toBytes } from "../system/text.ts";
import type { System } from "../system/types.ts";
import { modernName } from "../tzdb/legacy.ts";
import { ZONEINFO } from "../tzdb/tree.ts";
import { apt } from "./_managers.ts";
import { LOCALTIME, TIMEZONE } from "./_name_formats.ts";
import type { Definition, Packages } from "./_types.ts";
import { generic } from "./generic.ts";

const LEGACY_PACKAGE = "tzdata-legacy";

/** The package's scripts look at the link, and at `/etc/timezone` only where there is none. */
function configuredZone(system: System): string | undefined {
  const target = system.entry(LOCALTIME)?.target;
  if (target !== undefined) return linkDestination(LOCALTIME, target).replace(`${ZONEINFO}/`, "");
  return /^\/?([^ \n]*)/.exec(readText(system, TIMEZONE) ?? "")?.[1];
}

/** What was answered when the package was last configured. */
function answeredZone(system: System): string {
  const answers = ifAllowed(() => readText(system, "/var/cache/debconf/config.dat")) ?? "";
  const answer = (question: string) =>
    /^Value: (.+)/m.exec(answers.split(`Name: tzdata/${question}\n`)[1]?.split("\n\n")[0] ?? "")
      ?.[1];
  const area = answer("Areas");
  return `${area}/${answer(`Zones/${area}`)}`;
}

/** Installing tzdata settles on a zone, links to it, and may write its name. */
function configureTzdata(system: System, createsNameFile: boolean): FileChange[] {
  const isInstalled = (name: string) => stat(system, `${ZONEINFO}/${name}`)?.type === "file";
  const configured = configuredZone(system) ?? "";
  const kept = [configured, modernName(configured)].find(isInstalled);
  const name = kept ?? [answeredZone(system)].find(isInstalled) ?? "Etc/UTC";
  const changes: FileChange[] = [];
  if (system.entry(LOCALTIME)?.type !== "link" || name !== configured) {
    changes.push({ action: "link", path: LOCALTIME, target: `${ZONEINFO}/${name}` });
  }
  if (createsNameFile || stat(system, TIMEZONE)) {
    changes.push({ action: "write", path: TIMEZONE, bytes: toBytes(`${name}\n`) });
  }
  return changes;
}

const packages: Packages = {
  managers: [apt],
  zoneData: (system) =>
    apt.records?.(system, LEGACY_PACKAGE) ? ["tzdata", LEGACY_PACKAGE] : ["tzdata"],
  java: (version) => `openjdk-${version}-jre-headless`,
};

/** The first release with each trait. Testing, unstable and derivatives count as the newest. */
const FIRST_RELEASES: Readonly<
  Record<string, { kept: number; split: number; noNameFile: number }>
> = {
  debian: { kept: 12, split: 13, noNameFile: 13 },
  ubuntu: { kept: 22, split: 24, noNameFile: 25 },
};

export const debian: Definition = {
  ...generic,
  family: "debian",
  ids: ["debian", "ubuntu"],
  markers: ["/etc/debian_version"],
  release(id, version) {
    const first = Object.hasOwn(FIRST_RELEASES, id) ? FIRST_RELEASES[id] : undefined;
    const isBefore = (release = -Infinity) => version < release;
    return {
      packages: {
        ...packages,
        legacy: isBefore(first?.split) ? undefined : LEGACY_PACKAGE,
        isRetired: isBefore(first?.kept),
        sideEffects: (system) => configureTzdata(system, isBefore(first?.noNameFile)),
      },
    };
  },
};
