import { oncePer } from "../system/remember.ts";
import type { Problem } from "../tzif/types.ts";
import { validateTzif } from "../tzif/validate.ts";
import type { ZoneFile } from "./zone_file.ts";

const errorsInBytes = oncePer((bytes: Uint8Array) =>
  validateTzif(bytes).filter(({ severity }) => severity === "error")
);

/** The breaches of RFC 9636's MUSTs. Several rules ask, so each file is validated once. */
export function errorsIn(file: ZoneFile | undefined): Problem[] {
  return file?.bytes ? errorsInBytes(file.bytes) : [];
}
