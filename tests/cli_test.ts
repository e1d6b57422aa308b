import { assert, assertEquals, assertFalse, assertMatch, assertStringIncludes } from "@std/assert";
import {
  cli,
  debian,
  inRoot,
  link,
  linkedTo,
  LOCALTIME,
  PROJECT,
  snapshot,
  testdata,
  tree,
  utf16,
  utf8,
  Z,
} from "./_fixture.ts";
import { tar } from "./_images.ts";

const NOW = "--now=2026-12-21T12:00:00Z";
const TOKYO = debian(linkedTo("Asia/Tokyo"));
const STALE = { ...TOKYO, "/etc/timezone": "Europe/Rome\n" };
const on = (files, args, options?) =>
  inRoot(files, (root) => cli([...args, "--root", root, NOW], options));

Deno.test("the text report reads as designed, and check writes nothing", () =>
  inRoot(
    debian({
      ...tree({ release: "2025b" }),
      ...linkedTo("America/Vancouver"),
      [`${Z}/America/Vancouver`]: testdata("vancouver-2025b"),
    }),
    async (root) => {
      const before = snapshot(root);
      const { code, out, err } = await cli(["--root", root, NOW, "--ignore", "tzdata-outdated"]);
      assertEquals([code, err, snapshot(root)], [1, "", before]);
      assertEquals(
        out,
        `America/Vancouver  UTC-08:00 PST  from /etc/localtime  (Debian 12, tzdata 2025b)

error  zone-outdated  /usr/share/zoneinfo/America/Vancouver
  The clock has been 1 hour behind since 2026-11-01: this file says UTC-08:00,
  tzdata 2026f says UTC-07:00.

Run inside that root, with chroot for example:

    apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y --only-upgrade --reinstall tzdata

Rehearsed: the zone is then America/Vancouver, and no problem is left.

1 error.
`,
      );
    },
  ));

Deno.test("the threshold sets the exit code and hides nothing", async () => {
  const cases = [[[], 1], [["--fail-on", "error"], 0], [["--fail-on=never"], 0], [[
    "--level",
    "timezone-mismatch=info",
  ], 0], [["--level=timezone-mismatch=error", "--fail-on=error"], 1]];
  for (const [args, expected] of cases) {
    const { code, out } = await on(STALE, args);
    assertEquals([code, out.includes("timezone-mismatch")], [expected, true], args.join(" "));
  }
  assertEquals((await on(STALE, ["--ignore=timezone-mismatch"])).code, 0);
});

Deno.test("a usage error is one line and exit 2", async () => {
  const cases = [
    [["--formt=json"], 'did you mean "--format"?'],
    [["chek"], 'did you mean "check"?'],
    [["--ignore", "tz-invalud"], 'did you mean "tz-invalid"?'],
    [["--level", "tz-empty=fatal"], "expected error, warning or info"],
    [["--format", "xml"], "expected text, json, sarif, github or junit"],
    [["--root"], "without a value"],
    [["--root", "/no/such/dir"], "no such file or directory"],
    [["--now", "2026-02-31"], "no such date"],
    [["--now", "today"], "expected a date"],
    [["--env", "TZ"], "NAME=VALUE"],
    [["--expect", "Europe/Berln"], 'did you mean "Europe/Berlin"?'],
    [["--apply"], 'with "check"'],
    [["--env-from", "/dev/zero"], "larger than 1 MiB"],
    [["explain", "nope"], "Cannot find rule"],
    [["inspect"], "name a zone"],
    [["fix", "--image", "a.tar"], "built again"],
    [["--reader", "cobol"], "the readers are"],
  ];
  await Promise.all(cases.map(async ([args, cause]) => {
    const { code, out, err } = await cli(args);
    assertEquals([code, out, err.split("\n").length, err.includes(cause)], [2, "", 2, true], err);
  }));
});

Deno.test("a target that cannot be read does not stop the others", async () => {
  const { code, json } = await on(TOKYO, ["--format=json", "--image", "/no/such.tar"]);
  const { schema, results } = json();
  assertEquals([code, schema, Object.keys(results[0]), results[1].detection.name], [2, 1, [
    "target",
    "error",
  ], "Asia/Tokyo"]);
  assertEquals(Object.keys(results[1].detection), [
    "name",
    "canonical",
    "source",
    "inEffect",
    "offset",
    "abbreviation",
    "candidates",
    "trail",
  ]);
});

Deno.test("detect prints the name alone, and a root inherits nothing", async () => {
  const brief = async (args) => {
    const { code, out } = await on(TOKYO, ["detect", ...args], { env: { TZ: "Europe/Rome" } });
    return [code, out];
  };
  assertEquals([await brief([]), await brief(["--env", "TZ=JST-9"])], [[0, "Asia/Tokyo\n"], [
    1,
    "",
  ]]);
  assertMatch(
    (await brief(["--verbose"]))[1],
    /^Asia\/Tokyo\n +TZ +is not set\n\* +\/etc\/localtime/,
  );
  assertEquals(
    (await cli(["detect", "--image", "-"], { stdin: await tar(TOKYO) })).out,
    "Asia/Tokyo\n",
  );
});

Deno.test("--env-from reads a file as people save it and as Docker does", async () => {
  const nameFrom = (file, ...more) =>
    inRoot({ ...TOKYO, "/env": file }, async (root) => {
      const { code, out } = await cli([
        "detect",
        "--root",
        root,
        ...more,
        "--env-from",
        `${root}/env`,
      ]);
      return out.trim() || code;
    });
  const text = "# ours\r\n\r\n  A=b c\r\nTZ=Europe/Rome";
  for (const file of [text, `\uFEFF${text}\r\n`, utf16(text)]) {
    assertEquals(await nameFrom(file), "Europe/Rome");
  }
  assertEquals([
    await nameFrom('TZ="Europe/Rome"\n'),
    await nameFrom("TZ = UTC\n"),
    await nameFrom("TZ\n"),
    await nameFrom(text, "--env=TZ=UTC"),
  ], [1, 2, "Asia/Tokyo", "UTC"]);
});

Deno.test("on a host, the least permissions give a verdict, and fewer name the flag", async () => {
  const [read, env] = ["--allow-read=/etc,/usr/share/zoneinfo", "--allow-env=TZ,TZDIR"];
  const run = (flags, TZ = "UTC0") =>
    cli(["--format=json", "--fail-on=never"], { flags, env: { TZ }, entry: "mod.ts" });
  const least = await run([read, env]);
  assertEquals([least.code, least.err], [0, ""]);
  assert(least.json().results[0].skipped.some(({ rule }) => rule === "service-tz-invalid"));
  for (
    const [flags, needed] of [[[read], env], [
      ["--allow-read=/etc", env],
      "--allow-read=/usr/share/zoneinfo",
    ]]
  ) {
    const { code, err } = await run(flags, "Asia/Tokyo");
    assertEquals([code, err.trim().endsWith(needed)], [2, true], err);
  }
});

Deno.test("text from a target stays text in every format", async () => {
  const hostile = '\n::error::x\x1b[2J\x07\x9b\u202e<a href="b">&]]> ##[group]%0A';
  const files = debian({
    [LOCALTIME]: link(`/x${hostile}`),
    [`/etc/systemd/system/${hostile.trim()}.service`]: "[Service]\nEnvironment=TZ=Bad\n",
    "/etc/os-release": "ID=\x1b[31m",
  });
  for (const format of ["text", "json", "sarif", "github", "junit"]) {
    const { code, out } = await on(files, [
      "--format",
      format,
      `--env=TZ=${"a ".repeat(36)}::stop-commands::${hostile}`,
    ]);
    assertEquals(code, 1);
    // deno-lint-ignore no-control-regex
    assertFalse(/[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]/.test(out), format);
    const commands = out.split("\n").filter((line) => /^\s*::/.test(line));
    assertEquals(
      commands.map((line) => /^::(error|warning|notice) title=[a-z-]+::/.test(line)),
      format === "github" ? [true, true, true] : [],
    );
    if (format === "junit") assertFalse(/<a |&(?!amp;|lt;|gt;|quot;)|]]>/.test(out));
    if (format === "text") assertFalse(out.includes("##["));
  }
});

Deno.test("SARIF points at a relative file with a stable fingerprint, and JUnit counts failures", () =>
  Promise.resolve(tar(STALE)).then((bytes) =>
    inRoot({ "/a.tar": bytes, "/b.tar": bytes }, async (root) => {
      const run = (format, name, ...more) =>
        cli([
          "--format",
          format,
          "--image",
          `${root}/${name}`,
          "--dockerfile",
          "my app/Dockerfile",
          ...more,
        ]);
      const [first, second] = await Promise.all(
        ["a.tar", "b.tar"].map(async (name) =>
          (await run("sarif", name)).json().runs[0].results[0]
        ),
      );
      assertEquals([
        first.ruleId,
        first.level,
        first.locations[0].physicalLocation.artifactLocation.uri,
      ], ["timezone-mismatch", "warning", "my%20app/Dockerfile"]);
      assertEquals(first.partialFingerprints, second.partialFingerprints);
      assertMatch(
        (await run("github", "a.tar")).out,
        /^::warning file=my app\/Dockerfile,line=1,title=timezone-mismatch::.*%0AFix: /,
      );
      const { code, out } = await run(
        "junit",
        "a.tar",
        "--image",
        "none",
        "--output",
        `${root}/report.xml`,
      );
      assertEquals([code, out], [2, ""]);
      assertStringIncludes(
        Deno.readTextFileSync(`${root}/report.xml`),
        '<testsuites name="tz-doctor" tests="31" failures="1" errors="1" skipped="0">',
      );
    })
  ));

Deno.test("fix prints before and after, and exits as check would", () =>
  inRoot(STALE, async (root) => {
    const planned = await cli(["fix", "--root", root]);
    assertStringIncludes(
      planned.out,
      'to change  /etc/timezone\n  before: "Europe/Rome\\n"\n  after:  "Asia/Tokyo\\n"\n',
    );
    const applied = await cli(["fix", "--apply", "--root", root]);
    assertMatch(
      applied.out,
      /^changed {2}\/etc\/timezone\n[^]*To restore them:[^]*No problems found/,
    );
    const refused = await cli(["fix", "--apply", "--zone", "Europe/Paris", "--root", root]);
    assertEquals([planned.code, applied.code, refused.code], [1, 0, 2]);
  }));

Deno.test("inspect shows a file's form, footer, transitions and problems", async () => {
  const { code, out } = await cli([
    "inspect",
    `${PROJECT}testdata/berlin-fat.tzif`,
    "--from",
    "2024",
    "--to",
    "2024-06",
  ]);
  for (
    const text of [
      "TZif version 2, fat",
      "DST from the last Sunday of",
      "2024-03-31T01:00:00Z  2024-03-31 03:00:00  UTC+02:00  CEST  +1h DST\n\nNo problems",
    ]
  ) assertStringIncludes(out, text);
  const faulty = await cli(["inspect", `${PROJECT}testdata/ojinaga-slim.tzif`, "--format=json"]);
  const { form, problems } = faulty.json().results[0];
  assertEquals([code, faulty.code, form, problems[0].rule, problems[0].offset], [
    0,
    1,
    "slim",
    "footer-mismatch",
    686,
  ]);
  assertStringIncludes(
    (await on({ [`${Z}/UTC`]: utf8("junk") }, ["inspect", "UTC"])).out,
    'byte 0: the file does not begin with "TZif"',
  );
  assertStringIncludes((await on({}, ["inspect", "Asia/Tokyo"])).out, "source  bundled");
});

Deno.test("zones searches by name, country, abbreviation and offset", async () => {
  const names = async (text) =>
    (await on({}, ["zones", text, "--format=json"])).json().zones.map(({ name }) => name);
  const nepal = ["Asia/Kathmandu", "Asia/Katmandu"];
  assertEquals(await Promise.all(["new york", "NP", "nepal", "+05:45", "Nowhere"].map(names)), [
    ["America/New_York"],
    nepal,
    nepal,
    nepal,
    [],
  ]);
  assertMatch(
    (await on({}, ["zones", "berlin"])).out,
    /Europe\/Berlin +DE\+ +UTC\+01:00 CET +2027-03-28 \+02:00/,
  );
});

Deno.test("readers marks those that differ", async () => {
  const { code, out } = await on(TOKYO, ["readers", "--env=TZ=GMT+3", "--reader=java"]);
  assertMatch(out, /^ {2}glibc +yes +UTC-03:00 [^]*^! java +yes +UTC\+03:00 +GMT\+03:00/m);
  assertEquals(code, 0);
});

Deno.test("help, version and explanations fit 80 columns", async () => {
  assertMatch((await cli(["--version"])).out, /^tz-doctor \d+\.\d+\.\d+ \(tzdata \d{4}[a-z]+\)\n$/);
  for (
    const args of [["--help"], ["explain"], ["explain", "zone-overwritten"], [
      "zones",
      "--root",
      `${PROJECT}testdata`,
    ]]
  ) {
    const { code, out } = await cli(args);
    assertEquals([code, out.length > 200, out.split("\n").filter((line) => line.length > 80)], [
      0,
      true,
      [],
    ]);
  }
});
