// Passes a stream through one of the runtime's decoders.

import type { Transform } from "node:stream";
import { errorState } from "../system/access_error.ts";
import type { Chunks } from "./chunks.ts";

export const OUTPUT_CHUNK = 256 * 1024;

export function damaged(format: string, cause: unknown): Error {
  return new Error(`its ${format} data is truncated or damaged (${errorState(cause)})`, { cause });
}

/** Resolves once the decoder has used the chunk up, or will take no more. */
function decoded(decoder: Transform, chunk: Uint8Array): Promise<void> {
  return new Promise((resolve) => {
    const finish = () => {
      decoder.off("close", finish);
      resolve();
    };
    decoder.on("close", finish).write(chunk, finish);
  });
}

export async function* through(
  decoder: Transform,
  chunks: Chunks,
  format: string,
): AsyncGenerator<Uint8Array> {
  let sourceError: unknown;
  let isWanted = true;
  const feed = async () => {
    // A decoder may end before its input does, and the rest must still pass the digest.
    for await (const chunk of chunks) {
      if (!isWanted) return;
      if (!decoder.destroyed) await decoded(decoder, chunk);
    }
    decoder.end();
  };
  const feeding = feed().catch((error) => decoder.destroy(sourceError = error));
  try {
    yield* decoder;
    await feeding;
  } catch (cause) {
    throw sourceError ?? damaged(format, cause);
  } finally {
    isWanted = false;
    decoder.destroy();
    await feeding;
  }
  if (sourceError) throw sourceError;
}
