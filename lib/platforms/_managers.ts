// The package managers that several platforms have.

import { ifAllowed } from "../system/access_error.ts";
import { glob, isVisible, stat } from "../system/files.ts";
import { readText } from "../system/text.ts";
import type { System } from "../system/types.ts";
import type { PackageManager } from "./_types.ts";

const APT_FLAGS = {
  install: "",
  upgrade: "--only-upgrade --reinstall ",
  reinstall: "--reinstall ",
};

function omitsZones(system: System): boolean {
  const exclusion = /^path-exclude[= ]+"?\/usr\/share\/(?:zoneinfo|\*)/m;
  return glob(system, "/etc/dpkg/dpkg.cfg.d/*")
    .some((path) => exclusion.test(readText(system, path) ?? ""));
}

function lacksSources(system: System): boolean {
  return isVisible(system, "/etc/apt") && !stat(system, "/etc/apt/sources.list")?.size &&
    glob(system, "/etc/apt/sources.list.d/*").length === 0;
}

export const apt: PackageManager = {
  program: "apt-get",
  command: (action, packages) =>
    "apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y " +
    APT_FLAGS[action] + packages,
  records(system, name) {
    if (!isVisible(system, "/var/lib/dpkg/info")) return undefined;
    // A package that was removed but not purged keeps its list of files, and loses this one.
    return ifAllowed(() => glob(system, `/var/lib/dpkg/info/${name}.md5sums`).length > 0);
  },
  cannotBringZones: (system) =>
    ifAllowed(() => omitsZones(system) || lacksSources(system)) ?? false,
};

export const apk: PackageManager = {
  program: "apk",
  command(action, packages) {
    if (action === "install") return `apk add --no-cache ${packages}`;
    return `apk add --no-cache --upgrade ${packages} && apk fix --no-cache ${packages}`;
  },
  records(system, name) {
    const installed = ifAllowed(() =>
      readText(system, "/lib/apk/db/installed") ?? readText(system, "/usr/lib/apk/db/installed")
    );
    return installed?.includes(`\nP:${name}\n`);
  },
};

/** RPM's database is not read. Small images record tzdata and strip its files, so assume that. */
function rpmMayRecord(system: System): boolean | undefined {
  return isVisible(system, "/var/lib/rpm") || isVisible(system, "/usr/lib/sysimage/rpm") ||
    undefined;
}

function rpmManager(program: string): PackageManager {
  return {
    program,
    command(action, packages) {
      const run = (verb: string) => `${program} ${verb} -y ${packages}`;
      if (action === "install") return run("install");
      // Reinstalling fails once the recorded version has left the repository.
      if (action === "reinstall") {
        return `${run("install")} && (${run("reinstall")} || ${run("upgrade")})`;
      }
      return `${run("install")} && ${run("upgrade")} && ${run("reinstall")}`;
    },
    records: rpmMayRecord,
  };
}

export const dnf: PackageManager = rpmManager("dnf");
export const tdnf: PackageManager = rpmManager("tdnf");
export const yum: PackageManager = rpmManager("yum");
/** It comes only in minimal images, which have stripped the files. */
export const microdnf: PackageManager = { ...rpmManager("microdnf"), records: () => true };

export const opkg: PackageManager = {
  program: "opkg",
  command: (action, packages) =>
    `opkg update && opkg install ${action === "install" ? "" : "--force-reinstall "}${packages}`,
};

/** Those that are looked for where the platform is not known. */
export const COMMON_MANAGERS: readonly PackageManager[] = [
  apt,
  apk,
  dnf,
  microdnf,
  tdnf,
  yum,
  opkg,
];

/** For a platform whose zone data comes with the system as a whole. */
export function systemUpdate(command: string): PackageManager {
  return { program: command.split(" ")[0]!, command: () => command };
}
