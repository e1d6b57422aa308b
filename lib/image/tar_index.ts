// Finds the members of an archive on disk by seeking from header to header. Metadata comes after
// the layers in `docker save`, and no tar package can skip a body without reading it.

import { Buffer } from "node:buffer";
import { linkDestination, normalize } from "../system/path.ts";
import { checkEntries, checkManifestSize } from "./limits.ts";

export interface Extent {
  readonly start: number;
  readonly size: number;
}

/** Reads up to `size` bytes at a position. */
export type ReadAt = (position: number, size: number) => Uint8Array;

const BLOCK = 512;
const ROOT_DIRECTORY = /^\/(?:bin|dev|etc|lib|lib64|nix|opt|proc|sbin|usr|var|\.dockerenv)(?:\/|$)/;

function text(bytes: Buffer, start: number, end: number): string {
  return bytes.toString("utf8", start, end).split("\0")[0]!;
}

/** Octal, or base 256 when the first bit is set. */
function number(header: Buffer, start: number, end: number): number {
  if (header[start]! & 0x80) {
    return header.subarray(start + 1, end).reduce((value, byte) => value * 256 + byte, 0);
  }
  return parseInt(text(header, start, end).trim() || "0", 8);
}

function isHeader(header: Buffer): boolean {
  const sum = header.reduce((total, byte, i) => total + (i >= 148 && i < 156 ? 0x20 : byte), 0);
  return sum === number(header, 148, 156) && number(header, 124, 136) >= 0;
}

function paxField(records: string, key: string): string | undefined {
  return new RegExp(`^\\d+ ${key}=(.*)$`, "m").exec(records)?.[1];
}

interface Listed extends Extent {
  readonly path: string;
  /** The path that a hard or symbolic link stands for. */
  readonly link?: string;
}

/** Throws at a damaged header, or where the archive ends without its closing block. */
function* walk(readAt: ReadAt): Generator<Listed> {
  let long: { path?: string; link?: string; size?: string } = {};
  for (let position = 0, count = 0;; checkEntries(++count)) {
    const header = Buffer.from(readAt(position, BLOCK));
    if (header.length === BLOCK && header.every((byte) => byte === 0)) return;
    if (header.length < BLOCK && position > 0) throw new Error("it is truncated");
    if (header.length < BLOCK || !isHeader(header)) {
      throw new Error(
        position === 0
          ? "it is not a tar archive"
          : `its tar header at byte ${position} is damaged`,
      );
    }
    const type = text(header, 156, 157);
    const isMetadata = /^[xgLK]$/.test(type);
    const size = /^[1-6]$/.test(type)
      ? 0
      : !isMetadata && long.size
      ? Number(long.size)
      : number(header, 124, 136);
    if (!Number.isSafeInteger(size) || size < 0) {
      throw new Error(`its tar header at byte ${position} is damaged`);
    }
    const start = position + BLOCK;
    position = start + Math.ceil(size / BLOCK) * BLOCK;
    if (isMetadata) {
      checkManifestSize(size, "a tar header");
      const body = text(Buffer.from(readAt(start, size)), 0, size);
      if (type === "x") {
        long = {
          path: paxField(body, "path"),
          link: paxField(body, "linkpath"),
          size: paxField(body, "size"),
        };
      } else if (type !== "g") long[type === "L" ? "path" : "link"] = body;
      continue;
    }
    const prefix = text(header, 257, 263) === "ustar" ? text(header, 345, 500) : "";
    const path = normalize(long.path ?? `${prefix}/${text(header, 0, 100)}`);
    const target = long.link ?? text(header, 157, 257);
    long = {};
    yield {
      path,
      start,
      size,
      link: type === "1"
        ? normalize(target)
        : type === "2"
        ? linkDestination(path, target)
        : undefined,
    };
  }
}

/**
 * The members by path; or `undefined` as soon as the archive shows itself to be a root file system.
 */
export function indexTar(readAt: ReadAt): ((name: string) => Extent | undefined) | undefined {
  const members = new Map<string, Listed>();
  for (const member of walk(readAt)) {
    if (ROOT_DIRECTORY.test(member.path)) return undefined;
    members.set(member.path, member);
  }
  return (name) => {
    let member = members.get(normalize(name));
    for (let hops = 0; member?.link !== undefined && hops < 40; hops++) {
      member = members.get(member.link);
    }
    return member?.link === undefined ? member : undefined;
  };
}

/** Whether the first bytes of an archive already show a root file system. */
export function startsLikeRoot(head: Uint8Array): boolean {
  try {
    return indexTar((position, size) => head.subarray(position, position + size)) === undefined;
  } catch {
    return false; // The head ends, or is no tar; the whole archive will tell which.
  }
}
