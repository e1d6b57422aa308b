import { HIDDEN, unicodeEscape } from "./terminal.ts";

/** Stands for a result when the target could not be read. */
export interface Failure {
  readonly target: string;
  readonly error: string;
}

export function isFailure(result: object): result is Failure {
  return "error" in result;
}

/** Escapes more than JSON requires, since it is often shown on a terminal too. */
export function toJson(value: unknown): string {
  return `${
    JSON.stringify(value, null, 2).replace(HIDDEN, (character) =>
      character === "\n" ? character : unicodeEscape(character))
  }\n`;
}

export function jsonReport(results: readonly object[]): string {
  return toJson({ schema: 1, results });
}
