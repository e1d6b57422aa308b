// What every reader model is, and the answers that several of them give.

import { fixedZone } from "../detect/clock.ts";
import type { Survey } from "../detect/survey.ts";
import { BUNDLED_RELEASE, changedSince } from "../tzdb/bundled.ts";
import { referenceZone } from "../tzdb/identify.ts";
import { comingDifference } from "../zone/compare.ts";
import { timelineOf, type Zone } from "../zone/zone.ts";
import type { Inventory } from "./inventory.ts";

/** What a reader makes of a system. */
export interface Answer {
  /** The name that it reports, if it has one. */
  readonly name: string | null;
  /** The rules that it applies; `null` if it raises, or only ever gives a name. */
  readonly zone: Zone | null;
  /** False if the answer depends on something that cannot be seen. */
  readonly certain: boolean;
  /** One sentence about the reader, starting "it" or with what it looks at. */
  readonly reason: string;
  /** Set if it looked this name up in rules that it carries itself. */
  readonly ownRulesFor?: string;
}

export interface Reader {
  readonly id: string;
  /** How a message calls it. */
  readonly label: string;
  /** It has no clock, so it cannot disagree about one. */
  readonly nameOnly?: boolean;
  isPresent(survey: Survey, inventory: Inventory): boolean;
  predict(survey: Survey, inventory: Inventory): Answer;
}

export function fixedAnswer(name: string | null, offset: number, reason: string): Answer {
  return { name, zone: fixedZone(offset, ""), certain: true, reason };
}

export function raises(reason: string): Answer {
  return { name: null, zone: null, certain: true, reason: `${reason}, so it raises an error` };
}

export function unsure(answer: Answer): Answer {
  return { ...answer, certain: false };
}

/**
 * A name looked up in a runtime's own rules, for which the bundled ones stand in. That is safe
 * unless the zone changed lately, when the age of the runtime decides.
 */
export function ownRules(name: string, key: string, reason: string): Answer | undefined {
  const zone = key === "Factory" ? undefined : referenceZone(key);
  if (!zone) return undefined;
  const certain = !changedSince(key, parseInt(BUNDLED_RELEASE) - 1);
  const caveat = certain ? "" : ", if its own rules are recent enough";
  return { name, zone, certain, reason: reason + caveat, ownRulesFor: key };
}

/** Directory order picks one of several; the answer is certain if all keep the same time. */
export function anyOf({ now }: Survey, [first, ...others]: readonly Answer[]): Answer | undefined {
  const agrees = ({ zone }: Answer) =>
    zone && first?.zone &&
    !comingDifference(timelineOf(zone), timelineOf(first.zone), now);
  return first && (others.every(agrees) ? first : unsure(first));
}
