// Each command's code is loaded only when it runs, which keeps start-up short.

import { runtime } from "../system/runtime.ts";
import { Arguments, type Command } from "./arguments.ts";
import { complain, messageOf, print } from "./output.ts";

const COMMANDS: Record<Command, () => Promise<{ run(args: Arguments): Promise<number> }>> = {
  check: () => import("./check.ts"),
  convert: () => import("./convert.ts"),
  detect: () => import("./detect.ts"),
  explain: () => import("./explain.ts"),
  fix: () => import("./fix.ts"),
  inspect: () => import("./inspect.ts"),
  readers: () => import("./readers.ts"),
  zones: () => import("./zones.ts"),
};

async function dispatch(args: Arguments): Promise<number> {
  if (args.has("help")) {
    print("stdout", (await import("./help.ts")).HELP);
  } else if (args.has("version")) {
    const [{ VERSION }, { BUNDLED_RELEASE }] = await Promise.all([
      import("../report/version.ts"),
      import("../tzdb/bundled.ts"),
    ]);
    print("stdout", `tz-doctor ${VERSION} (tzdata ${BUNDLED_RELEASE})\n`);
  } else {
    return await (await COMMANDS[args.command ?? "check"]()).run(args);
  }
  return 0;
}

export async function main(): Promise<void> {
  // Should the work be dropped without an error, the run must still not count as a pass.
  runtime().setExitCode(2);
  try {
    runtime().setExitCode(await dispatch(new Arguments(runtime().args())));
  } catch (error) {
    complain(messageOf(error));
  }
}
