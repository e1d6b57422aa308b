// Files on this machine that images are read from.

import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { requirePermission } from "../system/runtime.ts";
import type { Chunks } from "./chunks.ts";
import { checkUnpacked } from "./limits.ts";
import type { ReadAt } from "./tar_index.ts";

const CHUNK = 256 * 1024;
const read = promisify(fs.read);

/** The bytes of a range of a file; with no range, those of a pipe as they come. */
export async function* fileChunks(
  descriptor: number,
  start?: number,
  size = Infinity,
): AsyncGenerator<Uint8Array> {
  for (let done = 0; done < size;) {
    const buffer = new Uint8Array(Math.min(CHUNK, size - done));
    const { bytesRead } = await read(
      descriptor,
      buffer,
      0,
      buffer.length,
      start === undefined ? null : start + done,
    );
    if (bytesRead === 0) return;
    done += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

export function readerAt(descriptor: number): ReadAt {
  return (position, size) => {
    const buffer = new Uint8Array(size);
    return buffer.subarray(0, fs.readSync(descriptor, buffer, 0, size, position));
  };
}

/** The descriptors that one image holds open. */
export class OpenFiles {
  readonly #descriptors: number[] = [];

  open(path: string, flags = "r"): number {
    this.#descriptors.push(fs.openSync(path, flags, 0o600));
    return this.#descriptors.at(-1)!;
  }

  /** Copies a stream that cannot seek into a file without a name, which vanishes however we end. */
  async spool(chunks: Chunks): Promise<number> {
    for (const name of ["TMPDIR", "TMP", "TEMP"]) requirePermission("env", name, "TMPDIR,TMP,TEMP");
    const path = join(tmpdir(), `tz-doctor-${crypto.randomUUID()}`);
    for (const permission of ["read", "write"] as const) {
      requirePermission(permission, path, tmpdir());
    }
    const descriptor = this.open(path, "wx+");
    fs.unlinkSync(path);
    let size = 0;
    for await (const chunk of chunks) {
      checkUnpacked(size += chunk.length);
      fs.writeFileSync(descriptor, chunk);
    }
    return descriptor;
  }

  close(): void {
    for (const descriptor of this.#descriptors.splice(0)) fs.closeSync(descriptor);
  }
}
