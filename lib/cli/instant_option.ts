import { parseOffset } from "../posix/format.ts";
import { quoted } from "../system/text.ts";
import { wallMs } from "../zone/instant.ts";
import type { Arguments } from "./arguments.ts";

const ISO =
  /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?:Z|([+-][\d:]+))?)?)?)?$/i;

/**
 * An ISO 8601 year, date or time; UTC unless it has an offset. `Date.parse` would accept too much.
 */
export function instantOption(args: Arguments, name: string): number | undefined {
  const text = args.get(name);
  if (text === undefined) return undefined;
  const match = ISO.exec(text);
  const offset = parseOffset(match?.[8] ?? "+0");
  const refusal = `Cannot use --${name} ${quoted(text)}`;
  if (!match || offset === undefined) {
    throw new RangeError(`${refusal}: expected a date such as 2026-12-21T12:00:00Z`);
  }
  const [year = 0, month = 1, day = 1, hour, minute, second] = match.slice(1, 7).map((part) =>
    part === undefined ? part : Number(part)
  );
  const millisecond = Number((match[7] ?? "").padEnd(3, "0").slice(0, 3));
  try {
    return wallMs({ year, month, day, hour, minute, second, millisecond }) - offset * 1000;
  } catch (cause) {
    throw new RangeError(`${refusal}: there is no such date or time`, { cause });
  }
}
