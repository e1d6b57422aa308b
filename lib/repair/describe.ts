// A step as before and after, for people.

import { readFile } from "../system/files.ts";
import { ifAllowed } from "../system/access_error.ts";
import { decodeText, octal, quoted, splitLines } from "../system/text.ts";
import type { System } from "../system/types.ts";
import { hasMagic } from "../tzif/layout.ts";
import type { Step } from "./plan.ts";
import type { PlannedChange } from "./types.ts";

/** Of a longer file, only the line that differs from `other`. */
function contents(bytes: Uint8Array, other: Uint8Array | undefined): string {
  const { text, encoding, hasBom } = decodeText(bytes);
  if (hasMagic(bytes)) return `zone data (${bytes.length} bytes)`;
  if (text.includes("\0")) return `binary data (${bytes.length} bytes)`;
  const [lines, others] = [text, decodeText(other ?? new Uint8Array()).text].map(splitLines);
  const changed = lines!.length > 2 ? lines!.find((line, i) => line !== others![i]) : undefined;
  const form = encoding.startsWith("utf-16")
    ? " in UTF-16"
    : hasBom
    ? " after a byte order mark"
    : "";
  return quoted(changed ?? text) + form;
}

export function describeStep(
  system: System,
  { change, path, entry }: Step,
): Omit<PlannedChange, "applied"> {
  const about = { path: change.path, action: change.action };
  if (change.action === "chmod") {
    return { ...about, before: `mode ${octal(entry?.mode)}`, after: `mode ${octal(change.mode)}` };
  }
  const old = ifAllowed(() => readFile(system, path));
  const fresh = change.action === "write" ? change.bytes : undefined;
  const before = {
    link: () => `link to ${entry?.target}`,
    file: () => old ? contents(old, fresh) : "a file",
    directory: () => "an empty directory",
    special: () => "a special file",
    none: () => "nothing",
  }[entry?.type ?? "none"]();
  const after = change.action === "link"
    ? `link to ${change.target}`
    : fresh
    ? contents(fresh, old)
    : "nothing";
  return { ...about, before, after };
}
