import type { System } from "../system/types.ts";
import type { ImageOptions } from "./types.ts";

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
export async function openImage(reference: string, options: ImageOptions = {}): Promise<System> {
  const { readImage } = await import("./open.ts").catch((cause) => {
    if (!String(cause).includes("modern-tar")) throw cause;
    throw new Error(
      "Cannot open an image: that needs the package @tz/doctor, because an import by URL " +
        'cannot load its dependency "modern-tar"',
      { cause },
    );
  });
  return await readImage(reference, options);
}
