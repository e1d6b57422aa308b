// One repair of a root at a time. The lock is flock(2) on its directories: that needs no writable
// place, holds across containers, and ends with the process, however that ends.

import fs from "node:fs";
import { AccessError } from "./access_error.ts";
import { runtime } from "./runtime.ts";
import { runProgram } from "./own_programs.ts";

const PATIENCE_MS = 30_000;
const PAUSE_MS = 100;

interface OpenDirectory {
  /** `undefined` if there is no way to lock it. */
  tryLock(): boolean | undefined;
  close(): void;
}

interface DenoFile {
  tryLockSync?(exclusive: true): boolean;
  lockSync(exclusive: true): void;
  close(): void;
}

function openInDeno(file: DenoFile): OpenDirectory {
  return {
    tryLock() {
      if (file.tryLockSync) return file.tryLockSync(true);
      // An older Deno can only wait.
      file.lockSync(true);
      return true;
    },
    close: () => file.close(),
  };
}

function open(path: string): OpenDirectory {
  const deno = Reflect.get(globalThis, "Deno") as { openSync(path: string): DenoFile } | undefined;
  if (deno) return openInDeno(deno.openSync(path));
  const descriptor = fs.openSync(path, "r");
  return {
    tryLock() {
      // The lock belongs to the open directory, so it stays ours when `flock` has ended.
      const outcome = runProgram("flock", ["-n", "0"], descriptor);
      return outcome?.complaint === "" ? outcome.code === 0 : undefined;
    },
    close: () => fs.closeSync(descriptor),
  };
}

/** For a directory that cannot be opened, or a file system without locks. */
function orUndefined<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}

/** Whether the lock was taken. Throws if another process keeps it. */
function waitForLock(directory: OpenDirectory, path: string, patience: number): boolean {
  const deadline = performance.now() + patience;
  do {
    const isLocked = orUndefined(directory.tryLock);
    if (isLocked !== false) return isLocked === true;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
  } while (performance.now() < deadline);
  const state = "another repair, or some other program, holds its lock (nothing was changed)";
  throw new AccessError("repair", path, state);
}

/** Runs `job` with these directories locked, and tells it whether any could be. */
export function withLocks<T>(
  paths: readonly string[],
  job: (isLocked: boolean) => T,
  patience = PATIENCE_MS,
): T {
  const opened: OpenDirectory[] = [];
  try {
    let isLocked = false;
    for (const path of paths.filter((path) => runtime().allows("read", path))) {
      const directory = orUndefined(() => open(path));
      if (!directory) continue;
      opened.push(directory);
      if (waitForLock(directory, path, patience)) isLocked = true;
    }
    return job(isLocked);
  } finally {
    for (const directory of opened) directory.close();
  }
}
