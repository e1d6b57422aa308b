// /etc/environment, as pam_env reads it for logins and cron jobs.

import type { System } from "../system/types.ts";
import { guarded, readUnixConfig } from "./config_file.ts";
import type { ServiceItem, ServiceZone } from "./types.ts";

const PATH = "/etc/environment";

/** A `#` ends the line anywhere, and a closing quote counts only as the last character. */
function assignments(text: string, name: string): ServiceZone[] {
  return text.split("\n").flatMap((line, i) => {
    const raw = new RegExp(`^[ \\t]*(?:export )?${name}=([^#]*)`).exec(line)?.[1];
    if (raw === undefined) return [];
    const value = /^["']/.test(raw) ? raw.slice(1).replace(/["']$/, "") : raw;
    return { path: PATH, line: i + 1, key: name, value };
  });
}

export function loginZones(system: System): ServiceItem[] {
  return guarded(() => {
    const text = readUnixConfig(system, PATH);
    const tzdir = assignments(text, "TZDIR").at(-1)?.value;
    return assignments(text, "TZ").slice(-1).map((zone) => ({ ...zone, tzdir }));
  });
}
