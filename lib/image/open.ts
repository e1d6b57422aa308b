// From a reference to a system.

import { runChecks } from "../../checks/_diagnose.ts";
import { predictAll } from "../readers/predict.ts";
import { AccessError, ifAllowed } from "../system/access_error.ts";
import { quoted } from "../system/text.ts";
import type { System } from "../system/types.ts";
import { checkPlatformForm } from "./choose.ts";
import type { TreeNode } from "./file_tree.ts";
import { type Image, reading } from "./image.ts";
import { localImage } from "./local.ts";
import { OpenFiles } from "./open_file.ts";
import { REGISTRY_PREFIX, withoutCredentials } from "./reference.ts";
import type { ImageOptions } from "./types.ts";
import { Unpacker } from "./unpack.ts";

/**
 * A unit can name an environment file that names a zone file: three reads, each known after the
 * last.
 */
const MAX_EXTRA_PASSES = 4;

function imageSystem(
  label: string,
  image: Image,
  { tree, contents }: Unpacker,
  options: ImageOptions,
): System {
  const env = new Map(Object.entries({ ...image.env, ...options.env }));
  const envSteps = Object.entries(image.info.envSteps).filter(([name]) =>
    !Object.hasOwn(options.env ?? {}, name)
  );
  const stepOf = (node: TreeNode) => {
    const step = image.layers[node.layer]?.step;
    return step && tree.throughLinks.has(node) ? `${step} (through a linked directory)` : step;
  };
  return {
    kind: "image",
    label,
    image: { ...image.info, envSteps: Object.fromEntries(envSteps) },
    command: image.command,
    env: (name) => env.get(name),
    entry(path) {
      const node = tree.entry(path);
      return node &&
        {
          type: node.type,
          mode: node.mode,
          size: node.size,
          target: node.target,
          step: stepOf(node),
        };
    },
    list: (path) =>
      Array.from(tree.entry(path)?.children ?? [], ([name, { type }]) => ({ name, type })),
    read(path) {
      const bytes = contents.get(tree.entry(path)?.content ?? -1);
      if (!bytes) {
        throw new AccessError("read", path, "its contents were not kept when the image was read");
      }
      return bytes;
    },
  };
}

/** Rehearses the doctor's work to learn which files it reads that were not kept. */
function missingContents(system: System, { tree, contents }: Unpacker): Set<number> {
  const missing = new Set<number>();
  const read = (path: string) => {
    const { content } = tree.entry(path)!;
    if (!contents.has(content)) missing.add(content);
    return contents.get(content) ?? new Uint8Array();
  };
  ifAllowed(() => {
    const { survey } = runChecks({ system: { ...system, read } }).facts;
    predictAll(survey, {});
    survey.tree()?.names();
  });
  return missing;
}

export async function readImage(reference: string, options: ImageOptions): Promise<System> {
  checkPlatformForm(options.platform);
  const label = withoutCredentials(reference);
  const files = new OpenFiles();
  try {
    return await reading(`Cannot read image ${quoted(label)}`, async () => {
      const image = reference.startsWith(REGISTRY_PREFIX)
        ? await (await import("./registry.ts")).registryImage(reference, options)
        : await localImage(files, reference, options);
      const unpacker = new Unpacker(image.layers, options.onProgress);
      await unpacker.unpack();
      const system = imageSystem(label, image, unpacker, options);
      for (let pass = 0; pass < MAX_EXTRA_PASSES; pass++) {
        const missing = missingContents(system, unpacker);
        if (missing.size === 0) break;
        await unpacker.fetch(missing);
      }
      return system;
    });
  } finally {
    files.close();
  }
}
