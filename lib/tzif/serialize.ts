import { needsVersion3 } from "../posix/parse.ts";
import { copyTzif } from "./copy.ts";
import { HEADER_SIZE } from "./layout.ts";
import { needsVersion4 } from "./leap.ts";
import { parseTzif } from "./parse.ts";
import { TzifError } from "./problem.ts";
import type { Tzif } from "./types.ts";

function cannot(state: string, cause?: unknown): never {
  throw new RangeError(`Cannot serialize TZif data: ${state}`, { cause });
}

function text(value: string): number[] {
  return [...value].map((character) => {
    const code = character.codePointAt(0)!;
    return code > 0xff ? cannot(`${JSON.stringify(character)} does not fit in a byte`) : code;
  });
}

/** Big-endian two's complement. */
function integer(value: number | bigint, size: number): number[] {
  const wide = typeof value === "bigint" || Number.isInteger(value) ? BigInt(value) : undefined;
  if (wide === undefined || BigInt.asIntN(size * 8, wide) !== wide) {
    cannot(`${value} is not a ${size * 8}-bit integer`);
  }
  return Array.from(
    { length: size },
    (_, i) => Number((wide >> BigInt(8 * (size - 1 - i))) & 0xffn),
  );
}

function index(value: number, what: string): number {
  return value === (value & 0xff) ? value : cannot(`${what} ${value} does not fit in a byte`);
}

function header(version: number, counts: number[]): number[] {
  const reserved = new Array<number>(HEADER_SIZE - 5 - 24).fill(0);
  return [...text(`TZif${version}`), ...reserved, ...counts.flatMap((count) => integer(count, 4))];
}

/**
 * Writes a slim TZif file in the lowest version that the data needs: 2, 3 for extended footer
 * times, or 4 for a leap table that starts late or expires.
 *
 * @param tzif From `parseTzif` or `Zone.toTzif`. Its `version` is ignored.
 * @returns The file.
 * @throws {RangeError} If the data does not fit the format or could not be read back.
 * @example Usage
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { loadZone, serializeTzif, validateTzif } from "@tz/doctor";
 * assertEquals(validateTzif(serializeTzif(loadZone("Asia/Tokyo").toTzif())), []);
 * ```
 */
export function serializeTzif(tzif: Tzif): Uint8Array<ArrayBuffer> {
  const { types, transitions, leapSeconds, footer } = copyTzif(tzif);
  if (types.length > 256) cannot(`${types.length} types are more than 256`);
  if (footer.includes("\n")) cannot("the footer holds a newline");
  const version = needsVersion4(leapSeconds) ? 4 : needsVersion3(footer) ? 3 : 2;

  let names = "";
  const typeBytes = types.flatMap(({ offset, isDst, abbreviation }) => {
    if (abbreviation.includes("\0")) cannot("an abbreviation holds a NUL");
    const name = `${abbreviation}\0`;
    if (!names.includes(name)) names += name;
    return [
      ...integer(offset, 4),
      Number(isDst),
      index(names.indexOf(name), "abbreviation position"),
    ];
  });
  const [standard = [], ut = []] = (["isStandard", "isUt"] as const).map((flag) =>
    types.some((type) => type[flag]) ? types.map((type) => Number(type[flag] ?? false)) : []
  );
  const counts = [ut, standard, leapSeconds, transitions, types, names].map(({ length }) => length);

  const bytes = Uint8Array.from([
    header(version, [0, 0, 0, 0, 1, 1]),
    [0, 0, 0, 0, 0, 0, 0],
    header(version, counts),
    transitions.flatMap(({ time }) => integer(time, 8)),
    transitions.map(({ type }) => index(type, "type index")),
    typeBytes,
    text(names),
    leapSeconds.flatMap(({ time, correction }) => [...integer(time, 8), ...integer(correction, 4)]),
    standard,
    ut,
    text(`\n${footer}\n`),
  ].flat());
  try {
    parseTzif(bytes);
  } catch (error) {
    if (error instanceof TzifError) cannot(error.problem.message, error);
    throw error;
  }
  return bytes;
}
