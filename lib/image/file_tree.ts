// The file system that layers add up to, in memory. It holds names; contents are kept elsewhere.

import { basename, dirname, join, segments } from "../system/path.ts";
import { resolve } from "../system/resolve.ts";
import { quoted } from "../system/text.ts";
import type { EntryType } from "../system/types.ts";
import type { EntryList, ListedEntry } from "./entry_list.ts";
import { LIMITS } from "./limits.ts";

export interface TreeNode {
  readonly type: EntryType;
  readonly size: number;
  readonly target: string | undefined;
  readonly children: Map<string, TreeNode> | undefined;
  /** The layer that holds its contents, which for a hard link may be a lower one. */
  readonly contentLayer: number;
  /** The number of the entry there. */
  readonly contentEntry: number;
  mode: number;
  /** The layer that wrote it. */
  layer: number;
  /** The last layer that wrote it or anything below it. Whiteouts spare their own layer. */
  touched: number;
}

/** A directory that entries are being written to. */
interface Parent {
  /** As the layer spells it. */
  readonly written: string;
  readonly children: Map<string, TreeNode>;
  readonly isThroughLink: boolean;
}

const WHITEOUT = ".wh.";
const OPAQUE = ".wh..wh..opq";
const IMPLIED_DIRECTORY = { type: "directory", mode: 0o755, size: 0, target: "" } as const;

function newNode(
  { type, mode, size, target }: Pick<ListedEntry, "mode" | "size" | "target"> & { type: EntryType },
  layer: number,
  number: number,
): TreeNode {
  return {
    type,
    size,
    target: type === "link" ? target : undefined,
    children: type === "directory" ? new Map() : undefined,
    contentLayer: layer,
    contentEntry: number,
    mode,
    layer,
    touched: layer,
  };
}

/** `./etc/x`, `/etc/x` and `etc/x` are one path. */
function entryPath(name: string): string {
  const kept: string[] = [];
  for (const part of segments(name)) {
    if (part !== "..") kept.push(part);
    else if (kept.pop() === undefined) {
      throw new Error(`the name ${quoted(name)} climbs out of the image`);
    }
  }
  return `/${kept.join("/")}`;
}

/** Whether the last part of a name stands for itself, unlike `..`, `bin/` or a whiteout. */
function isPlainName(base: string): boolean {
  return base !== "" && !base.startsWith(".") && !base.endsWith("/");
}

/** Removes from a directory, at any depth, all that lower layers put there. */
function hideLower(top: TreeNode, layer: number): void {
  const pending = [top];
  for (let node = pending.pop(); node; node = pending.pop()) {
    for (const [name, child] of node.children ?? []) {
      if (child.touched < layer) node.children!.delete(name);
      else pending.push(child);
    }
  }
}

export class FileTree {
  readonly root: TreeNode = newNode(IMPLIED_DIRECTORY, -1, -1);
  /** What a layer wrote through a linked parent, which overlay storage may place otherwise. */
  readonly throughLinks: WeakSet<TreeNode> = new WeakSet();
  #implied = 0;
  #layer = -1;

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

  #makeDirectory(path: string): Map<string, TreeNode> {
    let node = this.root;
    for (const name of segments(path)) {
      let child = node.children!.get(name);
      if (!child?.children) {
        if (++this.#implied > LIMITS.impliedDirectories) {
          throw new RangeError("it has more than 500,000 directories without an entry");
        }
        child = newNode(IMPLIED_DIRECTORY, this.#layer, -1);
        node.children!.set(name, child);
      }
      child.touched = this.#layer;
      node = child;
    }
    return node.children!;
  }

  #whiteout(path: string): void {
    const name = basename(path);
    if ([WHITEOUT, `${WHITEOUT}.`, `${WHITEOUT}..`].includes(name)) {
      throw new Error(`the whiteout ${quoted(path)} names nothing`);
    }
    const parent = this.entry(dirname(path));
    const hidden = name === OPAQUE ? parent : parent?.children?.get(name.slice(WHITEOUT.length));
    if (!hidden) return;
    if (name === OPAQUE) this.#makeDirectory(dirname(path));
    if (name === OPAQUE || hidden.touched === this.#layer) hideLower(hidden, this.#layer);
    else parent!.children!.delete(name.slice(WHITEOUT.length));
  }

  /** A hard link takes the contents that its target has at this moment. */
  #linkedNode({ directory, base, target }: ListedEntry): TreeNode {
    const linked = this.entry(this.#real(entryPath(target)));
    if (!linked || linked.children) {
      throw new Error(`the hard link ${quoted(directory + base)} has no file as its target`);
    }
    return { ...linked, layer: this.#layer, touched: this.#layer };
  }

  #place(parent: Parent, name: string, entry: ListedEntry, number: number): void {
    const layer = this.#layer;
    let node = entry.type === "directory" ? parent.children.get(name) : undefined;
    if (node?.children) Object.assign(node, { mode: entry.mode, layer, touched: layer });
    else if (entry.type === "hardlink") node = this.#linkedNode(entry);
    else node = newNode(entry as ListedEntry & { type: EntryType }, layer, number);
    if (parent.isThroughLink) this.throughLinks.add(node);
    parent.children.set(name, node);
  }

  /** Applies any entry. Returns its parent, if the entries that follow may be put straight there. */
  #add(entry: ListedEntry, number: number): Parent | undefined {
    const written = entryPath(entry.directory + entry.base);
    // Other names that start with two markers are AUFS's own bookkeeping.
    if (written === "/" || /\/\.wh\..*\//s.test(written)) return undefined;
    const path = this.#real(written);
    const name = basename(path);
    if (name.startsWith(WHITEOUT)) return void this.#whiteout(path);
    const children = this.#makeDirectory(dirname(path));
    const parent = { written: entry.directory, children, isThroughLink: path !== written };
    this.#place(parent, name, entry, number);
    // An entry can replace a link on the way to its own directory.
    return parent.isThroughLink || !isPlainName(entry.base) ? undefined : parent;
  }

  /** Lays a layer over the tree. */
  apply(entries: EntryList, layer: number): void {
    this.#layer = layer;
    let parent: Parent | undefined;
    let number = 0;
    entries.drain((entry) => {
      if (entry.directory === parent?.written && isPlainName(entry.base)) {
        this.#place(parent, entry.base, entry, number++);
      } else {
        parent = this.#add(entry, number++);
      }
    });
  }
}
