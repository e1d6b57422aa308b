// The file system that layers add up to, in memory. It holds names; contents are kept elsewhere.

import { basename, dirname, join, segments } from "../system/path.ts";
import { resolve } from "../system/resolve.ts";
import { quoted } from "../system/text.ts";
import type { EntryType } from "../system/types.ts";
import { checkEntries, LIMITS } from "./limits.ts";
import type { TarEntry } from "./tar.ts";

export interface TreeNode {
  readonly type: EntryType;
  readonly size: number;
  /** The number of the tar entry that holds its contents, counted over all layers. */
  readonly content: number;
  readonly target?: string;
  readonly children?: Map<string, TreeNode>;
  mode: number;
  /** The layer that wrote it. */
  layer: number;
  /** The last layer that wrote it or anything below it. Whiteouts spare their own layer. */
  touched: number;
}

const WHITEOUT = ".wh.";
const OPAQUE = ".wh..wh..opq";

function directory(layer: number, mode = 0o755): TreeNode {
  return {
    type: "directory",
    size: 0,
    content: -1,
    children: new Map(),
    mode,
    layer,
    touched: layer,
  };
}

/** `./etc/x`, `/etc/x` and `etc/x` are one path. */
function entryPath(name: string): string {
  if (name.length > LIMITS.pathLength) throw new RangeError(`the name ${quoted(name)} is too long`);
  const kept: string[] = [];
  for (const part of segments(name)) {
    if (part !== "..") kept.push(part);
    else if (kept.pop() === undefined) {
      throw new Error(`the name ${quoted(name)} climbs out of the image`);
    }
  }
  return `/${kept.join("/")}`;
}

export class FileTree {
  readonly root: TreeNode = directory(-1);
  /**
   * Paths that a layer wrote through a linked parent, which overlay storage may place otherwise.
   */
  readonly throughLinks: WeakSet<TreeNode> = new WeakSet();
  #implied = 0;

  entry(path: string): TreeNode | undefined {
    let node: TreeNode | undefined = this.root;
    for (const name of segments(path)) node = node?.children?.get(name);
    return node;
  }

  /** The path with the links among its parents followed, inside the image. */
  #real(path: string): string {
    const parent = dirname(path);
    if (this.entry(parent)?.children) return path;
    const resolved = resolve(this, parent);
    if (resolved.loops) throw new Error(`${quoted(path)} lies behind a loop of links`);
    return join(resolved.path, basename(path));
  }

  #makeDirectory(path: string, layer: number): Map<string, TreeNode> {
    let node = this.root;
    for (const name of segments(path)) {
      let child = node.children!.get(name);
      if (!child?.children) {
        checkEntries(++this.#implied);
        node.children!.set(name, child = directory(layer));
      }
      child.touched = layer;
      node = child;
    }
    return node.children!;
  }

  /** Removes from a directory, at any depth, all that lower layers put there. */
  #hideLower(top: TreeNode, layer: number): void {
    const pending = [top];
    for (let node = pending.pop(); node; node = pending.pop()) {
      for (const [name, child] of node.children ?? []) {
        if (child.touched < layer) node.children!.delete(name);
        else pending.push(child);
      }
    }
  }

  #whiteout(path: string, layer: number): void {
    const name = basename(path);
    if ([WHITEOUT, `${WHITEOUT}.`, `${WHITEOUT}..`].includes(name)) {
      throw new Error(`the whiteout ${quoted(path)} names nothing`);
    }
    const parent = this.entry(dirname(path));
    const hidden = name === OPAQUE ? parent : parent?.children?.get(name.slice(WHITEOUT.length));
    if (!hidden) return;
    if (name === OPAQUE) this.#makeDirectory(dirname(path), layer);
    if (name === OPAQUE || hidden.touched === layer) this.#hideLower(hidden, layer);
    else parent!.children!.delete(name.slice(WHITEOUT.length));
  }

  /** A hard link takes the contents that its target has at this moment. */
  #node(entry: TarEntry, layer: number, content: number): TreeNode {
    const { type, size, mode, target } = entry;
    if (type === "directory") return directory(layer, mode);
    if (type === "link") return { type, size, content, target, mode, layer, touched: layer };
    if (type !== "hardlink") return { type, size, content, mode, layer, touched: layer };
    const linked = this.entry(this.#real(entryPath(target)));
    if (!linked || linked.children) {
      throw new Error(`the hard link ${quoted(entry.name)} has no file as its target`);
    }
    return { ...linked, layer, touched: layer };
  }

  /** Applies one entry, and returns its real path unless it was a marker. */
  add(entry: TarEntry, layer: number, content: number): string | undefined {
    const written = entryPath(entry.name);
    // Other names that start with two markers are AUFS's own bookkeeping.
    if (written === "/" || /\/\.wh\..*\//s.test(written)) return undefined;
    const path = this.#real(written);
    if (basename(path).startsWith(WHITEOUT)) return void this.#whiteout(path, layer);

    const siblings = this.#makeDirectory(dirname(path), layer);
    const old = siblings.get(basename(path));
    const node = old?.children && entry.type === "directory"
      ? Object.assign(old, { mode: entry.mode, layer, touched: layer })
      : this.#node(entry, layer, content);
    if (path !== written) this.throughLinks.add(node);
    // A copy, because a slice of the path would keep all of it alive for each of millions of names.
    siblings.set(JSON.parse(JSON.stringify(basename(path))), node);
    return path;
  }
}
