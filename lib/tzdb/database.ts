import { parseOffset } from "../posix/format.ts";
import { AccessError, ifAllowed, orDenied } from "../system/access_error.ts";
import { hostSystem } from "../system/disk.ts";
import { readFile, stat } from "../system/files.ts";
import { rememberingDirectories } from "../system/remember.ts";
import { quoted } from "../system/text.ts";
import type { System } from "../system/types.ts";
import { Zone } from "../zone/zone.ts";
import { ANDROID_FILES, packedSource } from "./android.ts";
import { bundled } from "./bundled.ts";
import { withoutVariant } from "./names.ts";
import { followLinks, type Place, type ZoneSource } from "./source.ts";
import { didYouMean } from "./spelling.ts";
import { suggestNames } from "./suggest.ts";
import { TREE_DIRECTORIES, ZoneTree } from "./tree.ts";

/** Thrown when no source has a zone of that name. */
export class ZoneNotFoundError extends RangeError {
  /** Always `"ZoneNotFoundError"`. */
  override readonly name = "ZoneNotFoundError";
  /** The name that was asked for. */
  readonly key: string;
  /** Names that may have been meant, best first. */
  readonly suggestions: readonly string[];

  /** Looks for suggestions and puts the best one in the message. */
  constructor(key: string) {
    const suggestions = suggestNames(key).filter((name) => name !== key);
    super(`Cannot find time zone ${quoted(key)}${didYouMean(suggestions)}`);
    this.key = key;
    this.suggestions = suggestions;
  }
}

/** Options of a {@linkcode ZoneDatabase}. */
export interface ZoneDatabaseOptions {
  /**
   * Absolute paths of zoneinfo trees or of Android's packed `tzdata` file, tried in order.
   * Default: `TZDIR`, then the usual places, passing over any that Deno has not been allowed.
   */
  readonly searchPath?: readonly string[];
  /** Whose files the search path names. Default: this host. */
  readonly system?: System;
  /** Whether the bundled data comes last. Default `true`. */
  readonly bundled?: boolean;
}

function checkKey(key: string): void {
  if (typeof key !== "string") throw new TypeError(`Cannot load a time zone: ${key} is not a name`);
  if (/[\\\0]|^[A-Za-z]:/.test(key) || key.split("/").some((part) => /^\.{0,2}$/.test(part))) {
    throw new RangeError(
      `Cannot load time zone ${quoted(key)}: a key must be a plain relative name`,
    );
  }
}

/**
 * Finds zones by name along a search path, and keeps one object for each name.
 *
 * @example Usage
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { ZoneDatabase } from "@tz/doctor";
 * const bundledOnly = new ZoneDatabase({ searchPath: [] });
 * assertEquals(bundledOnly.canonical("US/Eastern"), "America/New_York");
 * assertEquals(bundledOnly.place("Asia/Tokyo")?.countries[0], "JP");
 * ```
 */
export class ZoneDatabase {
  readonly #options: ZoneDatabaseOptions;
  readonly #cache = new Map<string, Zone>();
  #opened: { sources: ZoneSource[]; skipped: string[] } | undefined;

  /** Reads nothing yet. Throws a `RangeError` for a relative entry in the search path. */
  constructor(options: ZoneDatabaseOptions = {}) {
    const relative = options.searchPath?.find((path) => !path.startsWith("/"));
    if (relative !== undefined) {
      throw new RangeError(`Cannot search ${quoted(relative)} for zones: the path is not absolute`);
    }
    this.#options = options;
  }

  #open(): { sources: ZoneSource[]; skipped: string[] } {
    if (this.#opened) return this.#opened;
    const { searchPath, bundled: withBundled = true } = this.#options;
    const system = rememberingDirectories(this.#options.system ?? hostSystem());
    const tzdir = searchPath ? undefined : ifAllowed(() => system.env("TZDIR"));
    const paths = searchPath ??
      [...tzdir?.startsWith("/") ? [tzdir] : [], ...TREE_DIRECTORIES, ...ANDROID_FILES];
    const sources: ZoneSource[] = [];
    const skipped: string[] = [];
    for (const path of paths) {
      const entry = orDenied(() => stat(system, path));
      if (entry instanceof AccessError) {
        if (searchPath || path === tzdir) throw entry;
        skipped.push(path);
      } else if (entry?.type === "directory") sources.push(new ZoneTree(system, path));
      else if (entry?.type === "file") sources.push(packedSource(readFile(system, path)!, path));
    }
    return this.#opened = { sources: withBundled ? [...sources, bundled] : sources, skipped };
  }

  /** The places in use, in order; `"bundled"` stands for the bundled data. */
  get sources(): string[] {
    return this.#open().sources.map(({ location }) => location);
  }

  /** The default places that could not be looked at for want of permission. */
  get skipped(): string[] {
    return [...this.#open().skipped];
  }

  /** The tz release of the first source, if it says. */
  get release(): string | undefined {
    return this.#open().sources[0]?.release();
  }

  /**
   * The zone of a name such as `"Europe/Berlin"`, or of an offset such as `"+05:30"`.
   * With `cache: false` it is read again, and the cache is left alone.
   */
  load(key: string, options?: { readonly cache?: boolean }): Zone {
    if (options?.cache === false) return this.#read(key);
    if (!this.#cache.has(key)) this.#cache.set(key, this.#read(key));
    return this.#cache.get(key)!;
  }

  #read(key: string): Zone {
    checkKey(key);
    if (parseOffset(key) !== undefined) return Zone.fixed(key);
    for (const source of this.#open().sources) {
      const zone = source.zone(key);
      if (zone) return zone;
    }
    throw new ZoneNotFoundError(key);
  }

  /** Forgets the given zones, or everything that was read. */
  clearCache(keys?: Iterable<string>): void {
    for (const key of keys ?? this.#cache.keys()) this.#cache.delete(key);
    if (!keys) this.#opened = undefined;
  }

  /**
   * Every name that `load` finds, sorted, without `posix/`, `right/`, `posixrules` and `localtime`.
   */
  names(): string[] {
    return [...new Set(this.#open().sources.flatMap((source) => source.names()))].sort();
  }

  #links(): ReadonlyMap<string, string> {
    return this.#open().sources.find((source) => source.links().size > 0)?.links() ?? new Map();
  }

  /** The zone that an alias stands for; a zone's own name is returned as it is. */
  canonical(name: string): string {
    this.load(name);
    return followLinks(this.#links(), withoutVariant(name));
  }

  /** The aliases of the zone that `name` stands for, sorted. */
  aliases(name: string): string[] {
    const [zone, links] = [this.canonical(name), this.#links()];
    return [...links.keys()].filter((alias) => followLinks(links, alias) === zone).sort();
  }

  /**
   * Countries and comment from `zone1970.tab`, else from `zone.tab`. `UTC` and the like have none.
   */
  place(name: string): Place | undefined {
    const places = this.#open().sources.find((source) => source.places().size > 0)?.places();
    return places?.get(withoutVariant(name)) ?? places?.get(this.canonical(name));
  }
}

const hostZones = /* @__PURE__ */ new ZoneDatabase();

/**
 * A zone from this host's files, or from the bundled data where they lack it or may not be read.
 *
 * @param name A name such as `"Europe/Berlin"` or an offset such as `"+05:30"`.
 * @returns The same object for the same name.
 * @throws {ZoneNotFoundError} If there is no such zone.
 * @example Usage
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { loadZone } from "@tz/doctor";
 * assertEquals(loadZone("Asia/Kolkata").offsetAt(Date.UTC(2024, 0, 1)), 19800);
 * ```
 */
export function loadZone(name: string): Zone {
  return hostZones.load(name);
}

/** Every name that {@linkcode loadZone} finds, sorted. */
export function availableZones(): string[] {
  return hostZones.names();
}

/** Makes {@linkcode loadZone} read the given zones again, or all of them. */
export function clearZoneCache(names?: Iterable<string>): void {
  hostZones.clearCache(names);
}
