import { Zone } from "../zone/zone.ts";
import type { Arguments } from "./arguments.ts";

/** Fills in a bare year or month, and an offset of one digit. */
function completed(text: string): string {
  if (/^\d{4}$/.test(text)) return `${text}-01-01`;
  if (/^\d{4}-\d\d$/.test(text)) return `${text}-01`;
  return text.replace(/(?<=:\d\d(?:[.,]\d+)?[+-])(?=\d(?::?\d\d)?$)/, "0");
}

/** An ISO 8601 year, date or time; UTC unless it has an offset. */
export function instantOption(args: Arguments, name: string): number | undefined {
  const text = args.get(name);
  return text === undefined ? undefined : Zone.fixed(0).toInstant(completed(text));
}
