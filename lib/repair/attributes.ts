// Extended attributes, among them the SELinux label. No runtime has a call for them.

import { lstatSync } from "node:fs";
import { type Outcome, runProgram, whyNotRun } from "../system/own_programs.ts";

const LABEL = /^[^\s:]+:[^\s:]+:\S+$/;
/** A file's ACL, and what vouches for the old contents. */
const NOT_CARRIED = /^(?:system\.|security\.(?:ima|evm|capability)$)/;

export class LabelError extends Error {}

/** The end of the complaint; its start names a temporary file. */
function failureOf(program: string, { complaint }: Outcome): string {
  return `${program} failed (${complaint.split(": ").at(-1) || "it gave no reason"})`;
}

/** GNU's `stat` prints "?" where there is no label. */
function printedLabel(path: string): string | undefined {
  return runProgram("stat", ["-c", "%C", path])?.out.trim();
}

function whyLabelIsUnseen(path: string): string | undefined {
  const label = printedLabel(path);
  if (label === undefined) return whyNotRun("stat");
  return label === "?" || LABEL.test(label) ? undefined : "this machine's stat shows no labels";
}

/** Throws if there is a label that cannot be set: with another, services are denied the file. */
export function copyLabel(from: string, to: string): void {
  const label = printedLabel(from) ?? "";
  if (!LABEL.test(label) || label === printedLabel(to)) return;
  const outcome = runProgram("chcon", ["-h", "--", label, to]);
  if (outcome?.code === 0) return;
  const cause = outcome ? failureOf("chcon", outcome) : whyNotRun("chcon");
  throw new LabelError(`its SELinux label ${label} cannot be kept: ${cause}`);
}

/** GNU's `cp` does this for regular files only, and takes the ACL along with the mode. */
function copyBetweenFiles(from: string, to: string): string | undefined {
  const outcome = runProgram("cp", ["--attributes-only", "--preserve=mode,xattr", from, to]);
  if (!outcome) return whyNotRun("cp");
  return outcome.code === 0 ? undefined : failureOf("cp", outcome);
}

function copyOneByOne(from: string, to: string): string | undefined {
  const listing = runProgram("getfattr", ["-h", "-d", "-m", "-", "-e", "hex", from]);
  // Few machines have getfattr, and a link seldom has more than the label, which `stat` shows.
  if (!listing) return whyLabelIsUnseen(from);
  const refused: string[] = [];
  for (const [, name = "", value = ""] of listing.out.matchAll(/^(\w[^=\n]*)=(0x\w*)$/gm)) {
    if (NOT_CARRIED.test(name)) continue;
    const outcome = runProgram("setfattr", ["-h", "-n", name, "-v", value, to]);
    if (outcome?.code !== 0) refused.push(name);
  }
  return refused.length > 0 ? `${refused.join(", ")} cannot be set on its successor` : undefined;
}

/** Returns why some may have been left behind, if that is so. Both paths are absolute. */
export function copyAttributes(from: string, to: string): string | undefined {
  const areFiles = lstatSync(from).isFile() && lstatSync(to).isFile();
  return areFiles ? copyBetweenFiles(from, to) : copyOneByOne(from, to);
}
