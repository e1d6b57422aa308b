// The fields of a tar header, as POSIX's ustar and GNU tar lay them out.

export const BLOCK = 512;

/** Where a field starts and ends within its block. */
export interface Field {
  readonly start: number;
  readonly end: number;
}

export function field(start: number, length: number): Field {
  return { start, end: start + length };
}

export const NAME = field(0, 100);
export const MODE = field(100, 8);
export const SIZE = field(124, 12);
export const TARGET = field(157, 100);
const CHECKSUM = field(148, 8);
const TYPE_AT = 156;
const PREFIX = field(345, 155);
/** Just after "ustar", where POSIX has a NUL. GNU has a space, and other data for a prefix. */
const MAGIC_END_AT = 262;
const SPACE = 0x20;
const DIGIT_ZERO = 0x30;

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** The text before the first NUL. */
export function tarText(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return decoder.decode(end < 0 ? bytes : bytes.subarray(0, end));
}

/** One block, which is filled anew for each header. */
export class HeaderBlock {
  readonly bytes: Uint8Array = new Uint8Array(BLOCK);
  readonly #words = new Int32Array(this.bytes.buffer);

  get type(): string {
    return String.fromCharCode(this.bytes[TYPE_AT]!);
  }

  text({ start, end }: Field): string {
    const bytes = this.bytes;
    let at = start;
    while (at < end && bytes[at] !== 0) at++;
    return at === start ? "" : decoder.decode(bytes.subarray(start, at));
  }

  name(): string {
    const hasPrefix = this.bytes[PREFIX.start] !== 0 && this.bytes[MAGIC_END_AT] === 0 &&
      this.bytes[MAGIC_END_AT - 1] !== 0;
    return hasPrefix ? `${this.text(PREFIX)}/${this.text(NAME)}` : this.text(NAME);
  }

  /** Octal, or base 256 where the first bit is set. `NaN` if it is neither, or negative. */
  number({ start, end }: Field): number {
    const bytes = this.bytes;
    let value = 0;
    let at = start;
    if (bytes[at] === 0x80) {
      while (++at < end) value = value * 256 + bytes[at]!;
      return Number.isSafeInteger(value) ? value : NaN;
    }
    while (at < end && (bytes[at] === SPACE || bytes[at] === 0)) at++;
    while (at < end && (bytes[at]! & ~7) === DIGIT_ZERO) value = value * 8 + (bytes[at++]! & 7);
    while (at < end && bytes[at] === SPACE) at++;
    return at === end || bytes[at] === 0 ? value : NaN;
  }

  /** The sum of all bytes, taken four at a time in two halves that cannot overflow. */
  sum(): number {
    const words = this.#words;
    let even = 0;
    let odd = 0;
    for (let i = 0; i < BLOCK / 4; i++) {
      const word = words[i]!;
      even = (even + (word & 0x00ff00ff)) | 0;
      odd = (odd + ((word >>> 8) & 0x00ff00ff)) | 0;
    }
    return (even & 0xffff) + (even >>> 16) + (odd & 0xffff) + (odd >>> 16);
  }

  /** Whether the checksum holds, given the block's `sum`. Its own field counts as spaces. */
  hasChecksum(sum: number): boolean {
    for (let at = CHECKSUM.start; at < CHECKSUM.end; at++) sum += SPACE - this.bytes[at]!;
    const stated = this.number(CHECKSUM);
    // Some old programs summed signed bytes.
    return stated === sum || stated === sum - 256 * this.bytes.filter((byte) => byte > 127).length;
  }
}
