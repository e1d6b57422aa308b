import type { Check } from "../lib/plan/step.ts";
import { buildZoneLost } from "./build_zone_lost.ts";
import { localtimeDangling } from "./localtime_dangling.ts";
import { localtimeInvalid } from "./localtime_invalid.ts";
import { localtimeLinkConvention } from "./localtime_link_convention.ts";
import { localtimeMissing } from "./localtime_missing.ts";
import { localtimeNotSymlink } from "./localtime_not_symlink.ts";
import { localtimeUnreadable } from "./localtime_unreadable.ts";
import { platformConfigMismatch } from "./platform_config_mismatch.ts";
import { readersDisagree } from "./readers_disagree.ts";
import { rootUnrecognised } from "./root_unrecognised.ts";
import { runtimeTzdataOutdated } from "./runtime_tzdata_outdated.ts";
import { serviceTzInvalid } from "./service_tz_invalid.ts";
import { timezoneMalformed } from "./timezone_malformed.ts";
import { timezoneMismatch } from "./timezone_mismatch.ts";
import { tzEmpty } from "./tz_empty.ts";
import { tzInvalid } from "./tz_invalid.ts";
import { tzNotPortable } from "./tz_not_portable.ts";
import { tzOverridesLocaltime } from "./tz_overrides_localtime.ts";
import { tzSignInverted } from "./tz_sign_inverted.ts";
import { tzZoneMissing } from "./tz_zone_missing.ts";
import { tzdataDamaged } from "./tzdata_damaged.ts";
import { tzdataMissing } from "./tzdata_missing.ts";
import { tzdataOutdated } from "./tzdata_outdated.ts";
import { tzdirInvalid } from "./tzdir_invalid.ts";
import { tzifExpired } from "./tzif_expired.ts";
import { tzifFooterMismatch } from "./tzif_footer_mismatch.ts";
import { tzifInvalid } from "./tzif_invalid.ts";
import { zoneDeprecated } from "./zone_deprecated.ts";
import { zoneLeapSeconds } from "./zone_leap_seconds.ts";
import { zoneOutdated } from "./zone_outdated.ts";
import { zoneOverwritten } from "./zone_overwritten.ts";
import { zoneUnexpected } from "./zone_unexpected.ts";

/** Every built-in rule, sorted by id. */
export const CHECKS: readonly Check[] = [
  buildZoneLost,
  localtimeDangling,
  localtimeInvalid,
  localtimeLinkConvention,
  localtimeMissing,
  localtimeNotSymlink,
  localtimeUnreadable,
  platformConfigMismatch,
  readersDisagree,
  rootUnrecognised,
  runtimeTzdataOutdated,
  serviceTzInvalid,
  timezoneMalformed,
  timezoneMismatch,
  tzEmpty,
  tzInvalid,
  tzNotPortable,
  tzOverridesLocaltime,
  tzSignInverted,
  tzZoneMissing,
  tzdataDamaged,
  tzdataMissing,
  tzdataOutdated,
  tzdirInvalid,
  tzifExpired,
  tzifFooterMismatch,
  tzifInvalid,
  zoneDeprecated,
  zoneLeapSeconds,
  zoneOutdated,
  zoneOverwritten,
  zoneUnexpected,
];
