// The one place that knows Deno from Bun and Node.

import { needsFlag } from "./access_error.ts";
import { denoRuntime } from "./runtime_deno.ts";
import { nodeRuntime } from "./runtime_node.ts";
import type { Entry, Listed } from "./types.ts";

export type Permission = "read" | "write" | "env" | "net" | "run";
export type Stream = "stdout" | "stderr";

export interface Runtime {
  readonly name: "deno" | "bun" | "node";
  /** `linux`, `darwin`, `windows`, `android` and so on. */
  readonly os: string;
  /** Whether this is a self-contained executable, whose runtime serves no other program. */
  readonly isCompiled: boolean;
  args(): readonly string[];
  /** Whether Deno would allow it without asking. Elsewhere always true. */
  allows(permission: Permission, subject?: string): boolean;
  env(name: string): string | undefined;
  cwd(): string;
  stat(path: string, follow: boolean): Entry;
  read(path: string): Uint8Array;
  readPart(path: string, offset: number, length: number): Uint8Array;
  list(path: string): Listed[];
  /** What a command prints. */
  output(command: string, args: string[]): string;
  /** Returns how many bytes were taken. */
  write(stream: Stream, bytes: Uint8Array): number;
  isTerminal(stream: Stream): boolean;
  noColor(): boolean;
  setExitCode(code: number): void;
}

let chosen: Runtime | undefined;

/** Chosen on first use, so that importing this module touches nothing. */
export function runtime(): Runtime {
  return chosen ??= denoRuntime() ?? nodeRuntime();
}

const ACTIONS = {
  read: "read",
  write: "write",
  env: "read the variable",
  net: "connect to",
  run: "run",
};

/**
 * Throws an `AccessError` where Deno would prompt or refuse. `scope` is what the flag should name.
 */
export function requirePermission(permission: Permission, subject: string, scope = subject): void {
  if (runtime().allows(permission, subject)) return;
  throw needsFlag(ACTIONS[permission], subject, `--allow-${permission}=${scope}`);
}

/** A variable of this process. */
export function processEnv(name: string): string | undefined {
  requirePermission("env", name, name.startsWith("TZ") ? "TZ,TZDIR" : name);
  return runtime().env(name);
}
