// Lays out the paragraphs of a text report.

import { isFailure } from "./json.ts";
import type { Report } from "./report.ts";
import { joinParagraphs, type Paint, painter, visible } from "./terminal.ts";

/** Each target's paragraphs, under its name if there are several. Failures go to stderr. */
export function eachTarget<T extends { target: string }>(
  { targets, colour }: Pick<Report<T>, "targets" | "colour">,
  paragraphs: (result: T, paint: Paint) => string[][],
): string {
  const paint = painter(colour);
  const isOne = targets.length === 1;
  return joinParagraphs(targets.flatMap(({ result }) => {
    const title = [paint("bold", `== ${visible(result.target)}`)];
    if (isFailure(result)) return isOne ? [] : [title, ["Could not be checked."]];
    return isOne ? paragraphs(result, paint) : [title, ...paragraphs(result, paint)];
  }));
}
