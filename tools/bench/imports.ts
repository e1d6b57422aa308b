// What importing each entry point costs a Deno script.

import { PROJECT } from "../_process.ts";
import { median, pairedRatio, race, show } from "./_measure.ts";

const ROUNDS = 61;
const ENTRIES = ["zone.ts", "detect.ts", "mod.ts"];
const TARGETS: Readonly<Record<string, number>> = { "zone.ts": 1.6, "detect.ts": 1.6 };

export async function imports(cwd: string): Promise<void> {
  Deno.writeTextFileSync(`${cwd}/empty.ts`, "");
  for (const entry of ENTRIES) {
    Deno.writeTextFileSync(`${cwd}/${entry}`, `import "${PROJECT}/${entry}";`);
  }
  const [empty = [], ...times] = await race(
    ["empty.ts", ...ENTRIES].map((script) => ({ command: [Deno.execPath(), "run", script], cwd })),
    ROUNDS,
  );
  for (const [i, entry] of ENTRIES.entries()) {
    const ratio = pairedRatio(times[i]!, empty);
    const target = TARGETS[entry];
    const figure = `${median(times[i]!).toFixed(0)} ms, ${ratio.toFixed(2)}x an empty script`;
    show(`Deno import ${entry}`, figure, target ? [`${target}x`, ratio <= target] : undefined);
  }
}
