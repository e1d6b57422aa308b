// The only file that knows modern-tar, which is below 1.0.

import { createTarDecoder } from "modern-tar";
import type { EntryType } from "../system/types.ts";
import { type Chunks, collect, drain } from "./chunks.ts";

export interface TarEntry {
  readonly name: string;
  readonly type: EntryType | "hardlink";
  readonly mode: number;
  readonly size: number;
  readonly target: string;
}

/** Returns a receiver if it wants the entry's contents. */
export type TarVisitor = (entry: TarEntry) => ((bytes: Uint8Array) => void) | undefined;

const BLOCK = 512;
const TYPES: Readonly<Record<string, TarEntry["type"]>> = {
  file: "file",
  directory: "directory",
  symlink: "link",
  link: "hardlink",
};

function explain(error: unknown): unknown {
  if (
    !(error instanceof Error) || !/^(?:Invalid|Tar|Negative|Too many) .*\.$/.test(error.message)
  ) return error;
  const state = error.message.includes("truncated")
    ? "it is truncated"
    : `it is damaged or not a tar archive (${error.message})`;
  return new Error(state, { cause: error });
}

/**
 * Streams a tar archive past `visit`. `mayLackEnd` accepts one without the closing blocks, as some
 * builders write layers; that is safe only where a digest vouches for the length.
 */
export async function readTar(
  chunks: Chunks,
  mayLackEnd: boolean,
  visit: TarVisitor,
): Promise<void> {
  const { readable, writable } = createTarDecoder({ strict: true });
  const [writer, reader] = [writable.getWriter(), readable.getReader()];
  let [length, lastSize] = [0, 0];
  let sourceError: unknown;

  const feed = async () => {
    for await (const chunk of chunks) {
      length += chunk.length;
      await writer.write(chunk);
    }
    if (mayLackEnd) {
      await writer.write(new Uint8Array((BLOCK - length % BLOCK) % BLOCK + 2 * BLOCK));
    }
    await writer.close();
  };
  const feeding = feed().catch((error) => writer.abort(sourceError = error).catch(() => {}));

  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      const { header, body } = next.value;
      lastSize = header.size;
      const receive = visit({
        name: header.pax?.["GNU.sparse.name"] ?? header.name,
        type: TYPES[header.type ?? "file"] ?? "special",
        mode: (header.mode ?? 0) & 0o7777,
        size: header.size,
        target: header.linkname ?? "",
      });
      // A body is always read. Cancelling one after the decoder has moved on loses the next one.
      if (receive) receive(await collect(body));
      else if (header.size > 0) await drain(body);
    }
  } catch (error) {
    const cause = sourceError ?? error;
    await reader.cancel(error).catch(() => {});
    await feeding;
    throw explain(cause);
  }
  await feeding;
  if (sourceError) throw explain(sourceError);
  // The padding added above may stand for the last file's own, but never for its contents.
  if (length % BLOCK !== 0 && length % BLOCK !== lastSize % BLOCK) {
    throw new Error("it is truncated");
  }
}
