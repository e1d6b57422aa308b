// The zones of `@tz/doctor/zone`, which has the bundled data and no other.

import type { Zone } from "../zone/zone.ts";
import { bundled } from "./bundled.ts";
import { type LoadOptions, preferenceOf, ZoneLoader } from "./loader.ts";

const loader = new ZoneLoader(() => [bundled]);

/**
 * A zone from the bundled data.
 *
 * @param name A name such as `"Europe/Berlin"` or an offset such as `"+05:30"`.
 * @param options Accepted so that code can move between entry points; the data is the same.
 * @returns The same object for the same name.
 * @throws {ZoneNotFoundError} If there is no such zone.
 */
export function loadZone(name: string, options: LoadOptions | undefined): Zone;
/** A zone from the bundled data. This form suits `names.map`. */
export function loadZone(name: string): Zone;
export function loadZone(name: string, options?: LoadOptions): Zone {
  preferenceOf(options);
  return loader.load(name);
}

/** Every name that {@linkcode loadZone} finds, sorted. */
export function availableZones(): string[] {
  return [...bundled.names()];
}
