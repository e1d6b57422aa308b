// Files that state the zone's name. Most C libraries ignore them, but other programs do not.

import {
  decodeText,
  lastValue,
  type Located,
  shellValue,
  splitLines,
  type Text,
} from "../system/text.ts";
import type { System } from "../system/types.ts";
import { isBundledName } from "../tzdb/bundled.ts";
import { stripWrapping, tidyName, withoutVariant } from "../tzdb/names.ts";
import { TIMEZONE } from "./conventions.ts";
import type { Platform } from "./platform.ts";
import { probeFile, type ZoneFile } from "./zone_file.ts";

/** A name file that exists. */
export interface NameFile {
  /** Its usual path. */
  readonly path: string;
  /** The name is all that the file holds. */
  readonly isPlain: boolean;
  /** What is at that path. */
  readonly file: ZoneFile;
  /** The contents, unless they are binary. */
  readonly text?: Text;
  /** The setting as written. */
  readonly setting?: Located;
  /** The known zone that it names, read generously. */
  readonly zone?: string;
}

export const UCI_SYSTEM = "/etc/config/system";

type Finder = (text: string) => Located | undefined;

function firstLine(text: string): Located | undefined {
  const value = splitLines(text).map((line) => line.trim()).find((line) =>
    line && !line.startsWith("#")
  );
  return value === undefined ? undefined : { value, index: text.indexOf(value) };
}

export function uciOption(text: string, name: string): Located | undefined {
  return lastValue(text, `^[ \\t]*option[ \\t]+['"]?${name}['"]?[ \\t]+`);
}

const clockZone: Finder = (text) => shellValue(text, "ZONE|TIMEZONE");
const tzVariable: Finder = (text) => shellValue(text, "TZ");

const FORMATS: ReadonlyMap<string, Finder> = new Map([
  [TIMEZONE, firstLine],
  ["/etc/sysconfig/clock", clockZone],
  ["/etc/conf.d/clock", clockZone],
  ["/var/db/zoneinfo", firstLine],
  ["/etc/default/init", tzVariable],
  ["/etc/TIMEZONE", tzVariable],
  ["/etc/TZ", firstLine],
  [UCI_SYSTEM, (text) => uciOption(text, "zonename")],
  ["/etc/environment", tzVariable],
]);

/** In the order of detection. */
export function nameFilePaths({ family }: Platform): string[] {
  return [...FORMATS.keys()].filter((path) => {
    // Elsewhere this one sets TZ for logins only, and on illumos the other has another format.
    if (path === "/etc/environment") return family === "aix";
    return path !== TIMEZONE || family !== "illumos";
  });
}

function zoneIn(value: string, isKnown: (name: string) => boolean): string | undefined {
  if (isBundledName(value)) return value;
  const bare = withoutVariant(stripWrapping(value));
  return bare === "" ? undefined : tidyName(bare) ?? (isKnown(bare) ? bare : undefined);
}

/** `isKnown` may accept names beyond the bundled ones. */
export function readNameFile(
  system: System,
  path: string,
  isKnown: (name: string) => boolean,
): NameFile | undefined {
  const file = probeFile(system, path);
  if (file.state === "missing" || file.state === "dangling") return undefined;
  const find = FORMATS.get(path)!;
  const decoded = file.bytes && decodeText(file.bytes);
  const text = decoded?.text.includes("\0") ? undefined : decoded;
  const setting = text && find(text.text);
  const zone = setting ? zoneIn(setting.value, isKnown) : undefined;
  return { path, isPlain: find === firstLine, file, text, setting, zone };
}
