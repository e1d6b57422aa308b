const MiB = 1024 * 1024;

/** Past these an image is refused. */
export const LIMITS = {
  manifestBytes: 4 * MiB,
  layers: 1000,
  entries: 5_000_000,
  unpackedBytes: 64 * 1024 * MiB,
  keptBytes: 256 * MiB,
  indexDepth: 4,
  pathLength: 4096,
};

export function checkUnpacked(bytes: number): void {
  if (bytes > LIMITS.unpackedBytes) throw new RangeError("it is larger than 64 GiB unpacked");
}

export function checkEntries(count: number): void {
  if (count > LIMITS.entries) throw new RangeError("it has more than 5 million entries");
}

export function checkManifestSize(bytes: number, what: string): void {
  if (bytes > LIMITS.manifestBytes) throw new RangeError(`${what} is larger than 4 MiB`);
}
