// Carries out a plan: create each new file beside its place, keep the old ones, then rename.
// Whatever fails or is killed, each path has its old or its new contents.

import { lstatSync, readFileSync } from "node:fs";
import { LOCALTIME } from "../detect/conventions.ts";
import { AccessError, errorCode, errorState, needsFlag } from "../system/access_error.ts";
import { basename, dirname } from "../system/path.ts";
import { requirePermission, runtime } from "../system/runtime.ts";
import type { System } from "../system/types.ts";
import { backupFolder, BACKUPS, keep, restoreCommand } from "./backup.ts";
import { MOUNT_POINT, READ_ONLY } from "./mounts.ts";
import { onDisk, type Step } from "./plan.ts";
import type { RepairResult } from "./types.ts";
import { type Attributes, attributesOf, exists, makeDirectories, type Writer } from "./writer.ts";

export interface Applied {
  /** How many of the steps were taken. */
  readonly count: number;
  /** Why the next one was not. */
  readonly declined?: string;
  readonly backup?: RepairResult["backup"];
}

/** One fixed name, so that a second run clears what a killed one left. */
function beside(path: string): string {
  return `${dirname(path)}/.${basename(path)}.tz-doctor-new`;
}

function checkDenoFlags(system: System, steps: readonly Step[]): void {
  const link = steps.find(({ change, entry }) =>
    change.action === "link" || entry?.type === "link"
  );
  // Deno makes a link only for a program that may read and write everywhere.
  if (link && !(runtime().allows("read") && runtime().allows("write"))) {
    throw needsFlag("write", link.change.path, "--allow-read --allow-write");
  }
  const scope = system.kind === "host" ? "/etc,/var" : system.root;
  for (const path of [...steps.map(({ path }) => dirname(path)), dirname(BACKUPS)]) {
    requirePermission("write", onDisk(system, path), scope);
    requirePermission("read", onDisk(system, path), scope);
  }
}

function newAttributes(system: System, { change, model }: Step): Attributes {
  const { mode, owner } = model === undefined
    ? { mode: 0o644, owner: undefined }
    : attributesOf(onDisk(system, model));
  return {
    owner,
    mode: change.action === "chmod" ? change.mode : change.path === LOCALTIME ? mode | 0o044 : mode,
  };
}

function changesDirectoryMode({ change, entry }: Step): boolean {
  return change.action === "chmod" && entry?.type === "directory";
}

/** This is also the test of privileges: nothing has changed if it fails. */
function stage(writer: Writer, system: System, step: Step, made: string[]): void {
  const { change } = step;
  const path = onDisk(system, step.path);
  if (changesDirectoryMode(step)) return writer.chmodDirectory(path, step.entry!.mode!);
  makeDirectories(writer, dirname(path), made);
  writer.unlink(beside(path));
  made.push(beside(path));
  if (change.action === "link") return writer.symlink(change.target, beside(path));
  // A file's mode is changed by replacing the file, which may be a hard link into the tree.
  const bytes = change.action === "write"
    ? change.bytes
    : change.action === "chmod"
    ? readFileSync(path)
    : new Uint8Array();
  writer.create(beside(path), bytes, newAttributes(system, step));
}

function commit(writer: Writer, system: System, step: Step): void {
  const { change, entry } = step;
  const path = onDisk(system, step.path);
  if (change.action === "chmod" && changesDirectoryMode(step)) {
    return writer.chmodDirectory(path, change.mode);
  }
  if (change.action === "remove") {
    writer.unlink(beside(path));
    return writer.rmdir(path);
  }
  // Nothing can be renamed over a directory. For this instant the path is absent, which reads the
  // same.
  if (entry?.type === "directory") writer.rmdir(path);
  try {
    writer.rename(beside(path), path);
  } catch (error) {
    if (entry?.type === "directory") writer.mkdir(path);
    throw error;
  }
}

/** Takes away what was made, as far as it can; the failure that led here is the one to report. */
function discard(writer: Writer, made: readonly string[]): void {
  for (const path of made.toReversed()) {
    try {
      if (exists(path)) writer[lstatSync(path).isDirectory() ? "rmdir" : "unlink"](path);
    } catch {
      continue;
    }
  }
}

const OBSTACLES: Readonly<Record<string, string>> = {
  EBUSY: MOUNT_POINT,
  EXDEV: MOUNT_POINT,
  EROFS: READ_ONLY,
};

export function applySteps(writer: Writer, system: System, steps: readonly Step[]): Applied {
  checkDenoFlags(system, steps);
  const staged: string[] = [];
  const kept: string[] = [];
  let [count, subject, folder] = [0, BACKUPS, ""];
  const backup = () =>
    count === 0 ? undefined : {
      path: folder,
      restore: steps.slice(0, count).map((step) => restoreCommand(system, step, folder)),
    };
  try {
    for (const step of steps) {
      subject = step.change.path;
      stage(writer, system, step, staged);
    }
    subject = BACKUPS;
    folder = backupFolder(system);
    for (const step of steps) keep(writer, system, step, folder, kept);
    for (const step of steps) {
      subject = step.change.path;
      commit(writer, system, step);
      count++;
      writer.syncDirectory(dirname(onDisk(system, step.path)));
    }
    return { count, backup: backup() };
  } catch (cause) {
    discard(writer, count === 0 ? [...staged, ...kept] : staged);
    const obstacle = OBSTACLES[errorCode(cause)];
    if (obstacle) return { count, declined: `${subject} ${obstacle}`, backup: backup() };
    const advice = ["EACCES", "EPERM"].includes(errorCode(cause)) ? "; run it with sudo" : "";
    const state = count === 0
      ? "nothing was changed"
      : `run it again to finish; the old files are in ${folder}`;
    throw new AccessError("write", subject, `${errorState(cause)}${advice} (${state})`, { cause });
  }
}
