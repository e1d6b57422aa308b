// Images in files, directories and standard input, told apart by their contents.

import fs from "node:fs";
import process from "node:process";
import { directorySystem } from "../system/disk.ts";
import { resolve } from "../system/resolve.ts";
import { requirePermission, runtime } from "../system/runtime.ts";
import { ChunkReader } from "./chunks.ts";
import { decompress, sniffCompression } from "./decompress.ts";
import type { Image } from "./image.ts";
import { layoutImage, type Members } from "./layout.ts";
import { fileChunks, type OpenFiles, readerAt } from "./open_file.ts";
import { indexTar, startsLikeRoot } from "./tar_index.ts";
import type { ImageOptions } from "./types.ts";

const HEAD_SIZE = 64 * 1024;

function flatImage(descriptor: number, { tag }: ImageOptions): Image {
  if (tag !== undefined) throw new Error("it is a flat file system, which has no tags");
  const { size } = fs.fstatSync(descriptor);
  return {
    layers: [{ size, open: () => fileChunks(descriptor, 0) }],
    env: {},
    info: { envSteps: {} },
  };
}

async function archiveImage(
  files: OpenFiles,
  descriptor: number,
  options: ImageOptions,
): Promise<Image> {
  if (fs.fstatSync(descriptor).size === 0) throw new Error("it is empty");
  let plain = descriptor;
  if (sniffCompression(readerAt(descriptor)(0, 10)) !== "none") {
    const reader = new ChunkReader(decompress(fileChunks(descriptor, 0)));
    try {
      // A root file system is read front to back; only a layout needs seeking, and so a copy.
      if (startsLikeRoot(await reader.peek(HEAD_SIZE))) return flatImage(descriptor, options);
      plain = await files.spool(reader.take());
    } finally {
      await reader.close();
    }
  }
  const find = indexTar(readerAt(plain));
  if (!find) return flatImage(plain, options);
  const members: Members = (name) => {
    const extent = find(name);
    return extent &&
      { size: extent.size, open: () => fileChunks(plain, extent.start, extent.size) };
  };
  const image = await layoutImage(members, options);
  if (!image) {
    throw new Error("it has neither an image's manifest.json or index.json nor a root file system");
  }
  return image;
}

async function directoryImage(path: string, options: ImageOptions): Promise<Image> {
  const system = directorySystem(path);
  const members: Members = (name) => {
    const { entry, path: real } = resolve(system, `/${name}`);
    return entry?.type === "file"
      ? {
        size: entry.size,
        open: () => fs.createReadStream(path + real, { highWaterMark: 256 * 1024 }),
      }
      : undefined;
  };
  const image = await layoutImage(members, options);
  if (!image) {
    throw new Error("it is a directory but not an OCI layout; use --root for a root file system");
  }
  return image;
}

/** `FILE:TAG`, where the tag may have colons too. A file that has the whole name comes first. */
function splitTag(reference: string): { path: string; tag?: string } {
  const exists = (path: string) => runtime().allows("read", path) && fs.existsSync(path);
  if (exists(reference)) return { path: reference };
  const bare = reference.replace(/^(?:oci|oci-archive|docker-archive):/, "");
  for (const { index } of bare.matchAll(/:|$/g)) {
    if (exists(bare.slice(0, index))) {
      return { path: bare.slice(0, index), tag: bare.slice(index + 1) || undefined };
    }
  }
  requirePermission("read", reference);
  const hint = /^[\w./-]+[:@][\w.:-]+$/.test(reference)
    ? "; for a registry, put docker:// before the name"
    : "";
  throw new Error(`no such file or directory${hint}`);
}

export async function localImage(
  files: OpenFiles,
  reference: string,
  given: ImageOptions,
): Promise<Image> {
  if (reference === "-") {
    if (process.stdin.isTTY) throw new Error("standard input is a terminal; pipe an image into it");
    return archiveImage(files, await files.spool(process.stdin), given);
  }
  const { path, tag = given.tag } = splitTag(reference);
  const options = { ...given, tag };
  const stats = fs.statSync(path);
  if (stats.isDirectory()) return directoryImage(path, options);
  if (!stats.isFile() && !stats.isFIFO()) {
    throw new Error("it is not a file, a pipe or a directory");
  }
  const descriptor = files.open(path);
  return archiveImage(
    files,
    stats.isFile() ? descriptor : await files.spool(fileChunks(descriptor)),
    options,
  );
}
