// Every write that a repair makes. None of them follows a link in a path's last name.

import fs from "node:fs";
import { errorCode } from "../system/access_error.ts";
import { dirname } from "../system/path.ts";

export interface Attributes {
  readonly mode: number;
  /** Absent for a new file, which belongs to whoever makes it. */
  readonly owner?: { readonly uid: number; readonly gid: number };
}

/** Paths are on this machine. A test puts a failing one in its place. */
export interface Writer {
  /** Creates a file that must not exist, and syncs it. */
  create(path: string, bytes: Uint8Array, attributes: Attributes): void;
  symlink(target: string, path: string): void;
  /** Creates a directory that must not exist. */
  mkdir(path: string): void;
  rename(from: string, to: string): void;
  rmdir(path: string): void;
  /** Removes a file or link if it is there. */
  unlink(path: string): void;
  chmodDirectory(path: string, mode: number): void;
  syncDirectory(path: string): void;
}

function withFile(path: string, flags: string | number, use: (descriptor: number) => void): void {
  const descriptor = fs.openSync(path, flags, 0o600);
  try {
    use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

export const diskWriter: Writer = {
  create: (path, bytes, { mode, owner }) =>
    withFile(path, "wx", (descriptor) => {
      fs.writeFileSync(descriptor, bytes);
      const own = fs.fstatSync(descriptor);
      if (owner && (owner.uid !== own.uid || owner.gid !== own.gid)) {
        fs.fchownSync(descriptor, owner.uid, owner.gid);
      }
      fs.fchmodSync(descriptor, mode);
      fs.fsyncSync(descriptor);
    }),
  symlink: (target, path) => fs.symlinkSync(target, path),
  mkdir(path) {
    fs.mkdirSync(path);
    // Whatever the umask: a closed /etc would hide the zone from other users.
    fs.chmodSync(path, 0o755);
  },
  rename: (from, to) => fs.renameSync(from, to),
  rmdir: (path) => fs.rmdirSync(path),
  unlink(path) {
    try {
      fs.unlinkSync(path);
    } catch (error) {
      if (errorCode(error) !== "ENOENT") throw error;
    }
  },
  chmodDirectory: (path, mode) => fs.chmodSync(path, mode),
  syncDirectory: (path) => withFile(path, "r", fs.fsyncSync),
};

export function exists(path: string): boolean {
  return fs.lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

export function attributesOf(path: string): Attributes {
  const { mode, uid, gid } = fs.lstatSync(path);
  return { mode: mode & 0o7777, owner: { uid, gid } };
}

/** Makes a directory and its missing parents, and returns those that it made, outermost first. */
export function makeDirectories(writer: Writer, path: string, made: string[] = []): string[] {
  if (exists(path)) return made;
  makeDirectories(writer, dirname(path), made);
  writer.mkdir(path);
  made.push(path);
  writer.syncDirectory(dirname(path));
  return made;
}
