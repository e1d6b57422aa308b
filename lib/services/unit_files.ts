// Which files make up each systemd unit.

import { AccessError, ifAllowed, orDenied } from "../system/access_error.ts";
import { listDirectory } from "../system/files.ts";
import { basename, join } from "../system/path.ts";
import { resolve } from "../system/resolve.ts";
import type { System } from "../system/types.ts";

/** Earlier directories hide files of the same name in later ones. */
const ROOTS = ["/etc", "/run", "/usr/local/lib", "/usr/lib", "/lib"].map((at) => `${at}/systemd`);
/** The kinds of unit that start programs or have a schedule, and the drop-in folders of those. */
const RELEVANT = /(?:^|\.)(?:service|timer|socket|mount|swap)(?:\.d)?$/;

export interface UnitFiles {
  readonly name: string;
  /** The other names that lead to it. */
  readonly aliases: readonly string[];
  /** Its own file and then its drop-ins; nothing if it is masked. */
  paths(): string[];
}

/** What the unit directories hold. */
interface Index {
  /** For each name, the file or link that counts. */
  readonly files: Map<string, { readonly path: string; readonly isLink: boolean }>;
  /** For each directory that has any, the names of its drop-in folders, without `.d`. */
  readonly dropIns: Map<string, Set<string>>;
}

/** The drop-ins in some directories, in the order in which they apply. */
export function dropInsOf(system: System, directories: readonly string[]): string[] {
  const byName = new Map<string, string>();
  for (const directory of directories) {
    for (const { name } of listDirectory(system, directory)) {
      const counts = name.endsWith(".conf") && !name.startsWith(".") && !byName.has(name);
      if (counts) byName.set(name, join(directory, name));
    }
  }
  return [...byName.keys()].sort().map((name) => byName.get(name)!);
}

function templateOf(unit: string): string {
  const at = unit.indexOf("@");
  return at < 0 ? unit : unit.slice(0, at + 1) + unit.slice(unit.lastIndexOf("."));
}

/** `a-b@x.service` also takes the drop-ins of `a-b@.service` and `a-.service`, in that order. */
function dropInNames(unit: string): string[] {
  const names = [unit, templateOf(unit)];
  const suffix = unit.slice(unit.lastIndexOf("."));
  let dash = unit.includes("@") ? unit.indexOf("@") : unit.length;
  while ((dash = unit.lastIndexOf("-", dash - 1)) > 0) names.push(unit.slice(0, dash + 1) + suffix);
  return names;
}

/**
 * Of two drop-ins with one name, that in the earlier folder counts. The directory comes before how
 * specific the folder is, except that the folders for all units of a type come last.
 */
function dropInFolders({ dropIns }: Index, names: readonly string[]): string[] {
  const type = names[0]!.slice(names[0]!.lastIndexOf(".") + 1);
  const folders: string[] = [];
  for (const group of [...names.map(dropInNames), [type]]) {
    for (const [directory, present] of dropIns) {
      for (const name of group) if (present.has(name)) folders.push(`${directory}/${name}.d`);
    }
  }
  return folders;
}

function addDirectory(system: System, index: Index, directory: string): void {
  const dropIns = new Set<string>();
  for (const { name, type } of system.list(directory)) {
    if (!RELEVANT.test(name) || name.startsWith(".")) continue;
    if (name.endsWith(".d")) dropIns.add(name.slice(0, -2));
    else if (!index.files.has(name)) {
      index.files.set(name, { path: `${directory}/${name}`, isLink: type === "link" });
    }
  }
  if (dropIns.size > 0) index.dropIns.set(directory, dropIns);
}

/** A link to a unit of another name is an alias: the two are one unit, with the drop-ins of both. */
function aliasesByUnit(system: System, { files, dropIns }: Index): Map<string, string[]> {
  const withDropIns = [...dropIns.values()].flatMap((names) => [...names]);
  const names = new Set([...files.keys(), ...withDropIns]);
  const units = new Map<string, string[]>();
  for (const name of [...names].sort()) {
    // A folder such as `service.d` or `a-.service.d` is no unit: it is for those that match it.
    if (!files.has(name) && (!name.includes(".") || /-\.\w+$/.test(name))) continue;
    const file = files.get(name);
    const target = file?.isLink && ifAllowed(() => basename(resolve(system, file.path).path));
    const unit = target && names.has(target) && target !== templateOf(name) ? target : name;
    if (!units.has(unit)) units.set(unit, []);
    if (unit !== name) units.get(unit)!.push(name);
  }
  return units;
}

function pathsOf(system: System, index: Index, name: string, aliases: string[]): string[] {
  const file = index.files.get(name) ?? index.files.get(templateOf(name));
  const dropIns = () => dropInsOf(system, dropInFolders(index, [name, ...aliases]));
  // A unit that a generator makes has only its drop-ins here.
  if (!file) return dropIns();
  const path = file.isLink ? resolve(system, file.path).path : file.path;
  const isMasked = path === "/dev/null" || system.entry(path)?.size === 0;
  return isMasked ? [] : [path, ...dropIns()];
}

export interface Installed {
  readonly units: readonly UnitFiles[];
  /** The folders named `systemd` that could be looked into, the one that counts most first. */
  readonly roots: readonly string[];
  readonly denied: readonly AccessError[];
}

export function findUnits(system: System): Installed {
  const index: Index = { files: new Map(), dropIns: new Map() };
  const roots: string[] = [];
  const denied: AccessError[] = [];
  const seen = new Set<string>();
  for (const root of ROOTS) {
    const denial = orDenied(() => {
      const { path, entry } = resolve(system, `${root}/system`);
      if (seen.has(path)) return;
      seen.add(path);
      if (entry?.type === "directory") addDirectory(system, index, path);
      roots.push(root);
    });
    if (denial instanceof AccessError) denied.push(denial);
  }
  const units = Array.from(aliasesByUnit(system, index), ([name, aliases]) => ({
    name,
    aliases,
    paths: () => pathsOf(system, index, name, aliases),
  }));
  return { units, roots, denied };
}
