// The shared systems with known answers, through the command line under both runtimes.

import { PROJECT, run } from "../_process.ts";
import { type Conformance, DOCTOR, SHARED } from "./_harness.ts";

const FILES = { check: "systems", fix: "systems", readers: "readers" };
const RUNTIMES = { deno: DOCTOR, bun: ["bun", `${PROJECT}/cli.ts`] };

export const cases: Conformance[] = Object.entries(FILES).flatMap(([mode, file]) =>
  Object.entries(RUNTIMES).map(([runtime, doctor]) => ({
    name: `${mode} cases under ${runtime}`,
    needs: ["shared", "python3", "zic", ...runtime === "bun" ? ["bun"] : []],
    run: async () =>
      (await run([
        "python3",
        `${SHARED}/tools/run-cases`,
        mode,
        `${SHARED}/cases/${file}.json`,
        "--",
        ...doctor,
      ])).trim(),
  }))
);
