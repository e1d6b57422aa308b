import type { Problem } from "../tzif/types.ts";
import { validateTzif } from "../tzif/validate.ts";
import type { ZoneFile } from "./zone_file.ts";

const validated = new WeakMap<ZoneFile, Problem[]>();

/** The breaches of RFC 9636's MUSTs. Several rules ask, so each file is validated once. */
export function errorsIn(file: ZoneFile | undefined): Problem[] {
  if (!file?.bytes) return [];
  const errors = validated.get(file) ??
    validateTzif(file.bytes).filter(({ severity }) => severity === "error");
  validated.set(file, errors);
  return errors;
}
