// Streams an image's layers into a tree, keeping the contents of few files.

import { MAX_FILE_SIZE } from "../system/files.ts";
import { tap } from "./chunks.ts";
import { decompress } from "./decompress.ts";
import { shortDigest, Verifier } from "./digest.ts";
import { FileTree } from "./file_tree.ts";
import { type Layer, reading } from "./image.ts";
import { checkEntries, checkUnpacked, LIMITS } from "./limits.ts";
import { readTar, type TarVisitor } from "./tar.ts";
import type { ImageOptions } from "./types.ts";

/** A guess at what rules will read. A file that it misses costs a second pass over its layer. */
const LIKELY_NEEDED = new RegExp([
  "/zoneinfo[^/]*/",
  "^/etc/(?:[^/]+$|(?:sysconfig|conf\\.d|default|config|writable|cron\\.d|crontabs)/)",
  "/systemd/system(?:/|\\.conf)",
  "/(?:os-release|localtime|tzdb\\.dat|libjava\\.so|release|build\\.prop)$",
  "/(?:tzdata|pytz)/__init__\\.py$",
  "/moment-timezone/data/meta/latest\\.json$",
].join("|"));

const BLOCKS_PER_RECORD = 20;

export class Unpacker {
  readonly tree: FileTree = new FileTree();
  /** By the number of the tar entry. */
  readonly contents: Map<number, Uint8Array> = new Map();
  readonly #layers: readonly Layer[];
  readonly #onProgress: ImageOptions["onProgress"];
  /** The number of each layer's first entry. */
  readonly #firstEntries: number[] = [];
  #keptBytes = 0;
  #storedBytes = 0;
  #unpackedBytes = 0;

  constructor(layers: readonly Layer[], onProgress: ImageOptions["onProgress"]) {
    this.#layers = layers;
    this.#onProgress = onProgress;
  }

  #keep(content: number, size: number): (bytes: Uint8Array) => void {
    if ((this.#keptBytes += size) > LIMITS.keptBytes) {
      throw new RangeError("it has more than 256 MiB of zone and configuration files");
    }
    return (bytes) => this.contents.set(content, bytes);
  }

  #read(index: number, visit: TarVisitor): Promise<void> {
    const layer = this.#layers[index]!;
    const total = this.#layers.reduce((sum, { size = 0 }) => sum + size, 0);
    const read = async () => {
      const stored = layer.digest ? new Verifier(layer.digest, "digest", layer.size) : undefined;
      let plain = layer.diffId ? new Verifier(layer.diffId, "diff_id") : undefined;
      const raw = tap(layer.open(), (chunk) => {
        stored?.update(chunk);
        this.#onProgress?.(Math.min(this.#storedBytes += chunk.length, total || Infinity), total);
      });
      let droppedBlocks = 0;
      const unpacked = decompress(raw, (compression) => {
        // The zstd:chunked of skopeo 1.9 drops the zeros that fill a tar's last record.
        if (compression === "zstd" && stored) droppedBlocks = BLOCKS_PER_RECORD;
        // The two promises are then one, and one hash checks both.
        if (compression === "none" && layer.diffId === layer.digest) plain = undefined;
      });
      const counted = tap(unpacked, (chunk) => {
        checkUnpacked(this.#unpackedBytes += chunk.length);
        plain?.update(chunk);
      });
      await readTar(counted, layer.diffId !== undefined, visit);
      stored?.finish();
      plain?.finish(droppedBlocks);
    };
    const id = layer.digest ?? layer.diffId;
    return id ? reading(`layer ${index + 1} (${shortDigest(id)})`, read) : read();
  }

  async unpack(): Promise<void> {
    let [entries, declared] = [0, 0];
    for (let layer = 0; layer < this.#layers.length; layer++) {
      this.#firstEntries.push(entries);
      await this.#read(layer, (entry) => {
        const content = entries++;
        checkEntries(entries);
        checkUnpacked(declared += entry.size);
        const path = this.tree.add(entry, layer, content);
        const isLikely = path && entry.type === "file" && entry.size <= MAX_FILE_SIZE &&
          LIKELY_NEEDED.test(path);
        return isLikely ? this.#keep(content, entry.size) : undefined;
      });
    }
  }

  /** Reads the layers that hold these entries again, and keeps their contents. */
  async fetch(wanted: ReadonlySet<number>): Promise<void> {
    this.#unpackedBytes = 0;
    const layers = new Set(
      [...wanted].map((content) => this.#firstEntries.findLastIndex((first) => first <= content)),
    );
    for (const layer of layers) {
      let content = this.#firstEntries[layer]! - 1;
      await this.#read(
        layer,
        ({ size }) => wanted.has(++content) ? this.#keep(content, size) : undefined,
      );
    }
  }
}
