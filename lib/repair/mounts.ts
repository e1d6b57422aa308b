// What the kernel's mount table says of a path in a root.

import { readFileSync } from "node:fs";
import { isInside } from "../system/path.ts";
import { runtime } from "../system/runtime.ts";
import type { Root } from "./root.ts";

export const MOUNT_POINT = "is a mount point; change it where it is mounted from, or set TZ";
export const READ_ONLY = "is on a read-only file system";

export interface Mount {
  readonly id: string;
  readonly parent: string;
  readonly point: string;
  readonly isReadOnly: boolean;
}

export function parseMounts(text: string): Mount[] {
  return text.split("\n").flatMap((line) => {
    const [id = "", parent = "", , , point, options = ""] = line.split(" ");
    const flags = `${options},${line.split(" ").at(-1)}`.split(",");
    const unescaped = point?.replace(
      /\\([0-7]{3})/g,
      (_, octal) => String.fromCharCode(parseInt(octal, 8)),
    );
    return unescaped ? [{ id, parent, point: unescaped, isReadOnly: flags.includes("ro") }] : [];
  });
}

/** The mount that a real path is on. One that is mounted nearer the top hides those below it. */
export function mountOf(mounts: readonly Mount[], path: string): Mount | undefined {
  const covering = mounts.filter(({ point }) => isInside(path, point))
    .sort((a, b) => a.point.length - b.point.length);
  const childOf = (mount: Mount) =>
    covering.find((other) => other !== mount && other.parent === mount.id);
  let mount = covering.find((mount) => !covering.some((other) => childOf(other) === mount));
  while (mount && childOf(mount)) mount = childOf(mount);
  return mount;
}

function readMounts(process: string): Mount[] | undefined {
  if (!runtime().allows("read", process)) return undefined;
  try {
    return parseMounts(readFileSync(`${process}/mountinfo`, "utf8"));
  } catch {
    return undefined;
  }
}

/** Returns what says why a real path in the root cannot be changed, or be replaced. */
export function mountObstacles(root: Root): (path: string, replace: boolean) => string | undefined {
  const mounts = readMounts(root.process ?? "/proc/self");
  if (!mounts) {
    // A rename onto one of our own mount points fails, but onto another namespace's it unmounts.
    return () => root.process && "may be a mount point, and the process's mounts cannot be read";
  }
  const prefix = root.process ? root.path.slice(`${root.process}/root`.length) : root.path;
  return (path, replace) => {
    const mount = mountOf(mounts, prefix + path);
    if (replace && mount?.point === prefix + path) return MOUNT_POINT;
    return mount?.isReadOnly ? READ_ONLY : undefined;
  };
}
