// Finds runtimes and their copies of the tz rules, without running anything from the target.

import type { Survey } from "../detect/survey.ts";
import { AccessError, ifAllowed, orDenied } from "../system/access_error.ts";
import { glob, stat } from "../system/files.ts";
import { basename, dirname, join } from "../system/path.ts";
import { memoize, once } from "../system/remember.ts";
import { resolve } from "../system/resolve.ts";
import { type JavaHome, javaHome } from "./java_home.ts";

const USUAL_PATH = ["/usr/local/bin", "/usr/bin", "/bin"];
const JAVA_HOMES = [
  "/usr/lib/jvm/*",
  "/usr/lib64/jvm/*",
  "/usr/java/*",
  "/usr/local/openjdk*",
  "/opt/java/*",
  "/opt/java",
  "/opt/*jdk*",
  "/opt/*jre*",
  "/opt/*/jdk",
  "/opt/*/jre",
  "/Library/Java/JavaVirtualMachines/*/Contents/Home",
];
const PYTHON_PREFIXES = ["/usr", "/usr/local", "/opt/*", "/venv", "/app/.venv", "/app/venv"];
const NODE_MODULES = [
  "/usr/lib",
  "/usr/local/lib",
  "/app",
  "/usr/src/app",
  "/opt/*",
  "/srv/*",
  "/var/www/*",
];

/** The names that a search of the whole system looks for. */
const SOUGHT = ["tzdb.dat", "libjava.so", "tzdata", "pytz", "tzlocal", "moment-timezone"];
/** Kernel file systems, and the stores in which other systems' files lie. */
const NOT_SEARCHED =
  /^\/(?:proc|sys|dev|run|var\/lib\/(?:docker|containerd|containers|machines|lxc|lxd))$/;

/**
 * What is installed on a system. A method throws an `AccessError` if the main places are denied.
 */
export class Inventory {
  /** The places of a thorough search that were denied. */
  readonly denied: AccessError[] = [];
  readonly #survey: Survey;
  readonly #isThorough: boolean;

  /** A system in memory is always searched whole, and a disk only if `deep` is set. */
  constructor(survey: Survey, deep: boolean, earlier?: Inventory) {
    this.#survey = earlier ? earlier.#survey : survey;
    this.#isThorough = deep || survey.system.root === undefined;
  }

  /**
   * Deno's refusal hides a whole kind of place, so it is passed on; a closed directory is noted.
   */
  #glob(patterns: readonly string[]): string[] {
    return patterns.flatMap((pattern) => {
      const found = orDenied(() => glob(this.#survey.system, pattern));
      if (!(found instanceof AccessError)) return found;
      if (found.flag) throw found;
      this.denied.push(found);
      return [];
    });
  }

  #distinct(paths: readonly string[]): string[] {
    const real = paths.map((path) =>
      ifAllowed(() => resolve(this.#survey.system, path).path) ?? path
    );
    return [...new Set(real)];
  }

  /** Links are not followed, so each file is seen once. */
  readonly #searched = once(() => {
    const found: string[] = [];
    const pending = this.#isThorough ? ["/"] : [];
    while (pending.length > 0) {
      const directory = pending.pop()!;
      const listing = orDenied(() => this.#survey.uncached.list(directory));
      if (listing instanceof AccessError) this.denied.push(listing);
      for (const { name, type } of listing instanceof AccessError ? [] : listing) {
        const path = join(directory, name);
        if (SOUGHT.includes(name)) found.push(path);
        if (type === "directory" && !NOT_SEARCHED.test(path)) pending.push(path);
      }
    }
    return found.sort();
  });

  #named(name: string): string[] {
    return this.#searched().filter((path) => basename(path) === name);
  }

  readonly #path = once(() => {
    const own = this.#survey.system.env("PATH")?.split(":").filter((path) =>
      /^\/[^*?]*$/.test(path)
    ) ?? [];
    return [...new Set([...own.slice(0, 200), ...USUAL_PATH])];
  });

  #programs(name: string, ...elsewhere: string[]): string[] {
    return this.#glob([...this.#path().map((directory) => join(directory, name)), ...elsewhere])
      .filter((path) => ifAllowed(() => stat(this.#survey.system, path))?.type === "file");
  }

  /** Whether a program is on the target's `PATH`, in a usual directory or at one of `elsewhere`. */
  hasProgram(name: string, ...elsewhere: string[]): boolean {
    return this.#programs(name, ...elsewhere).length > 0;
  }

  readonly javaHomes: () => JavaHome[] = once(() => {
    const { system } = this.#survey;
    const usual = this.#glob(JAVA_HOMES);
    const launched = this.#distinct(this.#programs("java")).map((path) => dirname(dirname(path)));
    const libraries = [...this.#named("tzdb.dat"), ...this.#named("libjava.so")];
    const searched = libraries.flatMap((path) => /^(.*)\/lib\//.exec(path)?.[1] ?? []);
    const declared = this.#glob(
      [system.env("JAVA_HOME") ?? ""].filter((path) => path.startsWith("/")),
    );
    // A launcher outside any home, such as a script in /usr/bin, counts only if no home is found.
    const homes = (paths: string[], hasLauncher: boolean) =>
      this.#distinct(paths).flatMap((path) =>
        ifAllowed(() => javaHome(system, path, hasLauncher)) ?? []
      );
    const found = homes([
      ...declared,
      ...launched.filter((path) => !/^\/(?:usr|usr\/local)?$/.test(path)),
      ...usual,
      ...searched,
    ], false);
    return found.some(({ isRunnable }) => isRunnable)
      ? found
      : [...found, ...homes(launched, true)];
  });

  /** Each `tzdb.dat` that a thorough search found, whether or not it is in a Java home. */
  javaRuleFiles(): string[] {
    return this.#named("tzdb.dat");
  }

  readonly #pythonSites = once(() => {
    const prefixes = [...PYTHON_PREFIXES, ...this.#path().map(dirname)];
    return this.#distinct(
      this.#glob([...new Set(prefixes)].map((prefix) => join(prefix, "lib*/python3*/*-packages"))),
    );
  });

  /** The directories of a Python package. */
  readonly pythonPackages: (name: string) => string[] = memoize((name) => {
    const isPackage = (path: string) =>
      /-packages$/.test(dirname(path)) || this.#glob([join(path, "__init__.py")]).length > 0;
    return this.#distinct([
      ...this.#glob(this.#pythonSites().map((site) => join(site, name))),
      ...this.#named(name).filter(isPackage),
    ]);
  });

  /** The directories of an npm package. */
  nodePackages(name: string): string[] {
    const usual = [...NODE_MODULES.map((parent) => `${parent}/node_modules`), "/usr/share/nodejs"];
    return this.#distinct([
      ...this.#glob(usual.map((parent) => join(parent, name))),
      ...this.#named(name),
    ]);
  }
}
