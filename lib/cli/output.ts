// Reports go to stdout or to --output, and all else to stderr.

import { joinLines, visible } from "../report/terminal.ts";
import { AccessError, errorCode, errorState } from "../system/access_error.ts";
import { requirePermission, runtime, type Stream } from "../system/runtime.ts";
import type { Arguments } from "./arguments.ts";

export function print(stream: Stream, text: string): void {
  let bytes = new TextEncoder().encode(text);
  while (bytes.length > 0) {
    try {
      bytes = bytes.subarray(runtime().write(stream, bytes));
    } catch (error) {
      // A reader such as `head` may leave early, and a full pipe may be non-blocking.
      if (errorCode(error) === "EPIPE") return;
      if (errorCode(error) !== "EAGAIN") throw error;
    }
  }
}

/** One line on stderr. */
export function complain(message: string): void {
  print("stderr", joinLines([`tz-doctor: ${visible(message)}`]));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function usesColour(args: Arguments): boolean {
  return !args.has("output") && runtime().isTerminal("stdout") && !runtime().noColor();
}

export async function deliver(args: Arguments, report: string): Promise<void> {
  const path = args.get("output");
  if (path === undefined || path === "-") return print("stdout", report);
  requirePermission("write", path);
  const { writeFileSync } = await import("node:fs");
  try {
    writeFileSync(path, report);
  } catch (cause) {
    throw new AccessError("write", path, errorState(cause), { cause });
  }
}
