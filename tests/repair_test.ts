import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import * as fc from "fast-check";
import { repairSystem } from "../lib/repair/repair.ts";
import { diskWriter } from "../lib/repair/writer.ts";
import {
  AccessError,
  diagnose,
  directorySystem,
  memorySystem,
  repair,
  serializeTzif,
  Zone,
  ZoneNotFoundError,
} from "../mod.ts";
import {
  bundledZones,
  cli,
  debian,
  directory,
  failing,
  inRoot,
  link,
  linkedTo,
  LOCALTIME,
  NOW,
  os,
  snapshot,
  testdata,
  tree,
  utf16,
  Z,
  zone,
} from "./_fixture.ts";

const apply = (root, options = {}, env = {}) =>
  repair({ system: directorySystem(root, env), now: NOW, apply: true, ...options });
const only = (state, pattern) =>
  Object.fromEntries(Object.entries(state).filter(([path]) => pattern.test(path)));
const etc = (root) => only(snapshot(root), /^\/etc\//);

async function plan(files, options = {}) {
  const { changes, declined } = await repair({ system: memorySystem(files), now: NOW, ...options });
  return [...changes.map(({ path, after }) => `${path}: ${after}`), ...declined];
}

const MESSY = debian({
  [LOCALTIME]: { content: zone("Asia/Tokyo"), mode: 0o600 },
  "/etc/timezone": link(`..${Z}/Etc/UTC`),
  "/etc/sysconfig/clock": { content: '# ours\r\nZONE="UTC" # old\r\nUTC=true\r\n', mode: 0o640 },
  "/var/db/zoneinfo": "UTC\n",
});

Deno.test("a plan writes nothing; applying it settles all, keeps the old files and can be undone", () =>
  inRoot(MESSY, async (root) => {
    const before = snapshot(root);
    assertEquals((await apply(root, { apply: false })).changes[0], {
      path: LOCALTIME,
      action: "link",
      applied: false,
      before: `zone data (${zone("Asia/Tokyo").length} bytes)`,
      after: `link to ${Z}/Asia/Tokyo`,
    });
    assertEquals(snapshot(root), before);

    const result = await apply(root);
    assertEquals([
      failing(result),
      result.detection.name,
      result.changes.map(({ applied }) => applied),
    ], [[], "Asia/Tokyo", [true, true, true, true]]);
    assertEquals(
      Deno.readTextFileSync(`${root}/etc/sysconfig/clock`),
      '# ours\r\nZONE="Asia/Tokyo" # old\r\nUTC=true\r\n',
    );
    assertEquals(Deno.statSync(`${root}/etc/sysconfig/clock`).mode & 0o777, 0o640);
    assertEquals(only(snapshot(root), /^\/usr/), only(before, /^\/usr/));
    assertEquals(snapshot(result.backup.path)[LOCALTIME], before[LOCALTIME]);

    assert(
      new Deno.Command("sh", { args: ["-ec", result.backup.restore.join("\n")] }).outputSync()
        .success,
    );
    assertEquals(only(snapshot(root), /^(?!\/var\/backups)/), before);
  }));

Deno.test("the zone in effect wins, else the one that was meant, else it asks", async () => {
  const toTokyo = `/etc/localtime: link to ${Z}/Asia/Tokyo`;
  const cases = [
    [{ ...linkedTo("US/Eastern"), "/etc/timezone": "Asia/Tokyo\n" }, [
      '/etc/timezone: "US/Eastern\\n"',
    ]],
    [{ "/etc/timezone": "Asia/Tokyo\n" }, [toTokyo]],
    [{ [LOCALTIME]: directory, "/etc/timezone": utf16("Asia/Tokyo") }, [
      toTokyo,
      '/etc/timezone: "Asia/Tokyo\\n"',
    ]],
    [linkedTo("Japan"), [toTokyo]],
    [{ ...linkedTo("Asia/Tokyo"), "/etc/timezone": directory }, ["/etc/timezone: nothing"]],
    [{ ...linkedTo("Asia/Tokyo"), "/etc": { directory: true, mode: 0o700 } }, ["/etc: mode 0755"]],
    [{ ...os("freebsd"), [LOCALTIME]: { content: zone("Asia/Tokyo"), mode: 0o600 } }, [
      "/etc/localtime: mode 0644",
    ]],
    [{ [LOCALTIME]: link("/gone/Asia/Tokyo"), "/etc/timezone": "Europe/Rome\n" }, [
      "Asia/Tokyo and Europe/Rome were each meant; choose one with --zone",
    ]],
    [{ [LOCALTIME]: directory }, ["nothing says which zone was meant; choose one with --zone"]],
    [{ [LOCALTIME]: serializeTzif(Zone.fixed("+05:15").toTzif()) }, [
      "the data in effect is no known zone; choose one with --zone",
    ]],
    [{ [`${LOCALTIME}/file`]: "", "/etc/timezone": "Asia/Tokyo\n" }, [
      "/etc/localtime is a directory with files in it; move it away first",
    ]],
    [{ [LOCALTIME]: zone("UTC") }, []],
  ];
  for (const [files, expected] of cases) assertEquals(await plan(debian(files)), expected);
});

Deno.test("links are left alone where the tree is missing, damaged or behind", async () => {
  const abolished = Zone.fromTransitions({
    initial: bundledZones.load("Europe/Berlin").lookup(-5e12),
    transitions: [...bundledZones.load("Europe/Berlin").transitions(-5e12, NOW)].map((
      { at, after },
    ) => ({ at, ...after })),
    rule: "CET-1",
  });
  const cases = [
    [{ [LOCALTIME]: zone("Asia/Tokyo") }, "install tzdata first"],
    [
      debian({ [LOCALTIME]: zone("Asia/Tokyo"), [`${Z}/Asia/Tokyo`]: zone("Europe/Rome") }),
      "is damaged; reinstall tzdata first",
    ],
    [
      debian({ ...linkedTo("Etc/UTC"), [`${Z}/Etc/UTC`]: zone("Asia/Tokyo") }),
      "was overwritten; reinstall tzdata first",
    ],
    [
      debian({
        [LOCALTIME]: zone("America/Vancouver"),
        [`${Z}/America/Vancouver`]: testdata("vancouver-2025b"),
      }),
      "upgrade tzdata first",
    ],
    [
      debian({ [LOCALTIME]: serializeTzif(abolished.toTzif()) }),
      "is older than the data in effect",
    ],
    [
      debian({ ...linkedTo("Asia/Tokyo"), [`${Z}/Asia`]: { directory: true, mode: 0o700 } }),
      "left for a person",
    ],
    [debian({ ...os("nixos"), [LOCALTIME]: zone("Asia/Tokyo") }), "set time.timeZone"],
    [
      { "/System/Library/CoreServices/SystemVersion.plist": "", [LOCALTIME]: zone("Asia/Tokyo") },
      "systemsetup",
    ],
  ];
  for (const [files, reason] of cases) {
    const [first, ...others] = await plan(files);
    assertStringIncludes(first ?? "", reason);
    assertEquals(others, []);
  }
});

Deno.test("a zone that is asked for is set in each platform's way, wholly or not at all", async () => {
  const rome = { zone: "Europe/Rome" };
  assertEquals(
    await plan(debian({ [LOCALTIME]: link(`..${Z}/UTC`), "/etc/timezone": "UTC\n" }), rome),
    [`/etc/localtime: link to ..${Z}/Europe/Rome`, '/etc/timezone: "Europe/Rome\\n"'],
  );
  assertEquals(await plan(debian(os("centos", "6")), rome), [
    `/etc/localtime: zone data (${zone("Europe/Rome").length} bytes)`,
  ]);
  assertEquals(
    await plan({
      ...os("omnios"),
      ...tree({ at: "/usr/share/lib/zoneinfo" }),
      "/etc/default/init": "TZ=UTC\nCMASK=022\n",
    }, rome),
    ['/etc/default/init: "TZ=Europe/Rome"'],
  );
  assertEquals(await plan(debian({ "/etc/timezone/file": "" }), rome), [
    "/etc/timezone is a directory with files in it; move it away first",
  ]);
  const core = {
    ...os("ubuntu-core"),
    [LOCALTIME]: link("writable/localtime"),
    "/etc/writable/localtime": link(`${Z}/UTC`),
  };
  assertEquals(await plan(debian(core), rome), [
    `/etc/writable/localtime: link to ${Z}/Europe/Rome`,
  ]);
  assertEquals(await plan(debian(linkedTo("Europe/Rome")), rome), []);
  await assertRejects(() => plan(debian(), { zone: "../../etc/passwd" }), ZoneNotFoundError);
});

Deno.test("no write leaves the root or enters the tree, whatever the links say", () =>
  inRoot({ "/etc/keep": "", "/backups/keep": "" }, async (outside) => {
    const before = snapshot(outside);
    const layouts = [
      { "/etc": link(`${outside}/etc`), "/var": link(outside) },
      {
        "/etc": link(`${"../".repeat(20)}${outside}/etc`),
        "/var": link("gone/../escape"),
        "/escape": link(outside),
      },
      {
        "/etc/timezone": link(`${outside}/etc/keep`),
        "/etc/.localtime.tz-doctor-new": link(`${outside}/etc/keep`),
      },
    ];
    for (const files of layouts) {
      await inRoot(
        { ...tree(), ...files },
        async (root) =>
          assertEquals((await apply(root, { zone: "Asia/Tokyo" })).detection.name, "Asia/Tokyo"),
      );
      assertEquals(snapshot(outside), before);
    }
    await inRoot(
      { ...tree(), "/etc": link(`${Z}/Etc`) },
      async (root) => assertEquals((await apply(root, { zone: "UTC" })).changes, []),
    );
  }));

/** Fails the nth write; and if `isKilled`, all later ones, so that nothing is cleaned up. */
function failingAt(n, code, isKilled) {
  let count = 0;
  const guard = (write) => (...args) => {
    if (++count === n || (isKilled && count > n)) throw Object.assign(new Error(code), { code });
    return write(...args);
  };
  return Object.fromEntries(
    Object.entries(diskWriter).map(([name, write]) => [name, guard(write)]),
  );
}

Deno.test("whichever write fails, each path is old or new, and a second run finishes", async () => {
  const small = (files) => only(files, /^\/(?:etc|var)|Tokyo|UTC/);
  const scenarios = [
    MESSY,
    debian({
      "/etc": { directory: true, mode: 0o700 },
      [LOCALTIME]: directory,
      "/etc/timezone": directory,
      "/var/db/zoneinfo": "Asia/Tokyo\n",
    }),
  ];
  for (const files of scenarios.map(small)) {
    const settled = (root) => only(snapshot(root), /^(?!\/var\/backups)/);
    const finished = await inRoot(files, async (root) => (await apply(root), settled(root)));
    for (const isKilled of [false, true]) {
      let failures = 0;
      const failsAt = (n) =>
        inRoot(files, async (root) => {
          const before = settled(root);
          try {
            repairSystem(
              { system: directorySystem(root), now: NOW, apply: true },
              failingAt(n, "ENOSPC", isKilled),
            );
            return false;
          } catch (error) {
            assert(
              error instanceof AccessError && error.message.includes("no space left"),
              error.stack,
            );
            if (!isKilled && error.message.includes("nothing was changed")) {
              assertEquals(snapshot(root), before);
            }
          }
          const state = snapshot(root);
          for (const path of Object.keys(before)) {
            // Only a kill between rmdir and rename leaves an empty directory's path absent.
            const isBetween = isKilled && before[path].startsWith("40") && !state[path];
            assert(
              isBetween || [before[path], finished[path]].includes(state[path]),
              `${path} after write ${n}`,
            );
            const isKept = Object.entries(state).some(([other, value]) =>
              other.endsWith(path) && value === before[path]
            );
            assert(isKept || before[path].startsWith("40"), `${path} was lost at write ${n}`);
          }
          await apply(root);
          assertEquals(settled(root), finished, `after write ${n}`);
          return true;
        });
      while (await failsAt(failures + 1)) failures++;
      assert(failures > 20, `only ${failures} writes were tried`);
    }
  }
});

Deno.test("missing privileges are one clear line, and nothing changes", () =>
  inRoot(MESSY, async (root) => {
    const before = snapshot(root);
    const options = { system: directorySystem(root), now: NOW, apply: true };
    await assertRejects(
      () => Promise.try(repairSystem, options, failingAt(2, "EACCES", false)),
      AccessError,
      "permission denied; run it with sudo (nothing was changed)",
    );
    assertEquals(repairSystem(options, failingAt(2, "EROFS", false)).declined, [
      "/etc/localtime is on a read-only file system",
    ]);
    const { code, err } = await cli(["fix", "--apply", "--root", root], {
      flags: ["--allow-read"],
    });
    assertEquals([code, err], [
      2,
      'tz-doctor: Cannot write "/etc/localtime": run Deno with --allow-read --allow-write\n',
    ]);
    assertEquals(snapshot(root), before);
    assertEquals(
      (await cli(["fix", "--apply", "--root", root], { flags: ["--allow-read", "--allow-write"] }))
        .code,
      0,
    );
  }));

const NAMES = fc.constantFrom(
  "Asia/Tokyo",
  "Asia/Tokyo",
  "Europe/Rome",
  "Europe/Vatican",
  "US/Eastern",
  "Etc/UTC",
  "America/Vancouver",
  "Europe/Paris",
  "Japan",
);
const variantOf = (...makers) =>
  fc.tuple(fc.constantFrom(...makers), NAMES).map(([make, name]) => make(name));
const BROKEN_SYSTEMS = fc.record({
  platform: fc.constantFrom(os("debian", "12"), os("alpine"), os("centos", "6"), os("freebsd")),
  [LOCALTIME]: variantOf(
    () => undefined,
    () => directory,
    () => link("localtime"),
    () => testdata("vancouver-2025b"),
    () => testdata("right-tokyo"),
    zone,
    (name) => `${name}\n`,
    (name) => link(`${Z}/${name}`),
    (name) => link(`${Z}//${name}`),
    (name) => link(`../${name}`),
    (name) => ({ content: zone(name), mode: 0o600 }),
    (name) => zone(name).subarray(0, 70),
  ),
  "/etc/timezone": variantOf(
    () => undefined,
    () => undefined,
    () => directory,
    () => "junk\n",
    (name) => `${name}\n`,
    (name) => `${name}\r\n`,
    utf16,
    (name) => link(`${Z}/${name}`),
  ),
  "/etc/sysconfig/clock": variantOf(
    () => undefined,
    () => undefined,
    (name) => `ZONE="${name}"\nUTC=true\n`,
  ),
  damage: fc.constantFrom({}, {}, {}, { [`${Z}/Etc/UTC`]: zone("Asia/Tokyo") }, {
    [`${Z}/Asia/Tokyo`]: "",
  }, { ...tree({ release: "2025b" }), [`${Z}/America/Vancouver`]: testdata("vancouver-2025b") }),
  env: fc.constantFrom({}, {}, {}, { TZ: "Europe/Rome" }, { TZ: "" }),
});

Deno.test("a repair adds no finding, is idempotent, moves no right clock and leaves the tree alone", async () => {
  let repaired = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.noBias(BROKEN_SYSTEMS),
      ({ platform, damage, env, ...files }) =>
        inRoot(debian({ ...platform, ...damage, ...files }), async (root) => {
          const [before, state] = [
            await diagnose({ system: directorySystem(root, env), now: NOW }),
            snapshot(root),
          ];
          const after = await apply(root, {}, env);
          if (after.changes.length > 0) {
            repaired++;
          }
          assertEquals(failing(after).filter((rule) => !failing(before).includes(rule)), []);
          assertEquals(only(snapshot(root), /^\/usr/), only(state, /^\/usr/));
          const wasRight = before.detection.inEffect && before.detection.source !== "default" &&
            !failing(before).some((rule) => /outdated|expired/.test(rule));
          if (wasRight) assertEquals(after.detection.offset, before.detection.offset);
          const once = etc(root);
          assertEquals((await apply(root, {}, env)).changes, []);
          assertEquals(etc(root), once);
        }),
    ),
    { seed: 8, numRuns: Number(Deno.env.get("RUNS") ?? 250), endOnFailure: true },
  );
  assert(repaired > 80, `only ${repaired} systems were changed`);
});
