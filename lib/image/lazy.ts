import type { ImageOptions, ImageSystem } from "./types.ts";

/**
 * Reads a container image into a system in memory. It needs no daemon, extracts nothing, and
 * verifies every digest. Its code is loaded on first use.
 *
 * @param reference A `docker save` archive, an OCI layout (directory or tar) or a flat root tar,
 * plain or compressed; `-` for standard input; or `docker://host/name:tag`.
 * @param options The platform, tag and environment.
 * @returns A system for `detect` and `diagnose`.
 * @throws If the image is truncated, altered, unsupported or past the limits.
 */
export async function openImage(
  reference: string,
  options: ImageOptions = {},
): Promise<ImageSystem> {
  const { readImage } = await import("./open.ts");
  return await readImage(reference, options);
}
