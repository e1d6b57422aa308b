// The systems of testdata/cases/, each held against its known answer.

import { assert, assertEquals } from "@std/assert";
import { parseArgs } from "@std/cli";
import { basename } from "@std/path";
import { bundledCanonical } from "../lib/tzdb/bundled.ts";
import { diagnose, directorySystem, memorySystem, predictReaders, repair } from "../mod.ts";
import { filesOf, readCases } from "./_cases.ts";
import { failing, inRoot, NOW, snapshot } from "./_fixture.ts";

/** Cases whose feature is not built yet. With PENDING=1 they run too. */
const PENDING = [
  "check reports/wsl-resets-zone",
  "check reports/ubuntu-core-stale-name",
  "check reports/java-user-timezone-alone",
  "check reports/timezone-variable",
  "check reports/name-file-was-meant",
  "check reports/rtc-local",
  "check reports/tz-bare-number",
  "check reports/void-rc-conf",
  "check reports/buildroot-uclibc",
  "check reports/factory-zone",
  "check reports/cron-tz-ignored",
  "check reports/tz-est-fixed",
  "check reports/php-ignores-tz",
  "check reports/yocto-partial-tree",
  "check reports/chiselled-legacy-name",
  "check reports/alias-iceland",
  "check reports/utc-file-destroyed",
  "check reports/debian-pytz",
  "fix reports/buildroot-uclibc",
  "check applications/pg-left-behind",
  "check applications/pg-utc-plus-3",
  "check applications/pg-legacy-gone",
  "check applications/pg-no-tree",
  "check applications/mariadb-name-empty-tables",
  "check applications/mariadb-slim-tables",
  "check applications/mariadb-world-writable",
  "check applications/mariadb-wrong-key",
  "check applications/php-unset",
  "check applications/php-legacy-gone",
  "check applications/php-fpm-forgotten",
  "check applications/php-image-tz",
  "check applications/java-invalid",
  "check applications/java-cst",
  "readers applications/pg-same",
  "readers applications/pg-utc",
  "readers applications/pg-left-behind",
  "readers applications/pg-absent",
  "readers applications/pg-include-dir",
  "readers applications/pg-utc-plus-3",
  "readers applications/pg-plus-03",
  "readers applications/pg-legacy-gone",
  "readers applications/pg-legacy-present",
  "readers applications/pg-no-tree",
  "readers applications/pg-image-fresh",
  "readers applications/pg-image-fresh-gone",
  "readers applications/pg-own-rules",
  "readers applications/mariadb-system",
  "readers applications/mariadb-offset",
  "readers applications/mariadb-name-empty-tables",
  "readers applications/mariadb-name-loaded",
  "readers applications/mariadb-slim-tables",
  "readers applications/mariadb-world-writable",
  "readers applications/mariadb-wrong-key",
  "readers applications/php-unset",
  "readers applications/php-conf-d",
  "readers applications/php-legacy-gone",
  "readers applications/php-fpm-forgotten",
  "readers applications/php-image-tz",
  "readers applications/java-tool-options",
  "readers applications/java-underscore-options",
  "readers applications/java-cst",
];

const SEASONS = { jan: "2026-01-15T12:00:00Z", jul: "2026-07-15T12:00:00Z" };

/** In memory, for speed, but advised as a `--root` is. */
const systemOf = (example) => ({
  ...memorySystem(filesOf(example), example.env),
  kind: "directory",
});

function optionsOf({ args = [] }) {
  const { expect, reader, deep } = parseArgs(args, { collect: ["reader"], boolean: ["deep"] });
  return { expect, readers: reader, deep };
}

async function judgeCheck(example) {
  const { rules, may = [], mentions = [], never = [], ...wanted } = example.expect;
  const result = await diagnose({ system: systemOf(example), now: NOW, ...optionsOf(example) });
  for (const field of ["name", "offset"].filter((field) => field in wanted)) {
    assertEquals(result.detection[field], wanted[field], field);
  }
  const fired = failing(result).filter((rule) => rules.includes(rule) || !may.includes(rule));
  assertEquals(fired, rules.toSorted());
  for (const { rule, severity, fix } of result.findings) {
    assert(severity === "info" || fix.summary, `${rule} has no fix`);
  }
  const said = JSON.stringify(result.findings);
  assertEquals(mentions.filter((text) => !said.includes(text)), [], `not mentioned in ${said}`);
  const advice = JSON.stringify([result.findings.map(({ fix }) => fix), result.plan]);
  assertEquals(never.filter((text) => advice.includes(text)), [], `advised in ${advice}`);
}

/** Writing 600 zones for each repair would take most of the time, so a root gets those it names. */
function namedBy(example) {
  const words = new Set(["UTC", ...JSON.stringify(example).match(/[\w+-]+(?:\/[\w+-]+)*/g)]);
  const cities = new Set([...words].map((word) => basename(word)));
  const targets = [...words].map((word) => bundledCanonical(word.replace(/.*zoneinfo\//, "")));
  return (name) => name.includes(".") || cities.has(basename(name)) || targets.includes(name);
}

const inTree = (state) => Object.entries(state).filter(([path]) => path.includes("/zoneinfo/"));

/** The contents of the regular files of a snapshot, whose modes start with 100. */
const contents = (state) =>
  Object.values(state).filter((entry) => entry.startsWith("100")).map((entry) => entry.slice(7));

async function judgeRepair({ env, expect }, root) {
  const options = () => ({ system: directorySystem(root, env), now: NOW });
  const before = snapshot(root);
  await repair(options());
  assertEquals(snapshot(root), before, "a dry run wrote to the system");

  await repair({ ...options(), apply: true });
  const after = snapshot(root);
  assertEquals(inTree(before).filter(([path, entry]) => after[path] !== entry), []);
  if (expect.rules.length === 0 && !expect.may) {
    assertEquals(after, before, "a healthy system was changed");
  }
  const kept = new Set(contents(after));
  assertEquals(contents(before).filter((content) => !kept.has(content)), [], "no backup");

  const result = await diagnose(options());
  if ("repaired" in expect) {
    assertEquals([result.detection.name, failing(result)], [expect.repaired, []]);
  } else if ("offset" in expect) {
    assertEquals(result.detection.offset, expect.offset, "the clock was changed on a guess");
  }
  await repair({ ...options(), apply: true });
  assertEquals(snapshot(root), after, "a second run changed more");
}

const judgeFix = (example) =>
  inRoot(filesOf(example, namedBy(example)), (root) => judgeRepair(example, root));

async function judgeReaders(example) {
  const system = systemOf(example);
  for (const [season, instant] of Object.entries(SEASONS)) {
    const predictions = await predictReaders({ system, now: Date.parse(instant) });
    for (const [reader, measured] of Object.entries(example.measured)) {
      const predicted = predictions.find(({ id }) => id === reader);
      assert(predicted, `${reader} is not predicted`);
      const [field, key] = reader === "systemd" ? ["name", "name"] : ["offset", season];
      if (!(key in measured) || (measured.guess && !predicted.certain)) continue;
      assertEquals(predicted[field], measured[key], `${reader} in ${season}: ${predicted.reason}`);
    }
  }
}

const JUDGES = {
  systems: { check: judgeCheck, fix: judgeFix },
  reports: { check: judgeCheck, fix: judgeFix },
  readers: { readers: judgeReaders },
  applications: { check: judgeCheck, readers: judgeReaders },
};

for (const [file, judges] of Object.entries(JUDGES)) {
  for (const [command, judge] of Object.entries(judges)) {
    for (const example of readCases(file)) {
      const id = `${command} ${file}/${example.id}`;
      const ignore = PENDING.includes(id) && !Deno.env.has("PENDING");
      Deno.test(`${id}: ${example.about}`, { ignore }, () => judge(example));
    }
  }
}
