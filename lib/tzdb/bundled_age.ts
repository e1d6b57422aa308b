// Old data still shows that older data is wrong, but no longer that any data is right.

import { YEAR_MS } from "../zone/compare.ts";
import { bundled, BUNDLED_DAY, BUNDLED_RELEASE } from "./bundled.ts";
import type { ZoneSource } from "./source.ts";

interface Judging {
  /** Whoever gives another one than the bundled data vouches for it. */
  readonly reference: ZoneSource;
  readonly now: number;
}

/** Whether freshness is judged by the bundled data, over a year after it was generated. */
export function isAged({ reference, now }: Judging): boolean {
  return reference === bundled && now > Date.parse(`${BUNDLED_DAY}T23:59:59Z`) + YEAR_MS;
}

/**
 * What a rule about freshness yields before all else. It must not depend on the target's state, or
 * a rehearsal would take it for something that the plan has hidden.
 */
export function ageDoubt(judging: Judging): { skipped: string }[] {
  if (!isAged(judging)) return [];
  const skipped =
    `Cannot tell whether zone data is current: the bundled tzdata ${BUNDLED_RELEASE} ` +
    `of ${BUNDLED_DAY} is over a year old at the time checked. Upgrade tz-doctor, or give ` +
    "--reference a current zoneinfo directory";
  return [{ skipped }];
}
