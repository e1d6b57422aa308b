// The zones that systemd's units and its own defaults end up with.

import { glob, stat } from "../system/files.ts";
import { memoize } from "../system/remember.ts";
import type { System } from "../system/types.ts";
import { guarded, readConfig } from "./config_file.ts";
import type { ServiceItem, ServiceZone } from "./types.ts";
import { dropIns, findUnits, SYSTEMD_ROOTS } from "./unit_files.ts";
import {
  calendarZone,
  type Directive,
  parseEnvironmentFile,
  parseUnit,
  splitWords,
} from "./unit_syntax.ts";

const EXEC_SECTIONS = ["Service", "Socket", "Mount", "Swap"];
/** Most files have none of these, and need no parsing. */
const RELEVANT = /Environment|OnCalendar|RootDirectory|RootImage/;

/** An empty assignment clears the list so far. */
function listed(directives: readonly Directive[], key: string): Directive[] {
  const all = directives.filter((directive) => directive.key === key);
  return all.slice(all.findLastIndex(({ value }) => value === "") + 1);
}

function variables(directives: readonly Directive[]): ServiceZone[] {
  return directives.flatMap(({ path, line, value }) => {
    const { words, rest } = splitWords(value);
    const set = words.filter((word) => word.includes("="))
      .map((word) => ({
        path,
        line,
        key: word.split("=")[0]!,
        value: word.slice(word.indexOf("=") + 1),
      }));
    const flaw = "is on a line with an unclosed quote, which systemd ignores";
    const lost = /\bTZ=["']?([^\s"']*)/.exec(rest)?.[1];
    return lost === undefined ? set : [...set, { path, line, key: "TZ", value: lost, flaw }];
  });
}

/** The last `TZ` wins. One with a `%` specifier has no value until the unit starts. */
function finalZone(all: readonly ServiceZone[]): ServiceItem[] {
  const last = (name: string) => all.findLast(({ key, flaw }) => key === name && !flaw);
  const [zone, flawed] = [last("TZ"), all.filter(({ flaw }) => flaw)];
  if (!zone) return flawed;
  if (/%\w/.test(zone.value)) {
    return [...flawed, { skipped: `Cannot check "${zone.path}": its TZ has a % specifier` }];
  }
  return [...flawed, { ...zone, tzdir: last("TZDIR")?.value }];
}

function unitZones(system: System, all: readonly Directive[]): ServiceItem[] {
  const calendars = listed(all.filter(({ section }) => section === "Timer"), "OnCalendar")
    .flatMap(({ path, line, key, value }) => {
      const zone = calendarZone(value);
      return zone === undefined || zone.includes("%") ? [] : [{ path, line, key, value: zone }];
    });
  const exec = all.filter(({ section }) => EXEC_SECTIONS.includes(section));
  const unset = listed(exec, "UnsetEnvironment").flatMap(({ value }) => splitWords(value).words);
  // Files override `Environment=`, wherever they stand.
  const fromFiles = listed(exec, "EnvironmentFile").map(({ value }) => value.replace(/^-/, ""))
    .filter((pattern) => /^\/[^%]*$/.test(pattern)).flatMap((pattern) => glob(system, pattern))
    .flatMap((path) => parseEnvironmentFile(readConfig(system, path), path));
  const zones = finalZone([...variables(listed(exec, "Environment")), ...fromFiles])
    .filter((zone) =>
      "skipped" in zone || !(unset.includes("TZ") || unset.includes(`TZ=${zone.value}`))
    );
  const [root] = [...listed(exec, "RootDirectory"), ...listed(exec, "RootImage")];
  return root && zones.length > 0
    ? [{ skipped: `Cannot check "${root.path}": the service has a root of its own` }]
    : [...calendars, ...zones];
}

export function systemdZones(system: System): ServiceItem[] {
  const read = memoize((path) => {
    const text = readConfig(system, path);
    return RELEVANT.test(text) ? parseUnit(text, path) : [];
  });
  const defaults = (roots: readonly string[]) => {
    const main = roots.map((root) => `${root}/system.conf`).find((path) => stat(system, path));
    const files = [
      ...main ? [main] : [],
      ...dropIns(system, roots.map((root) => `${root}/system.conf.d`)),
    ];
    return finalZone(
      variables(listed(
        files.flatMap(read).filter(({ section }) => section === "Manager"),
        "DefaultEnvironment",
      )),
    );
  };
  const { units, denied } = findUnits(system);
  const allowed = SYSTEMD_ROOTS.filter((root) =>
    !denied.some(({ subject }) => subject.endsWith(`${root}/system`))
  );
  return [
    ...denied.map(({ message }) => ({ skipped: message })),
    ...guarded(() => defaults(allowed)),
    ...units.flatMap((files) => guarded(() => unitZones(system, files().flatMap(read)))),
  ];
}
