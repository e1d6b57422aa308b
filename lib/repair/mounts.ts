// What the kernel's mount table says of a path on this machine.

import { readFileSync } from "node:fs";
import { isInside } from "../system/path.ts";
import { runtime } from "../system/runtime.ts";

export interface Mount {
  readonly point: string;
  readonly isReadOnly: boolean;
}

export function parseMounts(text: string): Mount[] {
  return text.split("\n").flatMap((line) => {
    const [, , , , point, options = ""] = line.split(" ");
    const flags = `${options},${line.split(" ").at(-1)}`.split(",");
    const unescaped = point?.replace(
      /\\([0-7]{3})/g,
      (_, octal) => String.fromCharCode(parseInt(octal, 8)),
    );
    return unescaped ? [{ point: unescaped, isReadOnly: flags.includes("ro") }] : [];
  });
}

/** Empty without `/proc`, or without Deno's `-A`; the write itself is then what refuses. */
export function readMounts(): Mount[] {
  if (!runtime().allows("read", "/proc")) return [];
  try {
    return parseMounts(readFileSync("/proc/self/mountinfo", "utf8"));
  } catch {
    return [];
  }
}

/** Why a real path cannot be replaced, if it cannot. Later mounts cover earlier ones. */
export function mountObstacle(mounts: readonly Mount[], path: string): string | undefined {
  const covering = mounts.filter(({ point }) => isInside(path, point));
  const mount = covering.findLast(({ point }) =>
    covering.every((other) => other.point.length <= point.length)
  );
  if (mount?.point === path) return MOUNT_POINT;
  return mount?.isReadOnly ? READ_ONLY : undefined;
}

export const MOUNT_POINT = "is a mount point; change it where it is mounted from, or set TZ";
export const READ_ONLY = "is on a read-only file system";
