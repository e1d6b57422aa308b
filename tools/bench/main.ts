// Measures against peers in the same run: deno task bench [lookups|startup|images]

import { withScratch } from "../_process.ts";
import { missedTargets } from "./_measure.ts";
import { images } from "./images.ts";
import { lookups } from "./lookups.ts";
import { startup } from "./startup.ts";

for (const [name, measure] of Object.entries({ lookups, startup, images })) {
  if (Deno.args.length > 0 && !Deno.args.includes(name)) continue;
  console.log(`\n== ${name}`);
  await withScratch(measure);
}
Deno.exit(missedTargets() > 0 ? 1 : 0);
