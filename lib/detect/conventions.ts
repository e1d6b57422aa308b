// How each platform likes its time zone to be set.

import { ZONEINFO } from "../tzdb/tree.ts";
import type { Platform } from "./platform.ts";

export const LOCALTIME = "/etc/localtime";
/** Where `/etc/localtime` leads on Ubuntu Core, whose `/etc` is read-only. */
export const WRITABLE_LOCALTIME = "/etc/writable/localtime";
export const TIMEZONE = "/etc/timezone";

/** The directory in which the C library looks for a name when `TZDIR` is not set. */
export function defaultTree({ family }: Platform): string {
  if (family === "nixos") return "/etc/zoneinfo";
  if (family === "macos") return "/var/db/timezone/zoneinfo";
  return family === "illumos" || family === "aix" ? "/usr/share/lib/zoneinfo" : ZONEINFO;
}

/** Whether `/etc/localtime` is meant to be a copy. */
export function copiesZone({ family, id, version }: Platform): boolean {
  if (family === "freebsd") return true;
  // Amazon Linux 1 has a year for its version; the others here count from their own start.
  if (id === "amzn") return version > 2000 && version < 2019;
  return family === "redhat" && version < 7 && !["mariner", "azurelinux", "photon"].includes(id);
}

/** The file that the C library obeys in place of `/etc/localtime`, where there is one. */
export function governingFile({ family }: Platform): string | undefined {
  if (family === "illumos") return "/etc/default/init";
  if (family === "aix") return "/etc/environment";
  return family === "openwrt" ? "/etc/TZ" : undefined;
}

/** Whether a link to this place is the platform's own way, though systemd would not take it. */
export function isNativeLink({ family }: Platform, destination: string): boolean {
  if (destination === WRITABLE_LOCALTIME) return family === "ubuntu-core";
  if (family === "nixos") {
    return /^\/(?:etc\/zoneinfo\/|etc\/static\/|nix\/store\/)/.test(destination);
  }
  if (family === "macos") return /^(?:\/private)?\/var\/db\/timezone\//.test(destination);
  if (family === "alpine") return destination.startsWith("/etc/zoneinfo/");
  if (family === "openwrt") return /^\/(?:tmp|var)\/localtime$/.test(destination);
  return (family === "illumos" || family === "aix") &&
    destination.startsWith("/usr/share/lib/zoneinfo/");
}

/** Whether the old names are in a package of their own, `tzdata-legacy`. */
export function splitsLegacyNames({ family, id, version }: Platform): boolean {
  if (family !== "debian") return false;
  // Debian's testing and unstable have no version.
  return id === "ubuntu" ? version >= 24 : id === "debian" ? !(version < 13) : true;
}
