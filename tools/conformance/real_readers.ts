// The reader models against the real programs.

import { assert, assertEquals } from "@std/assert";
import { Survey } from "../../lib/detect/survey.ts";
import { calendarZone } from "../../lib/doctor/services/unit_syntax.ts";
import { Inventory } from "../../lib/readers/inventory.ts";
import { javaHome } from "../../lib/readers/java_home.ts";
import { parseJavaRules } from "../../lib/readers/java_rules.ts";
import { READERS } from "../../lib/readers/predict.ts";
import { directorySystem, hostSystem } from "../../mod.ts";
import { attempt, run, seededRandom } from "../_process.ts";
import {
  buildAllProbes,
  buildGlibcProbe,
  buildJavaProbe,
  buildMuslProbe,
  inChroot,
  javaHomes,
  PROBES,
} from "./_chroot.ts";
import {
  compiledTree,
  type Conformance,
  inPairs,
  makeRoot,
  picker,
  type Placed,
  ZONEINFO,
} from "./_harness.ts";

const STATES = Number(Deno.env.get("TZ_DOCTOR_STATES") ?? 160);
const ZONES = [
  "Europe/Berlin",
  "Europe/London",
  "Europe/Dublin",
  "America/New_York",
  "America/Sao_Paulo",
  "America/St_Johns",
  "Asia/Shanghai",
  "Asia/Kolkata",
  "Australia/Sydney",
  "Australia/Lord_Howe",
  "Etc/UTC",
  "Etc/GMT+5",
  "US/Pacific",
  "Japan",
  "CET",
  "Eire",
  "Cuba",
  "W-SU",
  "NZ-CHAT",
  "EST5EDT",
  "UTC",
  "GMT",
];
const RULES = [
  "",
  ":",
  "UTC0",
  "GMT+3",
  "GMT-11",
  "UTC-8",
  "GMT+05:30",
  "JST-9",
  "<+03>-3",
  "+02:00",
  "PST",
  "JST",
  "CEST",
  "EST5",
  "Mars/Phobos",
  "Europe",
  ":/etc/localtime",
  "CET-1CEST,M3.5.0,M10.5.0/3",
  "AEST-10AEDT,M10.1.0,M4.1.0/3",
  "CET-1CEST",
  ":MSK-3",
  "/opt/zone",
];

async function randomState(
  seed: number,
): Promise<{ tree?: string; files: Record<string, Placed>; env: Record<string, string> }> {
  const pick = picker(seededRandom(seed * 104_729));
  const [fat, slim] = await Promise.all([compiledTree("2026f/fat"), compiledTree("2026f/slim")]);
  const [name, other] = [pick(ZONES), pick(ZONES)];
  const bytes = Deno.readFileSync(`${fat}/${name}`);
  const tree = pick(["2026f/fat", "2026f/fat", "2026f/fat", "2026f/slim", undefined]);
  const links = [
    `${ZONEINFO}/${name}`,
    `..${ZONEINFO}/${name}`,
    `${ZONEINFO}//${name}`,
    `${ZONEINFO}/posix/${name}`,
    "/opt/zone",
    "/opt/link",
    `../${name}`,
    `${ZONEINFO}/Etc/UTC`,
    "/etc/zoneinfo/Asia/Tokyo",
  ];
  const files = {
    "/opt/zone": bytes,
    "/opt/link": { link: `${ZONEINFO}/${name}` },
    "/etc/zoneinfo/Asia/Tokyo": Deno.readFileSync(`${fat}/Asia/Tokyo`),
    "/etc/localtime": pick<Placed>([
      ...links.map((link) => ({ link })),
      bytes,
      bytes,
      Deno.readFileSync(`${slim}/${name}`),
      `${name}\n`,
      "",
      { directory: true },
      undefined,
    ]),
    "/etc/timezone": pick([
      undefined,
      undefined,
      `${name}\n`,
      `${other}\n`,
      `${other}\r\n`,
      other,
      `/${other}\n`,
    ]),
    ...tree && pick([true, false, false, false, false]) && { [`${ZONEINFO}/Etc/UTC`]: bytes },
  };
  const forms = [
    other,
    `:${other}`,
    `${ZONEINFO}/${other}`,
    `:${ZONEINFO}/${other}`,
    `posix/${other}`,
    other.toLowerCase(),
    `"${other}"`,
    `${other} `,
  ];
  const TZ = pick([undefined, undefined, pick(forms), pick(RULES)]);
  return {
    tree,
    files,
    env: {
      ...TZ !== undefined && { TZ },
      ...pick([true, ...new Array(9).fill(false)]) && { TZDIR: "/none" },
    },
  };
}

function probes(): [id: string, command: string][] {
  const java = (home: string): [string, string] => [
    javaHome(hostSystem(), home, true)!.isLegacy() ? "java-legacy" : "java",
    `${home}/bin/java -Xshare:auto -XX:TieredStopAtLevel=1 -XX:-UsePerfData -cp /probes Offsets`,
  ];
  return [
    ["glibc", "/probes/glibc"],
    ["musl", "/probes/musl"],
    ["go", "/probes/go"],
    ["node", "/probes/node /probes/offsets.mjs"],
    ["deno", "DENO_NO_UPDATE_CHECK=1 /probes/deno run /probes/offsets.mjs"],
    ["bun", "/probes/bun /probes/offsets.mjs"],
    ...javaHomes().map(java),
  ];
}

/** Java's fallback depends on the day that it starts, so this judges at the real time. */
async function compareState(
  root: string,
  seed: number,
): Promise<{ certain: boolean; fault?: string }[]> {
  const { tree, files, env } = await randomState(seed);
  await makeRoot(root, tree, files);
  const now = Math.floor(Date.now() / 1000);
  const seconds = [now, now + 182 * 86_400];
  const survey = new Survey(directorySystem(root, env), now * 1000);
  const answers = probes().map(([id]) =>
    READERS.find((reader) => reader.id === id)!.predict(survey, new Inventory(survey, false))
  );
  const lines = (await inChroot(
    root,
    probes().map(([, command]) => `${command} ${seconds.join(" ")} || echo crash`).join("\n"),
    env,
  )).split("\n");
  return answers.map(({ zone, certain }, i) => {
    const [ours, theirs] = [
      seconds.map((second) => zone?.offsetAt(second * 1000)).join(" "),
      lines[i]!.split(" ").slice(0, 2).join(" "),
    ];
    const state = JSON.stringify([
      tree,
      env,
      files["/etc/localtime"],
      files["/etc/timezone"],
      `${ZONEINFO}/Etc/UTC` in files,
    ], (_, value) => value instanceof Uint8Array ? "copy" : value);
    return {
      certain,
      fault: ours === theirs
        ? undefined
        : `seed ${seed}, ${probes()[i]![0]}: we say ${ours}, it says ${theirs} in ${state}`,
    };
  });
}

export const realReaders: Conformance[] = [
  {
    name: "real readers agree in generated states wherever we are certain",
    needs: ["shared", "zic", "mounts", "gcc", "musl-gcc", "go", "node", "bun", "javac"],
    async run(scratch) {
      await buildAllProbes();
      const seeds = Array.from({ length: STATES }, (_, i) => i + 1);
      const all = (await inPairs(seeds, (seed) => compareState(`${scratch}/${seed}`, seed))).flat();
      const [sure, guesses] = [
        all.filter(({ certain }) => certain),
        all.filter(({ certain }) => !certain),
      ];
      assertEquals(sure.flatMap(({ fault }) => fault ?? []), []);
      assert(sure.length > 0.85 * all.length);
      const right = guesses.filter(({ fault }) => !fault).length;
      return `${STATES} states, ${
        probes().map(([id]) => id).join(" ")
      }; ${sure.length} certain answers, and ${right} of ${guesses.length} guesses right`;
    },
  },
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
  {
    name: "systemd ends a calendar expression with a zone where we do",
    needs: ["systemd-analyze"],
    async run() {
      const expressions = [
        "daily",
        "Mon..Fri 10:00",
        "Sat,Sun *-*-1..7 0/2:30:15.5",
        "*-02~03",
        "Mon 12:00 utc",
        "@1900000000",
        "2030-01-01 00:00",
      ];
      for (const expression of expressions) {
        assertEquals(
          [
            (await attempt(["systemd-analyze", "calendar", expression])).code,
            calendarZone(expression),
          ],
          [0, undefined],
          expression,
        );
      }
      for (
        const [zone, isValid] of [["Asia/Tokyo", true], ["asia/tokyo", false], [
          "JST-9",
          false,
        ]] as const
      ) {
        assertEquals([
          (await attempt(["systemd-analyze", "calendar", `weekly ${zone}`])).code === 0,
          calendarZone(`weekly ${zone}`),
        ], [isValid, zone]);
      }
      return `${expressions.length + 3} expressions`;
    },
  },
];
