// The entries of a layer. They are packed, at about 14 bytes beside the last part of each name, so
// that millions fit in memory.

import type { TarEntry } from "./tar_parser.ts";

interface Batch {
  /** The names, end to end. A link's is followed by a NUL and its target. */
  readonly text: string;
  readonly ends: Uint32Array;
  readonly sizes: Float64Array;
  /** The mode, the type's place in `TYPES`, and `IS_SIBLING`. */
  readonly flags: Uint16Array;
}

const BATCH_SIZE = 1024;
const TYPES: readonly TarEntry["type"][] = ["file", "directory", "link", "hardlink", "special"];
const MODE_BITS = 12;
const IS_SIBLING = 0x8000;

/** The part of a name up to and with its last slash. A final slash does not count. */
export function directoryPart(name: string): string {
  return name.slice(0, name.lastIndexOf("/", name.length - 2) + 1);
}

/** Whether the last part of a name stands for itself, unlike `..` or a whiteout. */
export function isPlainName(name: string, start: number): boolean {
  const first = name[start];
  if (first !== ".") return first !== undefined && first !== "/";
  return !/^\.(?:wh\.|\.?\/?$)/.test(name.slice(start));
}

/**
 * Most entries are siblings: files or symbolic links in the directory of the entry before them.
 * Their names are stored without it.
 */
export class EntryList {
  length = 0;
  /** Of the entry that was added last. */
  directory = "";
  readonly #batches: Batch[] = [];
  readonly #ends = new Uint32Array(BATCH_SIZE);
  readonly #sizes = new Float64Array(BATCH_SIZE);
  readonly #flags = new Uint16Array(BATCH_SIZE);
  #texts: string[] = [];

  /** Returns the length of the text that it had to store. */
  add({ name, type, mode, size, target }: TarEntry): number {
    const start = this.directory.length;
    const isSibling = (type === "file" || type === "link") && this.length > 0 &&
      !name.includes("/", start) && name.startsWith(this.directory) && isPlainName(name, start);
    if (!isSibling) this.directory = directoryPart(name);
    const stored = isSibling ? name.slice(start) : name;
    const text = target === "" ? stored : `${stored}\0${target}`;
    const at = this.length++ % BATCH_SIZE;
    this.#texts.push(text);
    this.#ends[at] = (at === 0 ? 0 : this.#ends[at - 1]!) + text.length;
    this.#sizes[at] = size;
    this.#flags[at] = mode | TYPES.indexOf(type) << MODE_BITS | (isSibling ? IS_SIBLING : 0);
    if (at === BATCH_SIZE - 1) this.pack();
    return text.length;
  }

  /** Must be called after the last entry is added, and before any is read. */
  pack(): void {
    const count = this.#texts.length;
    this.#batches.push({
      text: this.#texts.join(""),
      ends: this.#ends.slice(0, count),
      sizes: this.#sizes.slice(0, count),
      flags: this.#flags.slice(0, count),
    });
    this.#texts = [];
  }

  isSibling(number: number): boolean {
    const flags = this.#batches[Math.floor(number / BATCH_SIZE)]?.flags[number % BATCH_SIZE] ?? 0;
    return (flags & IS_SIBLING) !== 0;
  }

  /** A sibling's name lacks its directory. */
  at(number: number): TarEntry {
    const batch = this.#batches[Math.floor(number / BATCH_SIZE)]!;
    const at = number % BATCH_SIZE;
    const text = batch.text.slice(at === 0 ? 0 : batch.ends[at - 1], batch.ends[at]);
    const cut = text.indexOf("\0");
    const flags = batch.flags[at]!;
    return {
      name: cut < 0 ? text : text.slice(0, cut),
      type: TYPES[(flags & ~IS_SIBLING) >> MODE_BITS]!,
      mode: flags & 0o7777,
      size: batch.sizes[at]!,
      target: cut < 0 ? "" : text.slice(cut + 1),
    };
  }
}
