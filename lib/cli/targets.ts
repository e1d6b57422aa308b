// Opens the targets that the command line names, and runs a job on each.

import { isFailure } from "../report/json.ts";
import type { Checked } from "../report/report.ts";
import { withContents } from "../system/contents.ts";
import { directorySystem, hostSystem } from "../system/disk.ts";
import type { Environment, System } from "../system/types.ts";
import type { Arguments } from "./arguments.ts";
import { complain, messageOf } from "./output.ts";

/** As in Docker, --env wins over any file. */
async function deploymentEnv(args: Arguments): Promise<Environment> {
  const files = args.has("env-from")
    ? args.all("env-from").flatMap((await import("./env_file.ts")).readEnvFile)
    : [];
  return Object.fromEntries([...files, ...args.pairs("env", "NAME=VALUE")]);
}

/** A target that cannot be read is reported, and does not stop the others. */
export async function onEachTarget<T extends object>(
  args: Arguments,
  job: (system: System) => T,
): Promise<Checked<T>[]> {
  const stray = ["platform", "tag"].find((name) => args.has(name) && !args.has("image"));
  if (stray) throw new RangeError(`Cannot use --${stray} without --image`);
  const env = await deploymentEnv(args);
  const images = args.has("image") ? await import("./image_target.ts") : undefined;
  const named = args.options.filter(([name]) => name === "root" || name === "image");
  const checked: Checked<T>[] = [];
  for (const [option, value] of named.length > 0 ? named : [["host", "host"] as const]) {
    const kind = option === "root" ? "directory" : option === "image" ? "image" : "host";
    try {
      const system = kind === "image"
        ? await images!.imageTarget(value, args, env)
        : kind === "directory"
        ? directorySystem(value, env)
        : hostSystem(env);
      checked.push({ kind, result: await withContents(system, () => job(system)) });
    } catch (error) {
      complain(messageOf(error));
      checked.push({
        kind,
        result: {
          target: kind === "image" ? images!.withoutCredentials(value) : value,
          error: messageOf(error),
        },
      });
    }
  }
  return checked;
}

/** 2 if any target could not be read, else 1 if any `fails`. */
export function exitCode<T extends object>(
  targets: readonly Checked<T>[],
  fails: (result: T) => boolean,
): number {
  return Math.max(...targets.map(({ result }) => isFailure(result) ? 2 : Number(fails(result))));
}
