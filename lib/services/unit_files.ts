// Which files make up each systemd unit.

import { AccessError, ifAllowed, orDenied } from "../system/access_error.ts";
import { listDirectory } from "../system/files.ts";
import { basename, join } from "../system/path.ts";
import { resolve } from "../system/resolve.ts";
import type { System } from "../system/types.ts";

/** Earlier directories hide files of the same name in later ones. */
export const SYSTEMD_ROOTS: readonly string[] = [
  "/etc",
  "/run",
  "/usr/local/lib",
  "/usr/lib",
  "/lib",
].map((root) => `${root}/systemd`);
const UNIT_NAME = /^(.+\.(?:service|timer|socket|mount|swap))(\.d)?$/;

/** The drop-ins in some directories, in the order in which they apply. */
export function dropIns(system: System, directories: readonly string[]): string[] {
  const byName = new Map<string, string>();
  for (const directory of directories) {
    for (const { name } of listDirectory(system, directory)) {
      if (name.endsWith(".conf") && !name.startsWith(".") && !byName.has(name)) {
        byName.set(name, join(directory, name));
      }
    }
  }
  return [...byName].sort(([a], [b]) => a < b ? -1 : 1).map(([, path]) => path);
}

function templateOf(unit: string): string {
  return unit.replace(/@.*\./, "@.");
}

/** `a-b@x.service` also takes the drop-ins of `a-b@.service`, `a-.service` and `service`. */
function dropInNames(unit: string): string[] {
  const type = unit.slice(unit.lastIndexOf(".") + 1);
  const prefixes = [...unit.split("@")[0]!.matchAll(/-/g)].map(({ index }) =>
    `${unit.slice(0, index + 1)}.${type}`
  );
  return [...new Set([unit, templateOf(unit), ...prefixes.reverse(), type])].map((name) =>
    `${name}.d`
  );
}

export interface Units {
  /**
   * For each unit, a function that lists its own file and then its drop-ins; nothing if it is
   * masked.
   */
  readonly units: readonly (() => string[])[];
  readonly denied: readonly AccessError[];
}

export function findUnits(system: System): Units {
  const denied: AccessError[] = [];
  /** Each name's paths, the one that counts first. */
  const paths = new Map<string, string[]>();
  const links = new Set<string | undefined>();
  const seen = new Set<string>();
  for (const directory of SYSTEMD_ROOTS.map((root) => `${root}/system`)) {
    const denial = orDenied(() => {
      const real = resolve(system, directory).path;
      if (seen.has(real)) return;
      seen.add(real);
      for (const { name, type } of listDirectory(system, real)) {
        if (type === "link") links.add(join(real, name));
        paths.set(name, [...paths.get(name) ?? [], join(real, name)]);
      }
    });
    if (denial instanceof AccessError) denied.push(denial);
  }
  const names = new Set([...paths.keys()].flatMap((name) => UNIT_NAME.exec(name)?.[1] ?? []));
  const ownFile = (unit: string) => {
    const [path] = paths.get(unit) ?? paths.get(templateOf(unit)) ?? [];
    return path === undefined ? undefined : resolve(system, path);
  };
  // A link to a unit of another name is an alias: the two are one unit, with the drop-ins of both.
  const aliases = new Map<string, string[]>();
  for (const name of names) {
    const real = links.has(paths.get(name)?.[0])
      ? basename(ifAllowed(() => ownFile(name))?.path ?? name)
      : name;
    const unit = names.has(real) && real !== templateOf(name) ? real : name;
    aliases.set(unit, [...aliases.get(unit) ?? [], name]);
  }
  const units = Array.from(aliases, ([unit, all]) => () => {
    const own = ownFile(unit);
    if (own && (own.path === "/dev/null" || own.entry?.size === 0)) return [];
    const directories = all.flatMap(dropInNames).flatMap((name) => paths.get(name) ?? []);
    return [...own ? [own.path] : [], ...dropIns(system, directories)];
  });
  return { units, denied };
}
