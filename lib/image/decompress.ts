import { Buffer } from "node:buffer";
import type { Transform } from "node:stream";
import zlib from "node:zlib";
import { errorState } from "../system/access_error.ts";
import { ChunkReader, type Chunks, drain } from "./chunks.ts";

export type Compression = "none" | "gzip" | "zstd";

const OUTPUT_CHUNK = 256 * 1024;
const ZSTD_MAGIC = 0xfd2fb528;

function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((value, byte) => value * 256 + byte, 0);
}

function isSkippableFrame(magic: number): boolean {
  return magic >>> 4 === 0x184d2a5;
}

function unsupported(format: string): Error {
  return new Error(`it is compressed with ${format}, and only gzip and zstd are supported`);
}

/** By the first bytes, since media types and file names are often wrong. */
export function sniffCompression(head: Uint8Array): Compression {
  const magic = littleEndian(head.subarray(0, 4));
  const text = Buffer.from(head.subarray(0, 10)).toString("latin1");
  if (text.startsWith("\x1f\x8b\x08")) return "gzip";
  if (magic === ZSTD_MAGIC || isSkippableFrame(magic)) return "zstd";
  if (/^BZh\d1AY&SY/.test(text)) throw unsupported("bzip2");
  if (text.startsWith("\xfd7zXZ\0")) throw unsupported("xz");
  return "none";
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

async function* through(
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
    throw sourceError ??
      new Error(`its ${format} data is truncated or damaged (${errorState(cause)})`, { cause });
  } finally {
    isWanted = false;
    decoder.destroy();
    await feeding;
  }
  if (sourceError) throw sourceError;
}

/** The bytes of one zstd frame, found from its headers alone (RFC 8878, section 3.1.1). */
async function* zstdFrame(reader: ChunkReader): AsyncGenerator<Uint8Array> {
  const flags = (await reader.peek(5))[4] ?? 0;
  const isSingleSegment = (flags >> 5) & 1;
  const sizeField = flags >> 6 ? 1 << (flags >> 6) : isSingleSegment;
  const dictionaryField = (1 << (flags & 3)) >> 1;
  yield* reader.take(5 + (1 - isSingleSegment) + dictionaryField + sizeField);
  for (let isLast = false; !isLast;) {
    const header = littleEndian(await reader.peek(3));
    isLast = (header & 1) === 1;
    const isRun = ((header >> 1) & 3) === 1;
    yield* reader.take(3 + (isRun ? 1 : header >> 3));
  }
  if (flags & 4) yield* reader.take(4);
}

/** A new decoder for each frame: Deno's stops after the first, and takes truncation for the end. */
async function* unzstd(reader: ChunkReader): AsyncGenerator<Uint8Array> {
  if (!zlib.createZstdDecompress) {
    throw new Error("it is compressed with zstd, which needs Deno, Bun or Node 22.15 or later");
  }
  for (let head = await reader.peek(8); head.length > 0; head = await reader.peek(8)) {
    const magic = littleEndian(head.subarray(0, 4));
    if (magic === ZSTD_MAGIC) {
      yield* through(
        zlib.createZstdDecompress({ chunkSize: OUTPUT_CHUNK }),
        zstdFrame(reader),
        "zstd",
      );
    } else if (isSkippableFrame(magic)) {
      await drain(reader.take(8 + littleEndian(head.subarray(4))));
    } else {
      throw new Error("its zstd data is truncated or damaged (no frame where one should start)");
    }
  }
}

/** The plain bytes of a stream that may be compressed. `onSniff` hears which it is. */
export async function* decompress(
  chunks: Chunks,
  onSniff?: (found: Compression) => void,
): AsyncGenerator<Uint8Array> {
  const reader = new ChunkReader(chunks);
  try {
    const compression = sniffCompression(await reader.peek(10));
    onSniff?.(compression);
    if (compression === "none") yield* reader.take();
    else if (compression === "zstd") yield* unzstd(reader);
    else yield* through(zlib.createGunzip({ chunkSize: OUTPUT_CHUNK }), reader.take(), "gzip");
  } finally {
    await reader.close();
  }
}
