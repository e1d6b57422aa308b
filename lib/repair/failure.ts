// Why a write was refused, in words that say what to do.

import { lstatSync, statSync } from "node:fs";
import { errorCode, errorState } from "../system/access_error.ts";
import { dirname } from "../system/path.ts";
import { runtime } from "../system/runtime.ts";
import { shellQuote } from "../system/text.ts";
import { runProgram } from "../system/own_programs.ts";
import { exists } from "./writer.ts";

const FREEZING_FLAGS = { i: "immutable", a: "append-only" };

/** Asks `lsattr` whether even root cannot change a path on this machine, or cannot replace it. */
export function frozenState(path: string, replace: boolean): string | undefined {
  for (const place of replace ? [path, dirname(path)] : [path]) {
    if (!exists(place) || lstatSync(place).isSymbolicLink()) continue;
    const flags = runProgram("lsattr", ["-d", place])?.out.split(" ")[0] ?? "";
    for (const [flag, state] of Object.entries(FREEZING_FLAGS)) {
      if (!flags.includes(flag)) continue;
      const subject = place === path ? "it" : "its folder";
      return `${subject} is ${state}; lift that with chattr -${flag} ${shellQuote(place)}`;
    }
  }
  return undefined;
}

/** `undefined` without `/proc`, or without Deno's `-A`. */
function isRoot(): boolean | undefined {
  if (!runtime().allows("read", "/proc")) return undefined;
  try {
    return statSync("/proc/self").uid === 0;
  } catch {
    return undefined;
  }
}

export function failureState(cause: unknown): string {
  const code = errorCode(cause);
  const state = errorState(cause);
  if (code !== "EACCES" && code !== "EPERM") return state;
  const asRoot = isRoot();
  if (code === "EACCES") return asRoot ? `${state}, even to root` : `${state}; run it with sudo`;
  if (asRoot === false) return `${state}; run it with sudo`;
  const other = asRoot ? "root lacks a capability here" : "it belongs to another user";
  return `${state}; it or its folder is immutable (see lsattr), or ${other}`;
}
