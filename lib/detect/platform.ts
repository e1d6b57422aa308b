// Which operating system a target is, as far as it matters for time zones.

import { AccessError, ifAllowed, orDenied } from "../system/access_error.ts";
import { readHostFile } from "../system/disk.ts";
import { listDirectory, seems } from "../system/files.ts";
import { runtime } from "../system/runtime.ts";
import { decodeText, readText, shellValue } from "../system/text.ts";
import type { System } from "../system/types.ts";
import { ANDROID_FILES } from "../tzdb/android.ts";

/** Systems that share their conventions and their package manager. */
export type Family =
  | "debian"
  | "ubuntu-core"
  | "alpine"
  | "redhat"
  | "suse"
  | "arch"
  | "gentoo"
  | "nixos"
  | "openwrt"
  | "freebsd"
  | "macos"
  | "illumos"
  | "aix"
  | "android"
  | "windows"
  | "other";

/** A target's operating system. */
export interface Platform {
  /** Its group. */
  readonly family: Family;
  /** `ID` of `os-release`, or the family. */
  readonly id: string;
  /** The major version; `NaN` if unknown. */
  readonly version: number;
  /** Such as `"Debian 12"`; empty if unknown. */
  readonly label: string;
  /** Whose rules decide the zone. Other C libraries are taken to follow glibc. */
  readonly libc: "glibc" | "musl";
}

const FAMILY_IDS: Partial<Record<Family, string>> = {
  "ubuntu-core": "ubuntu-core",
  debian: "debian ubuntu",
  alpine: "alpine wolfi chainguard postmarketos",
  redhat: "rhel fedora centos amzn ol mariner azurelinux photon",
  suse: "suse opensuse sles",
  arch: "arch archlinux",
  gentoo: "gentoo",
  nixos: "nixos",
  openwrt: "openwrt lede",
  freebsd: "freebsd",
  illumos: "illumos omnios smartos openindiana solaris",
};

/** For systems without `os-release`, in the order in which they are tried. */
const MARKERS: readonly (readonly [string, Family])[] = [
  ["/etc/redhat-release", "redhat"],
  ["/etc/debian_version", "debian"],
  ["/etc/alpine-release", "alpine"],
  ["/etc/SuSE-release", "suse"],
  ["/etc/arch-release", "arch"],
  ["/etc/gentoo-release", "gentoo"],
  ["/etc/openwrt_release", "openwrt"],
  ["/etc/NIXOS", "nixos"],
  ["/System/Library/CoreServices/SystemVersion.plist", "macos"],
  ["/bin/freebsd-version", "freebsd"],
  ["/etc/objrepos", "aix"],
  ["/etc/default/init", "illumos"],
  ["/system/build.prop", "android"],
  ...ANDROID_FILES.map((path) => [path, "android"] as const),
];

const HOST_FAMILIES: Readonly<Record<string, Family>> = {
  darwin: "macos",
  windows: "windows",
  freebsd: "freebsd",
  android: "android",
  aix: "aix",
  sunos: "illumos",
  solaris: "illumos",
  illumos: "illumos",
};

const LABELS: Readonly<Record<string, string>> = {
  rhel: "RHEL",
  redhat: "Red Hat",
  centos: "CentOS",
  amzn: "Amazon Linux",
  ol: "Oracle Linux",
  sles: "SLES",
  nixos: "NixOS",
  openwrt: "OpenWrt",
  freebsd: "FreeBSD",
  macos: "macOS",
  aix: "AIX",
  illumos: "illumos",
  other: "",
};

export function osRelease(system: System): string | undefined {
  const text = orDenied(() =>
    readText(system, "/etc/os-release") ?? readText(system, "/usr/lib/os-release")
  );
  if (!(text instanceof AccessError)) return text;
  const bytes = system.kind === "host" ? readHostFile("/etc/os-release") : undefined;
  return bytes && decodeText(bytes).text;
}

/** Whether a C library's dynamic loader is installed. */
export function hasLoader(system: System, libc: "glibc" | "musl"): boolean {
  // The cache of glibc's loader spares a listing, and lies where the least permissions reach.
  if (libc === "glibc" && seems(system, "/etc/ld.so.cache")) return true;
  const prefix = libc === "musl" ? "ld-musl-" : "ld-linux";
  return ["/lib", "/lib64", "/usr/lib"].some((directory) =>
    listDirectory(system, directory).some(({ name }) => name.startsWith(prefix))
  );
}

/** Debian can have musl's loader beside glibc, and Alpine a stand-in for glibc's beside musl. */
function findLibc(system: System, isMuslPlatform: boolean): Platform["libc"] {
  const isMusl = ifAllowed(() =>
    (isMuslPlatform || !hasLoader(system, "glibc")) && hasLoader(system, "musl")
  );
  return isMusl ?? isMuslPlatform ? "musl" : "glibc";
}

function familyOf(system: System, ids: string[]): Family {
  const families = Object.keys(FAMILY_IDS) as Family[];
  for (const id of ids) {
    const family = families.find((family) => FAMILY_IDS[family]?.split(" ").includes(id));
    if (family) return family;
  }
  const known = system.kind === "host" ? HOST_FAMILIES[runtime().os] : undefined;
  if (known || ids.length > 0) return known ?? "other";
  return MARKERS.find(([path]) => seems(system, path))?.[1] ?? "other";
}

export function identifyPlatform(system: System): Platform {
  const release = osRelease(system) ?? "";
  const field = (name: string) => shellValue(release, name)?.value.slice(0, 60).toLowerCase() ?? "";
  const family = familyOf(system, `${field("ID")} ${field("ID_LIKE")}`.split(" ").filter(Boolean));
  const id = field("ID") || family;
  const oldRedHat = id === "redhat" ? ifAllowed(() => readText(system, "/etc/redhat-release")) : "";
  const version = field("VERSION_ID") ||
    (/release (\d[\d.]{0,9})/.exec(oldRedHat ?? "")?.[1] ?? "");
  const name = Object.hasOwn(LABELS, id) ? LABELS[id] : id.charAt(0).toUpperCase() + id.slice(1);
  const libc = findLibc(system, ["alpine", "postmarketos"].includes(id) || family === "openwrt");
  return { family, id, version: parseInt(version), label: `${name} ${version}`.trim(), libc };
}
