// The small changes to files that other steps are made of.

import { isOwnDirectory, probeFile } from "../../detect/zone_file.ts";
import { LOCALTIME } from "../../platforms/_name_formats.ts";
import { listDirectory } from "../../system/files.ts";
import { isInside } from "../../system/path.ts";
import { resolve } from "../../system/resolve.ts";
import { shellQuote } from "../../system/text.ts";
import { changeFiles, type Stage } from "../stage.ts";
import type { Move, StepOf } from "../step.ts";

/** Removes a file, a link or an empty directory. */
export function remove(stage: Stage, step: Move["step"], path: string, summary = ""): Stage {
  const { system } = stage.survey;
  const isDirectory = isOwnDirectory(probeFile(system, path));
  const isOccupied = isDirectory && listDirectory(system, path).length > 0;
  return changeFiles(stage, {
    step,
    summary: isOccupied ? "move it away" : summary,
    changes: [{ action: "remove", path }],
    commands: [`${isDirectory ? "rmdir" : "rm -f"} ${shellQuote(path)}`],
    obstacle: isOccupied ? `${path} is a directory with files in it` : undefined,
  });
}

/** Where a file of `/etc` is changed: at its path, unless it links into the writable directory. */
export function writablePath({ survey }: Stage, path: string): string {
  const { writable } = survey.conventions;
  if (!writable) return path;
  const { links, path: end } = resolve(survey.system, path);
  return [...links.map((link) => link.path), end].find((hop) => isInside(hop, writable)) ?? path;
}

/** Opening one of these gives nothing away. */
export function isPublicPlace(path: string): boolean {
  return [LOCALTIME, "/etc", "/usr", "/usr/share"].includes(path);
}

export function open(stage: Stage, step: StepOf<"open">): Stage {
  const { path } = step;
  const entry = stage.survey.system.entry(path);
  if (!entry || entry.type === "link") return stage;
  const isFile = entry.type === "file";
  const mode = (entry.mode ?? 0) | (isFile ? 0o044 : 0o055);
  if (mode === entry.mode) return stage;
  const isLeft = stage.means.isRepair && !isPublicPlace(path);
  return changeFiles(stage, {
    step,
    summary: `let all users read ${path}`,
    changes: [{ action: "chmod", path, mode }],
    commands: [`chmod a+${isFile ? "r" : "rx"} ${shellQuote(path)}`],
    obstacle: isLeft ? `the mode of ${path} is left for a person to change` : undefined,
  });
}
