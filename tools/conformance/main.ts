// Holds the product against real programs and shared data: deno task conformance [TEXT]

import { run, withScratch } from "../_process.ts";
import { CACHE, lacking } from "./_harness.ts";
import { cases } from "./cases.ts";
import { distribution } from "./distribution.ts";
import { fleet } from "./fleet.ts";
import { images } from "./images.ts";
import { publicData } from "./public_data.ts";
import { realParsers } from "./real_parsers.ts";
import { realReaders } from "./real_readers.ts";
import { registry } from "./registry.ts";
import { repairs } from "./repairs.ts";
import { wholeTrees } from "./whole_trees.ts";
import { zdump } from "./zdump.ts";

const all = [
  cases,
  wholeTrees,
  zdump,
  publicData,
  images,
  registry,
  realReaders,
  realParsers,
  repairs,
  distribution,
  fleet,
].flat();
const counts = { passed: 0, failed: 0, skipped: 0 };
Deno.umask(0o022);

for (const check of all.filter(({ name }) => name.includes(Deno.args[0] ?? ""))) {
  const reason = (await Promise.all(check.needs.map(lacking))).find(Boolean);
  try {
    const outcome = reason ?? await withScratch(async (scratch) => await check.run(scratch));
    console.log(`${reason ? "skipped" : "ok     "} ${check.name}: ${outcome}`);
    counts[reason ? "skipped" : "passed"]++;
  } catch (error) {
    console.log(`FAILED  ${check.name}: ${error instanceof Error ? error.stack : error}`);
    counts.failed++;
  }
}

await run(["rm", "-rf", "--one-file-system", CACHE]);
console.log(
  `${counts.passed} passed, ${counts.failed} failed${
    counts.skipped ? `, ${counts.skipped} skipped` : ""
  }`,
);
Deno.exit(counts.failed > 0 ? 1 : 0);
