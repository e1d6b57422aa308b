import { resolve } from "@std/path";
import manifest from "../package.json" with { type: "json" };
import { PROJECT, run, withScratch } from "./_process.ts";

/** Builds in a copy of the package with `extras` installed, so that the checkout stays clean. */
export function inStagedCopy(
  extras: readonly string[],
  build: (copy: string, output: string) => Promise<void>,
): Promise<void> {
  const output = resolve(Deno.args[0] ?? `${PROJECT}/dist`);
  Deno.mkdirSync(output, { recursive: true });
  return withScratch(async (copy) => {
    await run(["cp", "-R", ...manifest.files, "package.json", "README.md", "LICENSE", copy], {
      cwd: PROJECT,
    });
    await run(["npm", "install", "--no-save", "--no-package-lock", "--prefer-offline", ...extras], {
      cwd: copy,
    });
    await build(copy, output);
  });
}
