// The value that the C library takes for `TZ`: the variable, or a platform's stand-in for it.

import { runtime } from "../system/runtime.ts";
import { ANDROID_PROPERTY, androidProperty, propertyAsTz } from "./android.ts";
import { governingFile } from "./conventions.ts";
import { UCI_SYSTEM, uciOption } from "./name_files.ts";
import type { Survey } from "./survey.ts";

/** A value in the syntax of `TZ`, and where it was found. */
export interface Setting {
  /** As written. */
  readonly value: string;
  /** `"TZ"`, a path, Android's property or `"Intl"`. */
  readonly source: string;
}

export const MAX_TZ_LENGTH = 4096;

function fromFile(survey: Survey, path: string): Setting | undefined {
  const found = survey.nameFile(path) ??
    (path === "/etc/default/init" ? survey.nameFile("/etc/TIMEZONE") : undefined);
  const value = found?.setting?.value;
  // Solaris 11 says "localtime" to hand over to /etc/localtime.
  return found && value && value !== "localtime" ? { value, source: found.path } : undefined;
}

/**
 * OpenWrt writes /etc/TZ from its configuration at boot, so a root at rest does not have it yet.
 */
function fromUci(survey: Survey): Setting | undefined {
  if (survey.system.kind === "host" || survey.localtime().bytes) return undefined;
  const value = uciOption(survey.nameFile(UCI_SYSTEM)?.text?.text ?? "", "timezone")?.value;
  return value ? { value, source: UCI_SYSTEM } : undefined;
}

/** What stands in for an unset `TZ` on this platform, if anything does. */
export function platformSetting(survey: Survey): Setting | undefined {
  const { platform, system } = survey;
  if (platform.family === "android") {
    const value = androidProperty(system);
    return value ? { value: propertyAsTz(value), source: ANDROID_PROPERTY } : undefined;
  }
  if (system.kind === "host" && runtime().os === "windows") {
    return { value: Intl.DateTimeFormat().resolvedOptions().timeZone, source: "Intl" };
  }
  const path = governingFile(platform);
  if (!path) return undefined;
  return fromFile(survey, path) ?? (platform.family === "openwrt" ? fromUci(survey) : undefined);
}
