// What the databases above this layer tell it: where a zone came from, and how to find the zone
// that some text names in brackets.

import type { Timeline } from "./timeline.ts";
import type { DataSource } from "./types.ts";

/** Throws a `RangeError` for an unknown name. */
type Finder = (name: string) => Timeline;

interface Origin {
  readonly source: DataSource | undefined;
  readonly find: Finder;
}

const origins = /* @__PURE__ */ new WeakMap<object, Origin>();
const defaults: { host?: Finder; bundled?: Finder } = {};

export function recordOrigin(zone: object, origin: Origin): void {
  origins.set(zone, origin);
}

export function originOf(zone: object): Origin | undefined {
  return origins.get(zone);
}

/** Serves the zones that are from no database. The host's data counts if it is on offer. */
export function offerFinder(kind: keyof typeof defaults, find: Finder): void {
  defaults[kind] = find;
}

/** The zone of a name, from the database that `asker` came from. */
export function timelineNamed(name: string, asker: object): Timeline {
  const find = origins.get(asker)?.find ?? defaults.host ?? defaults.bundled;
  if (find) return find(name);
  throw new RangeError(`Cannot find time zone "${name}": no zone data is loaded`);
}
