// The commands that install, upgrade and reinstall zone data on each platform.

import type { Survey } from "../detect/survey.ts";
import { seems } from "../system/files.ts";

export type PackageAction = "install" | "upgrade" | "reinstall";
type Manager = (name: string, batch: boolean) => Readonly<Record<PackageAction, string>>;

/** `batch` is for a Dockerfile, where nobody can answer a question. */
const MANAGERS = {
  "apt-get": (name, batch) => {
    const install = batch
      ? "apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y"
      : "apt-get update && apt-get install";
    return {
      install: `${install} ${name}`,
      upgrade: `${install} --only-upgrade ${name}`,
      reinstall: `${install} --reinstall ${name}`,
    };
  },
  apk: (name) => ({
    install: `apk add --no-cache ${name}`,
    upgrade: `apk add --no-cache --upgrade ${name}`,
    reinstall: `apk add --no-cache ${name} && apk fix --no-cache ${name}`,
  }),
  dnf: rpmManager("dnf"),
  microdnf: (name, batch) => {
    // Minimal images record the package as installed but strip its files.
    const reinstall =
      `microdnf install -y ${name} && (microdnf reinstall -y ${name} || microdnf update -y ${name})`;
    return { ...rpmManager("microdnf")(name, batch), install: reinstall, reinstall };
  },
  tdnf: rpmManager("tdnf"),
  yum: rpmManager("yum"),
  zypper: (name, batch) => {
    const [zypper, own] = [
      batch ? "zypper --non-interactive" : "zypper",
      name.replace(/^tzdata$/, "timezone"),
    ];
    return {
      install: `${zypper} install ${own}`,
      upgrade: `${zypper} update ${own}`,
      reinstall: `${zypper} install --force ${own}`,
    };
  },
  // Arch does not support upgrading one package alone.
  pacman: (name, batch) => same(`pacman -Syu ${batch ? "--noconfirm " : ""}${name}`),
  emerge: () => ({
    ...same("emerge --oneshot sys-libs/timezone-data"),
    upgrade: "emerge --sync && emerge --oneshot --update sys-libs/timezone-data",
  }),
  opkg: () => ({
    install: "opkg update && opkg install zoneinfo-all",
    upgrade: "opkg update && opkg upgrade zoneinfo-all",
    reinstall: "opkg update && opkg install --force-reinstall zoneinfo-all",
  }),
} satisfies Record<string, Manager>;

type ManagerName = keyof typeof MANAGERS;

function same(command: string): Record<PackageAction, string> {
  return { install: command, upgrade: command, reinstall: command };
}

function rpmManager(program: string): Manager {
  return (name, batch) => {
    const run = (verb: string) => `${program} ${verb} ${batch ? "-y " : ""}${name}`;
    return {
      install: run("install"),
      upgrade: run("upgrade"),
      reinstall: `${run("reinstall")} || ${run("upgrade")}`,
    };
  };
}

/** Platforms whose zone data comes with the system as a whole. */
const SYSTEM_UPDATES: Readonly<Record<string, string>> = {
  nixos: "nixos-rebuild switch --upgrade",
  freebsd: "freebsd-update fetch install",
  macos: "softwareupdate --install --all --include-config-data",
  "ubuntu-core": "snap refresh",
};

const USUAL_MANAGERS: Readonly<Record<string, ManagerName>> = {
  debian: "apt-get",
  alpine: "apk",
  suse: "zypper",
  arch: "pacman",
  gentoo: "emerge",
  openwrt: "opkg",
};

function managerOf({ platform, system }: Survey): ManagerName | undefined {
  const installed = (names: ManagerName[]) =>
    names.find((name) =>
      ["/usr/bin", "/sbin", "/bin"].some((directory) => seems(system, `${directory}/${name}`))
    );
  if (platform.family === "redhat") {
    return installed(["dnf", "microdnf", "tdnf", "yum"]) ?? (platform.version < 8 ? "yum" : "dnf");
  }
  if (platform.family === "other") return installed(Object.keys(MANAGERS) as ManagerName[]);
  return USUAL_MANAGERS[platform.family];
}

/** Whether a Dockerfile cannot use `RUN` in this image. */
export function lacksShell({ platform, system }: Survey): boolean {
  if (system.kind !== "image" || seems(system, "/bin/sh")) return false;
  return platform.family === "other" || !seems(system, "/usr/bin");
}

/** Empty where no command is known; the summary of the fix then stands alone. */
export function packageCommands(survey: Survey, action: PackageAction, name = "tzdata"): string[] {
  const isImage = survey.system.kind === "image";
  const manager = lacksShell(survey) ? undefined : managerOf(survey);
  if (manager) return [MANAGERS[manager](name, isImage)[action]];
  // Debian 12 is the last release whose one package has every name.
  if (isImage) return ["COPY --from=debian:12-slim /usr/share/zoneinfo /usr/share/zoneinfo"];
  const update = SYSTEM_UPDATES[survey.platform.family];
  return update ? [update] : [];
}
