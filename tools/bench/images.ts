// Checking a gzip image beside listing and unpacking it. It needs umoci, GNU time and root.

import { bunCommand, PROJECT, run } from "../_process.ts";
import { stackLayers } from "../conformance/_oci.ts";
import { median, pairedRatio, race, show } from "./_measure.ts";

const SIZE = 500e6;

/** About 500 MB of this machine's own files, with its zoneinfo tree. */
async function sampleTar(path: string): Promise<number> {
  const listing = await run([
    "find",
    "/usr/share/zoneinfo",
    "/usr/include",
    "/usr/bin",
    "/usr/lib",
    "/usr/share",
    "-xdev",
    "!",
    "-type",
    "d",
    "-size",
    "-20M",
    "-printf",
    "%s %p\n",
  ]);
  const names = new Set<string>();
  let total = 0;
  for (const [, size, name] of listing.matchAll(/^(\d+) \/(.*)$/gm)) {
    if (total < SIZE && !names.has(name!)) total += (names.add(name!), Number(size) + 768);
  }
  Deno.writeTextFileSync(`${path}.list`, [...names].join("\n"));
  await run([
    "tar",
    "-C",
    "/",
    "--hard-dereference",
    "--verbatim-files-from",
    "-T",
    `${path}.list`,
    "-cf",
    path,
  ]);
  return names.size;
}

async function peakMiB(command: readonly string[], cwd: string, runs = 3): Promise<number> {
  const peaks = [];
  for (let i = 0; i < runs; i++) {
    await run(["time", "-f", "%M", "-o", "peak", ...command], { cwd });
    peaks.push(Number(Deno.readTextFileSync(`${cwd}/peak`)) / 1024);
  }
  return median(peaks);
}

export async function images(cwd: string): Promise<void> {
  const entries = await sampleTar(`${cwd}/0.tar`);
  show(
    "the layer",
    `${(Deno.statSync(`${cwd}/0.tar`).size / 1e6).toFixed(0)} MB, ${entries} entries`,
  );
  await stackLayers(`${cwd}/small:1`, [[`${cwd}/0.tar`, "sample"]]);
  const layer = (await run(["ls", "-S", `${cwd}/small/blobs/sha256`])).split("\n")[0];
  // Ten times the bytes: the sample nine times more, as single files in `large` and name by name in
  // `many`.
  await run(["sh", "-c", "cp -R small large && cp -R small many"], { cwd });
  const addLayer = async (image: string, copy: number, ...files: string[]) => {
    await run([
      "tar",
      "--hard-dereference",
      `--transform=s,^,copy${copy}/,S`,
      "-cf",
      `${image}.tar`,
      ...files,
    ], { cwd });
    await run(["umoci", "raw", "add-layer", "--image", `${image}:1`, `${image}.tar`], { cwd });
  };
  for (let copy = 1; copy < 10; copy++) {
    await Promise.all([
      addLayer("large", copy, "0.tar"),
      addLayer("many", copy, "-C", "/", "--verbatim-files-from", "-T", `${cwd}/0.tar.list`),
    ]);
  }

  for (
    const [runtime, start] of Object.entries({
      Deno: [Deno.execPath(), "run", "-A"],
      Bun: bunCommand(),
    })
  ) {
    const check = (
      image: string,
    ) => [...start, `${PROJECT}/cli.ts`, "--fail-on=never", "--image", image];
    const [small = [], list = [], unpack = [], large = []] = await race([
      { command: check("small"), cwd },
      { command: ["tar", "-tzf", `small/blobs/sha256/${layer}`], cwd },
      {
        command: ["umoci", "unpack", "--image", "small:1", "bundle"],
        cwd,
        prepare: () => run(["rm", "-rf", "bundle"], { cwd }),
      },
      { command: check("large"), cwd },
    ], 3);
    const [ratio, growth] = [pairedRatio(small, list), pairedRatio(large, small)];
    show(
      `${runtime} check`,
      `${(median(small) / 1000).toFixed(2)} s, ${ratio.toFixed(2)}x tar -tzf`,
      ["1x", ratio <= 1],
    );
    show(`${runtime} check beside umoci unpack`, `${pairedRatio(small, unpack).toFixed(2)}x`);
    show(`${runtime} ten times the bytes`, `${growth.toFixed(1)}x the time`, [
      "linear",
      growth <= 11,
    ]);
    const [peak, largePeak] = [
      await peakMiB(check("small"), cwd),
      await peakMiB(check("large"), cwd),
    ];
    show(`${runtime} peak memory`, `${peak.toFixed(0)} MiB`, ["under 200 MiB", peak < 200]);
    show(`${runtime} peak memory, ten times the bytes`, `${largePeak.toFixed(0)} MiB`, [
      "within 10%",
      largePeak < peak * 1.1,
    ]);
    show(
      `${runtime} peak memory, ten times the entries`,
      `${(await peakMiB(check("many"), cwd, 1)).toFixed(0)} MiB`,
    );
  }
}
