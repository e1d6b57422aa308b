// The entries of a layer, held until the layers below it have been read. They are packed, at about
// a dozen bytes beside the last part of each name, so that millions fit in memory.

import type { TarEntry } from "./tar_parser.ts";

/** An entry whose name is cut after its last slash but for a final one. */
export interface ListedEntry extends Omit<TarEntry, "name"> {
  readonly directory: string;
  readonly base: string;
}

interface Batch {
  /** For each entry its directory if that is a new one, its base, and its target if it has one. */
  readonly texts: string;
  readonly sizes: Float64Array;
  readonly flags: Uint16Array;
}

const BATCH_SIZE = 1024;
const TYPES: readonly TarEntry["type"][] = ["file", "directory", "link", "hardlink", "special"];
const MODE_BITS = 12;
const NEW_DIRECTORY = 0x8000;

function hasTarget(type: TarEntry["type"]): boolean {
  return type === "link" || type === "hardlink";
}

export class EntryList {
  length = 0;
  /** Of the entry that was added last, with its slash. */
  directory = "";
  readonly #batches: Batch[] = [];
  readonly #sizes = new Float64Array(BATCH_SIZE);
  readonly #flags = new Uint16Array(BATCH_SIZE);
  #texts: string[] = [];

  /** Returns the length of the text that it had to store. */
  add({ name, type, mode, size, target }: TarEntry): number {
    const cut = name.lastIndexOf("/", name.length - 2) + 1;
    const isNew = cut !== this.directory.length || !name.startsWith(this.directory);
    if (isNew) this.#texts.push(this.directory = name.slice(0, cut));
    this.#texts.push(name.slice(cut));
    if (hasTarget(type)) this.#texts.push(target);
    const at = this.length++ % BATCH_SIZE;
    this.#sizes[at] = size;
    this.#flags[at] = mode | TYPES.indexOf(type) << MODE_BITS | (isNew ? NEW_DIRECTORY : 0);
    if (at === BATCH_SIZE - 1) this.#pack(BATCH_SIZE);
    return name.length - (isNew ? 0 : cut) + target.length;
  }

  #pack(count: number): void {
    this.#batches.push({
      texts: this.#texts.join("\0"),
      sizes: this.#sizes.slice(0, count),
      flags: this.#flags.slice(0, count),
    });
    this.#texts = [];
  }

  /** Shows each entry in turn. This uses the list up. */
  drain(see: (entry: ListedEntry) => void): void {
    this.#pack(this.length % BATCH_SIZE);
    let directory = "";
    for (let batch = this.#batches.shift(); batch; batch = this.#batches.shift()) {
      const texts = batch.texts.split("\0");
      for (let at = 0, next = 0; at < batch.flags.length; at++) {
        const flags = batch.flags[at]!;
        if (flags & NEW_DIRECTORY) directory = texts[next++]!;
        const base = texts[next++]!;
        const type = TYPES[(flags & ~NEW_DIRECTORY) >> MODE_BITS]!;
        const target = hasTarget(type) ? texts[next++]! : "";
        see({ directory, base, type, mode: flags & 0o7777, size: batch.sizes[at]!, target });
      }
    }
  }
}
