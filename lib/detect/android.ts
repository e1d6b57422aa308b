// Android has no /etc/localtime: the zone is a system property, and its data is one packed file.

import { ifAllowed } from "../system/access_error.ts";
import { readFile } from "../system/files.ts";
import { requirePermission, runtime } from "../system/runtime.ts";
import { quoted, readText, shellValue } from "../system/text.ts";
import type { System } from "../system/types.ts";
import { ANDROID_FILES, packedSource } from "../tzdb/android.ts";
import { unlessDamaged, type ZoneSource } from "../tzdb/source.ts";
import { latin1 } from "../tzif/decode.ts";
import { type Clock, fallbackClock } from "./clock.ts";

export const ANDROID_PROPERTY = "persist.sys.timezone";
const GETPROP = "/system/bin/getprop";

/** The store is a protobuf in which the name is followed by a tag, a length and the value. */
function storedProperty(system: System): string | undefined {
  const bytes = readFile(system, "/data/property/persistent_properties") ?? new Uint8Array();
  const text = latin1(bytes, 0, bytes.length);
  const found = text.indexOf(`${ANDROID_PROPERTY}\x12`);
  const at = found + ANDROID_PROPERTY.length + 1;
  return found < 0 ? undefined : text.slice(at + 1, at + 1 + text.charCodeAt(at));
}

export function androidProperty(system: System): string | undefined {
  if (system.kind === "host") {
    requirePermission("run", GETPROP);
    return runtime().output(GETPROP, [ANDROID_PROPERTY]).trim() || undefined;
  }
  const built = () =>
    ["/vendor/build.prop", "/system/build.prop"]
      .map((path) => shellValue(readText(system, path) ?? "", ANDROID_PROPERTY)?.value).find(
        Boolean,
      );
  return storedProperty(system) || readText(system, `/data/property/${ANDROID_PROPERTY}`)?.trim() ||
    built();
}

export function androidZones(system: System): ZoneSource | undefined {
  for (const path of ANDROID_FILES) {
    // Apps may not enter /data, whose copy is only an old place for updates.
    const bytes = path.startsWith("/data/")
      ? ifAllowed(() => readFile(system, path))
      : readFile(system, path);
    const source = bytes && unlessDamaged(() => packedSource(bytes, path));
    if (source) return source;
  }
  return undefined;
}

/** In the property, unlike in `TZ`, `GMT+3` is east. */
export function propertyAsTz(value: string): string {
  return value.replace(/^GMT([+-])/, (_, sign) => sign === "+" ? "GMT-" : "GMT+");
}

/** `undefined` if the packed file has no such zone, so that the value is left to be a rule. */
export function packedClock(
  zones: ZoneSource | undefined,
  tz: string | undefined,
): Clock | undefined {
  if (!tz) return fallbackClock("no zone is set", undefined, "GMT");
  const zone = unlessDamaged(() => zones?.zone(tz.replace(/^:/, "")));
  return zone &&
    {
      zone,
      basis: "file",
      certain: true,
      reason: `it reads ${quoted(tz)} from ${zones?.location}`,
    };
}
