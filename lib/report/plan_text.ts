// The block to paste, and what its rehearsal showed.

import type { Plan, Result } from "../doctor/types.ts";
import { wordingOf } from "../plan/venues/wording.ts";
import { listOf } from "../system/text.ts";
import { commandLines, wrap } from "./terminal.ts";

function outcome({ zone, verified, remaining }: Plan): string {
  if (verified && zone) return `Rehearsed: the zone is then ${zone}, and no problem is left.`;
  if (verified) return "Rehearsed: no problem is then left.";
  if (remaining.length === 0) return "Rehearsed, but not every rule could be run on the outcome.";
  return `Rehearsed: that is not known to cure ${listOf(remaining, "or")}.`;
}

export function planParagraphs({ plan, venue }: Result): string[][] {
  if (!plan || plan.commands.length === 0) return [];
  const { heading, afterword } = wordingOf(venue);
  const sentences = [outcome(plan), afterword?.(plan)].filter((text) => text !== undefined);
  return [
    wrap(heading, ""),
    commandLines(plan.commands),
    sentences.flatMap((sentence) => wrap(sentence, "")),
  ];
}
