import { AccessError, ifAllowed, orDenied } from "../system/access_error.ts";
import { memoize, once, remembering } from "../system/remember.ts";
import type { System } from "../system/types.ts";
import { bundled, bundledCanonical, isBundledName } from "../tzdb/bundled.ts";
import { modernName } from "../tzdb/legacy.ts";
import { followLinks, type ZoneSource } from "../tzdb/source.ts";
import { TREE_DIRECTORIES, ZoneTree } from "../tzdb/tree.ts";
import { androidZones, packedClock } from "./android.ts";
import type { Clock } from "./clock.ts";
import { defaultTree, LOCALTIME } from "./conventions.ts";
import { glibcClock } from "./glibc.ts";
import { muslClock } from "./musl.ts";
import { type NameFile, nameFilePaths, readNameFile } from "./name_files.ts";
import { identifyPlatform, type Platform } from "./platform.ts";
import { MAX_TZ_LENGTH, platformSetting, type Setting } from "./setting.ts";
import { judge, type Verdict } from "./verdict.ts";
import { probeFile, type ZoneFile } from "./zone_file.ts";

/**
 * One look at a system. Each fact is read when it is first asked for and then kept, so a healthy
 * host costs a handful of system calls. A fact that was denied throws an `AccessError`.
 */
export class Survey {
  readonly system: System;
  /** The same system without the memory, for a walk over all of it. */
  readonly uncached: System;
  readonly now: number;
  readonly platform: Platform;
  /** The variable `TZ`. */
  readonly tz: string | undefined;

  constructor(system: System, now: number) {
    this.system = remembering(system);
    this.uncached = system;
    this.now = now;
    // One character past the limit is enough to tell that it was passed.
    this.tz = system.env("TZ")?.slice(0, MAX_TZ_LENGTH + 1);
    this.platform = identifyPlatform(this.system);
  }

  /** `TZDIR`; an empty one counts as unset. */
  readonly tzdir: () => string | undefined = once(() => this.system.env("TZDIR") || undefined);

  readonly localtime: () => ZoneFile = once(() => probeFile(this.system, LOCALTIME));

  readonly treeAt: (directory: string) => ZoneTree = memoize((directory) =>
    new ZoneTree(this.system, directory)
  );

  /** The system's own tree, else the one in `TZDIR`. */
  readonly tree: () => ZoneTree | undefined = once(() => {
    const usual = this.treeAt(defaultTree(this.platform));
    if (usual.holdsZones()) return usual;
    const others = [...TREE_DIRECTORIES, ifAllowed(this.tzdir)].filter((path) =>
      path !== undefined
    );
    return others.map(this.treeAt).find((tree) => ifAllowed(() => tree.holdsZones()));
  });

  /** The tree, or what the platform has in its place. */
  readonly zones: () => ZoneSource | undefined = once(() => {
    if (this.platform.family === "windows") return bundled;
    return this.platform.family === "android" ? androidZones(this.system) : this.tree();
  });

  readonly nameFile: (path: string) => NameFile | undefined = memoize((path) =>
    readNameFile(this.system, path, (name) => this.isKnown(name))
  );

  /** Each name file that exists or was denied, once even where two paths lead to it. */
  readonly nameFiles: () => readonly (NameFile | AccessError)[] = once(() => {
    const seen = new Set<string>();
    return nameFilePaths(this.platform).flatMap((path) => {
      const found = orDenied(() => this.nameFile(path));
      const real = found instanceof AccessError ? path : found?.file.resolved.path;
      if (!found || !real || seen.has(real)) return [];
      seen.add(real);
      return [found];
    });
  });

  /** The name files that could be read and name a known zone. */
  claims(): (NameFile & { zone: string })[] {
    return this.nameFiles().filter((file): file is NameFile & { zone: string } =>
      !(file instanceof AccessError) && file.zone !== undefined
    );
  }

  /** Whether the bundled data or the target's own release has the name. */
  isKnown(name: string): boolean {
    return isBundledName(name) || (ifAllowed(this.tree)?.lists(name) ?? false);
  }

  /**
   * By the target's `Link` lines, since builds differ in what is an alias; else by the bundled
   * ones.
   */
  canonical(name: string): string {
    const tree = ifAllowed(this.tree);
    return tree?.lists(name) ? followLinks(tree.links(), name) : bundledCanonical(name);
  }

  sameZone(a: string, b: string): boolean {
    const [first, second] = [a, b].map((name) => bundledCanonical(modernName(name)));
    return first === second || this.canonical(a) === this.canonical(b);
  }

  /** What a C library makes of a value of `TZ`. A service may bring its own `tzdir`. */
  clock(
    tz: string | undefined,
    libc: Platform["libc"] = this.platform.libc,
    tzdir?: string,
  ): Clock {
    const { family } = this.platform;
    const packed = family === "android" || family === "windows"
      ? packedClock(this.zones(), tz)
      : undefined;
    if (packed) return packed;
    if (libc === "musl") return muslClock(this.system, tz);
    return glibcClock(this.system, tz, () => (tzdir ?? this.tzdir()) || defaultTree(this.platform));
  }

  readonly #platformSetting = once(() => platformSetting(this));

  /** What the C library takes for `TZ`. OpenWrt's takes an empty one for unset. */
  setting(): Setting | undefined {
    const isSet = this.tz !== undefined && (this.tz !== "" || this.platform.family !== "openwrt");
    return isSet ? { value: this.tz!, source: "TZ" } : this.#platformSetting();
  }

  /** The zone of a process that has no `TZ`. */
  readonly systemZone: () => Verdict = once(() => judge(this, this.#platformSetting()));

  /** The zone of a process with the target's environment. */
  readonly effective: () => Verdict = once(() => {
    const setting = this.setting();
    return setting?.source === "TZ" ? judge(this, setting) : this.systemZone();
  });
}
