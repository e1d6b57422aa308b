// Turns proposals into steps at real paths, and sets aside those that must not be taken.

import { realpathSync } from "node:fs";
import { LOCALTIME } from "../detect/conventions.ts";
import type { Change, Facts, Proposal } from "../doctor/check.ts";
import { basename, dirname, join } from "../system/path.ts";
import { resolve } from "../system/resolve.ts";
import type { Entry, System } from "../system/types.ts";
import { nameInTree } from "../tzdb/names.ts";
import { mountObstacle, readMounts } from "./mounts.ts";

export interface Step {
  readonly change: Change;
  /** The path inside the target with no link among its parents. */
  readonly path: string;
  /** What is there now. */
  readonly entry: Entry | undefined;
  /** The regular file whose owner and mode a new file takes over. */
  readonly model: string | undefined;
}

export interface Plan {
  readonly steps: readonly Step[];
  readonly declined: readonly string[];
}

const OWN_TOOLS: Readonly<Record<string, string>> = {
  nixos: "NixOS builds /etc from its configuration; set time.timeZone there",
  macos: "macOS manages the zone itself; use systemsetup -settimezone",
  openwrt: "OpenWrt writes these files at boot; use uci",
  android: "Android keeps the zone in a system property; use its settings",
  windows: "Windows keeps the zone in its registry; use tzutil",
};

/**
 * Modes come first, since they can fail on ownership alone. Of two changes to a path, the later
 * kind wins.
 */
const ORDER = ["chmod", "link", "write", "remove"];

/** Why nothing on this system may be changed, if that is so. */
export function refusal({ system, platform }: Facts): string | undefined {
  if (system.kind === "image") {
    return "an image is changed by building it again; use the Dockerfile lines of the findings";
  }
  return OWN_TOOLS[platform.family];
}

/** Where a directory is or would be, inside the system, with no link on the way. */
export function realDirectory(system: System, path: string): string | undefined {
  // A missing name followed by ".." can lead back onto a link, so one pass is not enough.
  for (let pass = 0; pass < 40; pass++) {
    const { path: next, loops } = resolve(system, path);
    if (loops) break;
    if (next === path) return nameInTree(join(path, "file")) ? undefined : path;
    path = next;
  }
  return undefined;
}

/** The path on this machine. */
export function onDisk(system: System, path: string): string {
  return realpathSync(system.root!).replace(/\/$/, "") + path;
}

function toStep(system: System, change: Change): Step | string {
  const parent = realDirectory(system, dirname(change.path));
  if (parent === undefined) {
    return `${change.path} lies in the zoneinfo tree or behind a loop of links`;
  }
  const path = join(parent, basename(change.path));
  const followed = resolve(system, path);
  const hasModel = followed.entry?.type === "file" && !nameInTree(followed.path);
  return { change, path, entry: system.entry(path), model: hasModel ? followed.path : undefined };
}

/** With `allOrNothing`, one obstacle stops every step: half a change of zone is worse than none. */
export function makePlan(
  { system }: Facts,
  proposals: readonly Proposal[],
  allOrNothing: boolean,
): Plan {
  const declined = new Set(
    proposals.flatMap((proposal) => proposal.action === "decline" ? [proposal.reason] : []),
  );
  const changes = proposals.filter((proposal) => proposal.action !== "decline")
    .sort((a, b) => ORDER.indexOf(a.action) - ORDER.indexOf(b.action));
  // The clock's own file goes before the names, so that a second run finishes towards the same
  // zone.
  const isName = ({ action, path }: Change) =>
    Number(action !== "chmod" && action !== "link" && path !== LOCALTIME);
  const chosen = [...new Map(changes.map((change) => [change.path, change])).values()].sort((
    a,
    b,
  ) => isName(a) - isName(b));

  const mounts = system.root !== undefined && chosen.length > 0 ? readMounts() : [];
  const steps = chosen.flatMap((change) => {
    const step = toStep(system, change);
    const obstacle = typeof step !== "string" && mounts.length > 0 &&
      mountObstacle(mounts, onDisk(system, step.path));
    if (typeof step !== "string" && !obstacle) return [step];
    declined.add(typeof step === "string" ? step : `${change.path} ${obstacle}`);
    return [];
  });
  return { steps: allOrNothing && declined.size > 0 ? [] : steps, declined: [...declined] };
}
