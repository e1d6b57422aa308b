// The inner form of a rule: it sees the whole survey, and may propose changes to files.

import type { Survey } from "../detect/survey.ts";
import type { Inventory } from "../readers/inventory.ts";
import type { ZoneSource } from "../tzdb/source.ts";
import type { Observation, Rule, RuleContext } from "./types.ts";

/** A change to one path of the target, as data. Only `lib/repair/` carries it out. */
export type Change =
  | { readonly action: "link"; readonly path: string; readonly target: string }
  | { readonly action: "write"; readonly path: string; readonly bytes: Uint8Array }
  | { readonly action: "chmod"; readonly path: string; readonly mode: number }
  | { readonly action: "remove"; readonly path: string };

/** A change, or the reason why a person has to act instead. */
export type Proposal = Change | { readonly action: "decline"; readonly reason: string };

export interface Facts extends RuleContext {
  readonly survey: Survey;
  readonly inventory: Inventory;
  /** The data that counts as current. */
  readonly reference: ZoneSource;
  readonly expect: string | undefined;
  readonly deep: boolean;
  /** Readers to count as present. */
  readonly readers: readonly string[];
}

export interface CheckObservation extends Observation {
  /** Asked for only by a repair, since it may read more of the tree. */
  readonly propose?: () => readonly Proposal[];
}

export type Yielded = CheckObservation | { readonly skipped: string };

export interface Check extends Omit<Rule, "run"> {
  run(facts: Facts): Iterable<Yielded>;
}
