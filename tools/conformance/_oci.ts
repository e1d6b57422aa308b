// Images as umoci writes them.

import { run } from "../_process.ts";

/** Makes `layout:tag` from layer tars, each with its history entry. */
export async function stackLayers(
  image: string,
  layers: readonly (readonly [tar: string, step: string])[],
): Promise<string> {
  await run(["umoci", "init", "--layout", image.split(":")[0]!]);
  await run(["umoci", "new", "--image", image]);
  for (const [tar, step] of layers) {
    await run(["umoci", "raw", "add-layer", "--image", image, "--history.created_by", step, tar]);
  }
  return image;
}

/** A one-layer image of a root, at `ROOT.oci:1`. */
export async function imageOf(root: string): Promise<string> {
  await run(["tar", "-C", root, "-cf", `${root}.tar`, "."]);
  return await stackLayers(`${root}.oci:1`, [[`${root}.tar`, "ADD root /"]]);
}

export function skopeoCopy(from: string, to: string, ...flags: string[]): Promise<string> {
  return run(["skopeo", "--insecure-policy", "copy", "--quiet", ...flags, from, to]);
}
