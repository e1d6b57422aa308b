// Builds one executable for this machine's platform: deno task compile [DIRECTORY]

import { bunCommand, run } from "./_process.ts";
import { inStagedCopy } from "./_stage.ts";

await inStagedCopy([], async (copy, output) => {
  // A .env or bunfig.toml in the working directory must not change what the doctor sees.
  const flags = ["--compile", "--no-compile-autoload-dotenv", "--no-compile-autoload-bunfig"];
  await run([...bunCommand(), "build", ...flags, "cli.ts", "--outfile", `${output}/tz-doctor`], {
    cwd: copy,
  });
  console.log(`${output}/tz-doctor`);
});
