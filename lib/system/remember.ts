import { AccessError, orDenied } from "./access_error.ts";
import type { System } from "./types.ts";

/** Computes each key's value once. A denial is remembered too, and thrown each time. */
export function memoize<T>(compute: (key: string) => T): (key: string) => T {
  const known = new Map<string, T | AccessError>();
  return (key) => {
    if (!known.has(key)) known.set(key, orDenied(() => compute(key)));
    const value = known.get(key) as T | AccessError;
    if (value instanceof AccessError) throw value;
    return value;
  };
}

/** Computes a value when it is first asked for. */
export function once<T>(compute: () => T): () => T {
  const memoized = memoize(compute);
  return () => memoized("");
}

/** A view for one examination, in which each path is looked at once. */
export function remembering(system: System): System {
  return {
    kind: system.kind,
    label: system.label,
    root: system.root,
    image: system.image,
    env: (name) => system.env(name),
    entry: memoize((path) => system.entry(path)),
    list: memoize((path) => system.list(path)),
    read: (path) => system.read(path),
  };
}
