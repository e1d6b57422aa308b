// The changes to files that put a zone in place.

import { LOCALTIME } from "../detect/conventions.ts";
import type { NameFile } from "../detect/name_files.ts";
import { isNameOf } from "../detect/verdict.ts";
import { closedToOthers, firstTarget, isOwnDirectory, type ZoneFile } from "../detect/zone_file.ts";
import { AccessError } from "../system/access_error.ts";
import { listDirectory, sameBytes } from "../system/files.ts";
import type { Visit } from "../system/resolve.ts";
import { encodeText } from "../system/text.ts";
import { ZoneNotFoundError } from "../tzdb/database.ts";
import { nameInTree } from "../tzdb/names.ts";
import type { Facts, Proposal } from "./check.ts";
import { chooseGoal, type Installed, installedZone } from "./goal.ts";

export function decline(reason: string): Proposal {
  return { action: "decline", reason };
}

/** `change`, unless a directory with files in it is in the way. */
function unlessOccupied({ system }: Facts, file: ZoneFile, change: Proposal): Proposal {
  const isOccupied = isOwnDirectory(file) && listDirectory(system, file.path).length > 0;
  return isOccupied
    ? decline(`${file.path} is a directory with files in it; move it away first`)
    : change;
}

/** Opens a closed place to other users, if it is one that is open on any sound system. */
export function proposeOpening({ path, entry }: Visit): Proposal {
  if (!isPublicPlace(path)) return decline(`the mode of ${path} is left for a person to change`);
  return {
    action: "chmod",
    path,
    mode: (entry.mode ?? 0) | (entry.type === "file" ? 0o044 : 0o055),
  };
}

/** Opening one of these gives nothing away. */
export function isPublicPlace(path: string): boolean {
  return [LOCALTIME, "/etc", "/usr", "/usr/share"].includes(path);
}

/** A closed `/etc` may have been hidden behind the fault that is being mended. */
function relink(facts: Facts, goal: Installed): Proposal[] {
  const changes = replaceLocaltime(facts, goal);
  const closed = closedToOthers(facts.survey.localtime().resolved).filter(({ path }) =>
    path === "/etc"
  );
  return changes.some(({ action }) => action !== "decline")
    ? [...closed.map(proposeOpening), ...changes]
    : changes;
}

function replaceLocaltime(facts: Facts, goal: Installed): Proposal[] {
  const file = facts.survey.localtime();
  const before = firstTarget(file);
  if (facts.survey.conventions.localtime === "copy" && before === undefined) {
    const isDone = file.bytes && sameBytes(file.bytes, goal.bytes);
    return isDone
      ? []
      : [unlessOccupied(facts, file, { action: "write", path: LOCALTIME, bytes: goal.bytes })];
  }
  const target = before?.startsWith("../usr/share/zoneinfo/") ? `..${goal.path}` : goal.path;
  // On Ubuntu Core, /etc/localtime is a fixed link to the one that may be changed.
  const writable = file.resolved.links.find(({ path }) => path === "/etc/writable/localtime");
  const own = facts.platform.family === "ubuntu-core" ? writable : undefined;
  const [path, current] = own ? [own.path, own.entry.target] : [LOCALTIME, before];
  return current === target ? [] : [unlessOccupied(facts, file, { action: "link", path, target })];
}

/** Puts `/etc/localtime` right, if the zone is beyond doubt and its file is sound. */
export function proposeRelink(facts: Facts): Proposal[] {
  if (facts.survey.conventions.ownSetting) {
    return [decline("this platform does not take its zone from /etc/localtime")];
  }
  const goal = chooseGoal(facts);
  return "blocked" in goal ? [decline(goal.blocked)] : relink(facts, goal);
}

/** Where a file has other settings, only the value changes, and the encoding is kept. */
function rewrite(
  facts: Facts,
  { path, file, isPlain, text, setting }: NameFile,
  name: string,
): Proposal {
  if (isOwnDirectory(file)) return unlessOccupied(facts, file, { action: "remove", path });
  if (isPlain) return { action: "write", path, bytes: new TextEncoder().encode(`${name}\n`) };
  if (!text || !setting || nameInTree(file.resolved.path)) {
    return decline(`${path} has no zone setting to change`);
  }
  const edited = text.text.slice(0, setting.index) + name +
    text.text.slice(setting.index + setting.value.length);
  return { action: "write", path, bytes: encodeText({ ...text, text: edited }) };
}

/** Brings a name file into line with the system's zone, or makes that file's zone the system's. */
export function proposeAgreement(facts: Facts, nameFile: NameFile): Proposal[] {
  const verdict = facts.survey.systemZone();
  const { zone, file } = nameFile;
  if (isOwnDirectory(file)) return [rewrite(facts, nameFile, "")];
  if (verdict.outcome === "file" && verdict.name !== null && !verdict.overwrite) {
    return [
      rewrite(facts, nameFile, zone && isNameOf(facts.survey, verdict, zone) ? zone : verdict.name),
    ];
  }
  const linking = proposeRelink(facts);
  const goal = chooseGoal(facts);
  const name = zone ??
    ("blocked" in goal || linking[0]?.action === "decline" ? undefined : goal.name);
  const rewritten = name === undefined ? undefined : rewrite(facts, nameFile, name);
  const isSame = rewritten?.action === "write" && file.bytes &&
    sameBytes(rewritten.bytes, file.bytes);
  return rewritten && !isSame ? [...linking, rewritten] : linking;
}

/** Everything that makes `name` the system's zone. Throws if it is no zone at all. */
export function proposeZone(facts: Facts, name: string): Proposal[] {
  const { survey } = facts;
  if (!survey.isKnown(name)) throw new ZoneNotFoundError(name);
  const goal = installedZone(facts, name);
  if ("blocked" in goal) return [decline(goal.blocked)];
  const files = survey.nameFiles().flatMap((file) => file instanceof AccessError ? [] : [file]);
  const line = new TextEncoder().encode(`${goal.name}\n`);
  const isStale = ({ isPlain, path, setting, file, zone }: NameFile) => {
    // /etc/TZ usually holds a rule, which a name cannot replace.
    if (path === "/etc/TZ" && !zone) return false;
    if (isPlain) return !file.bytes || !sameBytes(file.bytes, line);
    return setting !== undefined && setting.value !== "localtime" && setting.value !== goal.name;
  };
  const linking = survey.conventions.ownSetting && survey.systemZone().setting
    ? []
    : relink(facts, goal);
  return [...linking, ...files.filter(isStale).map((file) => rewrite(facts, file, goal.name))];
}
