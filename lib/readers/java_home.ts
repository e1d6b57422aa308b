// One installation of Java, examined without running it.

import { TIMEZONE } from "../detect/conventions.ts";
import { glob, MAX_FILE_SIZE, readFile, stat } from "../system/files.ts";
import { join } from "../system/path.ts";
import { once } from "../system/remember.ts";
import { readText, shellValue } from "../system/text.ts";
import type { System } from "../system/types.ts";
import { latin1 } from "../tzif/decode.ts";
import { type JavaRules, parseJavaRules } from "./java_rules.ts";

export interface JavaHome {
  /** Where its `tzdb.dat` is, if it has one. */
  readonly rulesPath: string | undefined;
  /** False if only the rules were found. */
  readonly isRunnable: boolean;
  /** Whether it reads `/etc/timezone`. */
  isLegacy(): boolean;
  /** The feature release, such as 17; `NaN` if unknown. */
  version(): number;
  rules(): JavaRules | SyntaxError | undefined;
}

/** Java 8 has one more level, `jre/`, and keeps its libraries under the processor's name. */
function findLibrary(system: System, home: string): string | undefined {
  for (const pattern of ["lib/libjava.so", "jre/lib/*/libjava.so", "lib/*/libjava.so"]) {
    const [path] = glob(system, join(home, pattern));
    if (path) return path;
  }
  return undefined;
}

/**
 * Looks only where the path's rarest letter stands, which is far quicker than decoding the library.
 */
function mentionsTimezone(bytes: Uint8Array): boolean {
  const lead = TIMEZONE.indexOf("z");
  for (let at = bytes.indexOf(0x7a, lead); at >= 0; at = bytes.indexOf(0x7a, at + 1)) {
    if (
      bytes[at - lead] === 0x2f &&
      latin1(bytes, at - lead, at - lead + TIMEZONE.length) === TIMEZONE
    ) return true;
  }
  return false;
}

export function readJavaRules(system: System, path: string): JavaRules | SyntaxError {
  try {
    return parseJavaRules(readFile(system, path) ?? new Uint8Array());
  } catch (error) {
    if (error instanceof SyntaxError) return error;
    throw error;
  }
}

export function javaHome(system: System, home: string, hasLauncher: boolean): JavaHome | undefined {
  const rulesPath = ["lib/tzdb.dat", "jre/lib/tzdb.dat"].map((path) => join(home, path))
    .find((path) => stat(system, path));
  const library = findLibrary(system, home);
  const isRunnable = hasLauncher || library !== undefined ||
    stat(system, join(home, "bin/java")) !== undefined;
  if (!isRunnable && !rulesPath) return undefined;
  return {
    rulesPath,
    isRunnable,
    isLegacy: once(() => {
      const bytes = library && readFile(system, library, 16 * MAX_FILE_SIZE);
      return bytes ? mentionsTimezone(bytes) : false;
    }),
    version: once(() => {
      const release = readText(system, join(home, "release")) ?? "";
      return parseInt(shellValue(release, "JAVA_VERSION")?.value.replace(/^1\./, "") ?? "");
    }),
    rules: once(() => rulesPath === undefined ? undefined : readJavaRules(system, rulesPath)),
  };
}
