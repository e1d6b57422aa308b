import type { Severity } from "./types.ts";

/** The worst first. */
export const SEVERITIES: readonly Severity[] = ["error", "warning", "info"];

/** Whether it is a warning or an error, and so not a note. */
export function isProblem({ severity }: { readonly severity: Severity }): boolean {
  return severity !== "info";
}
