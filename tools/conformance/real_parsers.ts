// Our readings of other programs' syntax and data, against those programs.

import { assert, assertEquals } from "@std/assert";
import { Survey } from "../../lib/detect/survey.ts";
import { parseJavaRules } from "../../lib/readers/java_rules.ts";
import { hostSystem } from "../../mod.ts";
import { run, seededRandom } from "../_process.ts";
import { buildGlibcProbe, buildJavaProbe, buildMuslProbe, javaHomes, PROBES } from "./_chroot.ts";
import { type Conformance, picker } from "./_harness.ts";
import { RULES } from "./real_readers.ts";

export const realParsers: Conformance[] = [
  {
    name: "real glibc and musl agree on mistyped rules",
    needs: ["gcc", "musl-gcc"],
    async run() {
      const programs = { glibc: await buildGlibcProbe(), musl: await buildMuslProbe() };
      const random = seededRandom(11);
      const pick = picker(random);
      const seconds = [Date.UTC(2026, 0, 20), Date.UTC(2026, 6, 20)].map((time) => time / 1000);
      const faults = [];
      let compared = 0;
      for (let i = 0; i < 600; i++) {
        const rule = pick(RULES.filter((rule) => /\d/.test(rule)));
        const at = Math.floor(random() * (rule.length + 1));
        const TZ = rule.slice(0, at) +
          pick(["", " ", "\r", '"', "0", "9", ",", ":", "-", "x", "/"]) +
          rule.slice(at + pick([0, 1]));
        for (const libc of ["glibc", "musl"] as const) {
          const { zone, certain } = new Survey(hostSystem({ TZ, TZDIR: undefined }), 0).clock(
            TZ,
            libc,
          );
          if (!certain) continue;
          compared++;
          const ours = [
            ...seconds.map((second) => zone.offsetAt(second * 1000)),
            zone.lookup(seconds[0]! * 1000).abbreviation,
          ].join(" ");
          const theirs =
            (await run([programs[libc], ...seconds.map(String)], { env: { TZ }, clearEnv: true }))
              .slice(0, -1);
          if (ours !== theirs) {
            faults.push(`${libc} ${JSON.stringify(TZ)}: we say ${ours}, it says ${theirs}`);
          }
        }
      }
      assertEquals(faults, []);
      assert(compared > 1000);
      return `${compared} answers`;
    },
  },
  {
    name: "a real tzdb.dat gives the same offsets through us as through its Java",
    needs: ["javac"],
    async run() {
      await buildJavaProbe();
      const summaries = [];
      for (const home of javaHomes()) {
        const rules = parseJavaRules(Deno.readFileSync(`${home}/lib/tzdb.dat`));
        const lines = (await run([`${home}/bin/java`, "-cp", PROBES, "Offsets"])).trim().split(
          "\n",
        );
        for (const line of lines) {
          const zone = rules.zone(line.split(" ")[0]!)!;
          const changes = [...zone.transitions(Date.UTC(1800, 0), Date.UTC(2100, 0))].filter((
            { before, after },
          ) => before.offset !== after.offset);
          assertEquals(
            [
              zone.name,
              zone.offsetAt(Date.UTC(1800, 0)),
              ...changes.flatMap(({ at, after }) => [at / 1000, after.offset]),
            ].join(" "),
            line,
          );
        }
        summaries.push(`${lines.length} zones of ${rules.release}`);
      }
      assert(summaries.length > 0);
      return `${summaries.join(" and ")}, 1800 to 2100`;
    },
  },
];
