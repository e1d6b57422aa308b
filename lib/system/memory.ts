import { AccessError } from "./access_error.ts";
import { basename, dirname, normalize } from "./path.ts";
import type { Entry, Environment, Listed, System } from "./types.ts";

/** A file's contents, or a description of a file, link, directory or special file. */
export type MemoryFile =
  | string
  | Uint8Array
  | { readonly content: string | Uint8Array; readonly mode?: number | undefined }
  | { readonly link: string }
  | { readonly directory: true; readonly mode?: number | undefined }
  | { readonly special: true };

interface Node extends Entry {
  readonly bytes?: Uint8Array;
}

function toNode(file: MemoryFile): Node {
  if (typeof file === "string" || file instanceof Uint8Array) return toNode({ content: file });
  if ("link" in file) return { type: "link", mode: 0o777, size: 0, target: file.link };
  if ("directory" in file) return { type: "directory", mode: file.mode ?? 0o755, size: 0 };
  if ("special" in file) return { type: "special", mode: 0o644, size: 0 };
  const bytes = typeof file.content === "string"
    ? new TextEncoder().encode(file.content)
    : file.content;
  return { type: "file", mode: file.mode ?? 0o644, size: bytes.length, bytes };
}

/** `files` are by absolute path, and their parents are implied. */
export function memorySystem(
  files: Readonly<Record<string, MemoryFile>>,
  env: Environment = {},
): System {
  const nodes = new Map(
    Object.entries(files).map(([path, file]) => [normalize(path), toNode(file)]),
  );
  const listings = new Map<string, Listed[]>();
  if (!nodes.has("/")) nodes.set("/", toNode({ directory: true }));
  // A map visits what is added to it during the loop, so the parents get their own parents.
  for (const [path, { type }] of nodes) {
    if (path === "/") continue;
    const parent = dirname(path);
    if (!nodes.has(parent)) nodes.set(parent, toNode({ directory: true }));
    if (nodes.get(parent)?.type !== "directory") {
      throw new TypeError(`Cannot place "${path}": "${parent}" is not a directory`);
    }
    if (!listings.has(parent)) listings.set(parent, []);
    listings.get(parent)!.push({ name: basename(path), type });
  }
  return {
    kind: "memory",
    label: "memory",
    env: (name) => Object.hasOwn(env, name) ? env[name] : undefined,
    entry: (path) => nodes.get(path),
    list: (path) => listings.get(path) ?? [],
    read(path) {
      const bytes = nodes.get(path)?.bytes;
      if (!bytes) throw new AccessError("read", path, "it is not a file");
      return bytes;
    },
  };
}
