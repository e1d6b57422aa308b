// The system's crontabs. A setting holds for the jobs below it, until it is set again.

import { listDirectory } from "../system/files.ts";
import { join } from "../system/path.ts";
import type { System } from "../system/types.ts";
import { guarded, readUnixConfig } from "./config_file.ts";
import type { ServiceItem, ServiceZone } from "./types.ts";

/** Backups and packaging leftovers, which no cron loads. */
const LEFTOVER = /^[.#]|~$|\.(?:rpm(?:save|orig|new)|dpkg-\w+|ucf-\w+)$/;

/** Blanks around `=` and at the end are dropped, as are matching quotes. There are no comments. */
function zonesIn(text: string, path: string): ServiceZone[] {
  const used = new Set<ServiceZone>();
  const current = new Map<string, ServiceZone>();
  text.split("\n").forEach((untrimmed, i) => {
    const line = untrimmed.trim();
    const [, key, raw = ""] = /^["']?(\w+)["']?[ \t]*=[ \t]*(.*)$/s.exec(line) ?? [];
    if (key) {
      const value = /^(["'])(.*)\1$/s.exec(raw)?.[2] ?? raw;
      current.set(key, { path, line: i + 1, key, value });
    } else if (line !== "" && !line.startsWith("#")) {
      for (const zone of [current.get("TZ"), current.get("CRON_TZ")]) {
        if (zone) {
          used.add(
            Object.assign(zone, {
              tzdir: zone.key === "TZ" ? current.get("TZDIR")?.value : undefined,
            }),
          );
        }
      }
    }
  });
  return [...used].sort((a, b) => a.line - b.line);
}

/** Debian's cron, unlike the others, also passes over any name with a dot in it. */
export function cronZones(system: System, ignoresDots: boolean): ServiceItem[] {
  const read = (path: string) => guarded(() => zonesIn(readUnixConfig(system, path), path));
  const isLoaded = (name: string) => !LEFTOVER.test(name) && !(ignoresDots && name.includes("."));
  return [
    ...["/etc/crontab", "/etc/anacrontab"].flatMap(read),
    ...["/etc/cron.d", "/etc/crontabs"].flatMap((directory) =>
      guarded(() =>
        listDirectory(system, directory).filter(({ name }) => isLoaded(name)).flatMap(({ name }) =>
          read(join(directory, name))
        )
      )
    ),
  ];
}
