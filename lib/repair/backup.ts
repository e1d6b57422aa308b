// Keeps what a repair replaces, as plain files and links under their own paths.

import { readFileSync } from "node:fs";
import { dirname } from "../system/path.ts";
import { octal, shellQuote } from "../system/text.ts";
import type { System } from "../system/types.ts";
import { onDisk, realDirectory, type Step } from "./plan.ts";
import { attributesOf, exists, makeDirectories, type Writer } from "./writer.ts";

export const BACKUPS = "/var/backups/tz-doctor";

/** A dated folder on this machine that does not exist yet. */
export function backupFolder(system: System): string {
  const parent = realDirectory(system, BACKUPS);
  if (parent === undefined) {
    throw new Error(`${BACKUPS} lies in the zoneinfo tree or behind a loop of links`);
  }
  const dated = onDisk(system, `${parent}/${new Date().toISOString().replace(/:|\.\d+/g, "")}`);
  let folder = dated;
  for (let count = 2; exists(folder); count++) folder = `${dated}-${count}`;
  return folder;
}

/**
 * What a directory's mode was is kept in the restore commands, and a special file has no contents.
 */
function isKept({ change, entry }: Step): boolean {
  return entry !== undefined && entry.type !== "special" &&
    !(change.action === "chmod" && entry.type === "directory");
}

/** `made` receives each path as it is made, so that a failed backup can be taken away again. */
export function keep(
  writer: Writer,
  system: System,
  step: Step,
  folder: string,
  made: string[],
): void {
  makeDirectories(writer, folder, made);
  if (!isKept(step)) return;
  const [original, copy] = [onDisk(system, step.path), folder + step.path];
  makeDirectories(writer, dirname(copy), made);
  made.push(copy);
  if (step.entry?.type === "link") writer.symlink(step.entry.target!, copy);
  else if (step.entry?.type === "directory") writer.mkdir(copy);
  else writer.create(copy, readFileSync(original), attributesOf(original));
  writer.syncDirectory(dirname(copy));
}

/** The new file goes first, since `cp` would write through it if it is a link. */
export function restoreCommand(system: System, step: Step, folder: string): string {
  const path = shellQuote(onDisk(system, step.path));
  if (isKept(step)) return `rm -f ${path} && cp -pPR ${shellQuote(folder + step.path)} ${path}`;
  return step.change.action === "chmod"
    ? `chmod ${octal(step.entry?.mode)} ${path}`
    : `rm -f ${path}`;
}
