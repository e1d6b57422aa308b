import { AccessError, orDenied } from "../system/access_error.ts";
import { readFile } from "../system/files.ts";
import { decodeText } from "../system/text.ts";
import type { System } from "../system/types.ts";
import type { ServiceItem } from "./types.ts";

/** The items of `gather`; whatever stops it is listed as skipped. */
export function guarded(gather: () => Iterable<ServiceItem>): ServiceItem[] {
  const items = orDenied(() => [...gather()]);
  return items instanceof AccessError ? [{ skipped: items.message }] : items;
}

/** Empty if there is no such file. A damaged one cannot be checked, and is an `AccessError`. */
export function readConfig(system: System, path: string): string {
  const { text, encoding } = decodeText(readFile(system, path) ?? new Uint8Array());
  if (encoding.startsWith("utf-16")) {
    throw new AccessError(
      "check",
      path,
      "it is in UTF-16, which its own reader does not understand",
    );
  }
  if (text.includes("\0")) throw new AccessError("check", path, "it is not a text file");
  return text;
}

/** For cron and pam_env, which end a line only at a line feed. */
export function readUnixConfig(system: System, path: string): string {
  const text = readConfig(system, path);
  if (/\r[^\r\n]/.test(text) && !text.includes("\n")) {
    throw new AccessError(
      "check",
      path,
      "its lines end in carriage returns, which its own reader does not understand",
    );
  }
  return text;
}
