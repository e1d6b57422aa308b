import { openImage } from "../image/lazy.ts";
import type { Environment, System } from "../system/types.ts";
import type { Arguments } from "./arguments.ts";
import { complain } from "./output.ts";
import { progressBar } from "./progress.ts";

export { withoutCredentials } from "../image/reference.ts";

export async function imageTarget(
  reference: string,
  args: Arguments,
  env: Environment,
): Promise<System> {
  const bar = progressBar();
  try {
    const choice = { platform: args.get("platform"), tag: args.get("tag") };
    return await openImage(reference, {
      ...choice,
      env,
      onProgress: bar.update,
      onNotice: complain,
    });
  } finally {
    bar.clear();
  }
}
