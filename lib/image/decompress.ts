import { Buffer } from "node:buffer";
import { Readable, type Transform } from "node:stream";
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

/** By the first bytes, since media types and file names are often wrong. */
export function sniffCompression(head: Uint8Array): Compression {
  const magic = littleEndian(head.subarray(0, 4));
  const text = Buffer.from(head.subarray(0, 10)).toString("latin1");
  if (text.startsWith("\x1f\x8b\x08")) return "gzip";
  if (magic === ZSTD_MAGIC || isSkippableFrame(magic)) return "zstd";
  const other = /^BZh\d1AY&SY/.test(text)
    ? "bzip2"
    : text.startsWith("\xfd7zXZ\0")
    ? "xz"
    : undefined;
  if (other) {
    throw new Error(`it is compressed with ${other}, and only gzip and zstd are supported`);
  }
  return "none";
}

async function* through(
  decoder: Transform,
  chunks: Chunks,
  format: string,
): AsyncGenerator<Uint8Array> {
  const source = Readable.from(chunks, { objectMode: false });
  let sourceError: unknown;
  source.on("error", (error) => decoder.destroy(sourceError = error));
  try {
    yield* source.pipe(decoder);
  } catch (cause) {
    throw sourceError ??
      new Error(`its ${format} data is truncated or damaged (${errorState(cause)})`, { cause });
  } finally {
    source.destroy();
    decoder.destroy();
  }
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
    if (compression === "gzip") {
      yield* through(zlib.createGunzip({ chunkSize: OUTPUT_CHUNK }), reader.take(), "gzip");
    } else yield* compression === "zstd" ? unzstd(reader) : reader.take();
  } finally {
    await reader.close();
  }
}
