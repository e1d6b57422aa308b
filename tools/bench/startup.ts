// Whole runs on this host beside an empty script, and --deep beside zdump.

import { availableZones } from "../../mod.ts";
import { bunCommand, PROJECT, run } from "../_process.ts";
import { median, pairedRatio, race, show } from "./_measure.ts";

const ROUNDS = 61;
const TARGETS: Readonly<Record<string, number>> = { detect: 1.3, check: 1.6 };

export async function startup(cwd: string): Promise<void> {
  Deno.writeTextFileSync(`${cwd}/empty.ts`, "");
  const bun = (await run([...bunCommand(), "-p", "process.execPath"])).trim();
  for (
    const [runtime, start] of Object.entries({ Deno: [Deno.execPath(), "run", "-A"], Bun: [bun] })
  ) {
    const jobs = ["cli.ts detect", "mod.ts detect", "cli.ts check", "mod.ts check"].map((job) =>
      job.split(" ")
    );
    const commands = [["empty.ts"], ...jobs.map(([entry, job]) => [`${PROJECT}/${entry}`, job!])];
    const [empty = [], ...times] = await race(
      commands.map((words) => ({ command: [...start, ...words], cwd })),
      ROUNDS,
    );
    jobs.forEach(([entry, job = ""], i) => {
      const ratio = pairedRatio(times[i]!, empty);
      const figure = `${median(times[i]!).toFixed(0)} ms, ${ratio.toFixed(2)}x an empty script (${
        median(empty).toFixed(0)
      } ms)`;
      show(
        `${runtime} ${entry} ${job}`,
        figure,
        runtime === "Deno" ? [`${TARGETS[job]}x`, ratio <= TARGETS[job]!] : undefined,
      );
    });
  }

  // A root with only the tree, since on a host --deep also searches the disk for runtimes.
  Deno.mkdirSync(`${cwd}/usr/share`, { recursive: true });
  await run(["cp", "-a", "/usr/share/zoneinfo", `${cwd}/usr/share`]);
  const files = availableZones().map((name) => `${cwd}/usr/share/zoneinfo/${name}`);
  const [deep = [], dump = []] = await race([
    { command: [Deno.execPath(), "run", "-A", `${PROJECT}/cli.ts`, "--deep", "--root", cwd] },
    { command: ["zdump", "-V", "-c", "1970,2037", ...files] },
  ], 3);
  show(
    "Deno check --deep",
    `${median(deep).toFixed(0)} ms, ${pairedRatio(deep, dump).toFixed(2)}x zdump -V 1970-2036 (${
      median(dump).toFixed(0)
    } ms)`,
  );
}
