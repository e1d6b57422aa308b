// The syntax is that of systemd.exec(5), systemd.unit(5), systemd.time(7), pam_env(8) and
// crontab(5).

import { assertEquals } from "@std/assert";
import { check, debian, fires, link, linkedTo, os, utf16 } from "./_fixture.ts";

const ETC = "/etc/systemd/system";
const LIB = "/usr/lib/systemd/system";
const service = (...lines) => `[Service]\n${lines.join("\n")}\n`;
const system = (files) => debian({ ...linkedTo("Etc/UTC"), ...files });

async function places(files) {
  const { findings, skipped } = await check(system(files));
  assertEquals(skipped, []);
  return findings.filter(({ rule }) => rule === "service-tz-invalid").map(({ path, line }) =>
    `${path}:${line}`
  );
}

Deno.test("service-tz-invalid gives file, line and the suggestion of tz-invalid", async () => {
  assertEquals(
    await fires(
      "service-tz-invalid",
      system({ [`${ETC}/a.service`]: service("User=a", "Environment=A=1 TZ=asia/tokyo") }),
    ),
    {
      rule: "service-tz-invalid",
      severity: "warning",
      path: `${ETC}/a.service`,
      line: 3,
      message: 'TZ "asia/tokyo" on line 3 is not a zone name, a zone file or a POSIX rule.',
      fix: { summary: "set TZ=Asia/Tokyo", commands: [] },
    },
  );
  const legacy = await fires(
    "service-tz-invalid",
    system({ ...os("debian", "13"), "/etc/environment": "TZ=US/Mountain\n" }),
  );
  assertEquals(legacy.fix.summary, "set TZ=America/Denver");
});

Deno.test("sound settings are silent in each format's own quoting", async () => {
  assertEquals(
    await places({
      "/etc/environment": '# TZ=Bad\nTZ=Bad\nexport TZ="Asia/Tokyo"\n',
      [`${ETC}/a.service`]: service(
        'Environment="TZ=Asia/Tokyo" "A=TZ=Bad"',
        "# Environment=TZ=Bad",
        "ExecStart=/bin/env TZ=Bad",
      ),
      [`${ETC}/b.service`]:
        "\uFEFF[Service]\r\nEnvironment = A=1 \\\r\n# comment\r\n TZ='Asia/Tokyo'\r\n",
      [`${ETC}/c.service`]: service(
        "Environment=TZ=Bad",
        "EnvironmentFile=-/etc/c.env",
        "EnvironmentFile=-/etc/none",
      ),
      "/etc/c.env": "; TZ=Bad\nA='\nTZ=Bad\n'\nTZ = \"Asia/Tokyo\" \r\n",
      [`${ETC}/d.service`]: service("Environment=TZ=Own TZDIR=/usr/share/zoneinfo/Asia TZ=Tokyo"),
      [`${ETC}/e.timer`]:
        "[Timer]\nOnCalendar=daily\nOnCalendar=Mon..Fri 10:00\nOnCalendar=*-*~1 0/2:00 UTC\nOnCalendar=weekly Asia/Tokyo\n",
      "/etc/crontab": "CRON_TZ = 'Asia/Tokyo' \n0 1 * * * root TZ=Bad date\nTZ=Bad\n",
      "/etc/cron.d/old.dpkg-old": "TZ=Bad\n@daily root true\n",
    }),
    [],
  );
});

Deno.test("a timer may end in an abbreviation of the system's own zone", async () => {
  const timer = { [`${ETC}/a.timer`]: "[Timer]\nOnCalendar=10:00 CEST\nOnCalendar=11:00 PDT\n" };
  assertEquals(await places({ ...timer, ...linkedTo("Europe/Berlin") }), [`${ETC}/a.timer:3`]);
});

Deno.test("only the value that wins is judged", async () => {
  const [bad, good] = [service("Environment=TZ=Bad"), service("Environment=TZ=UTC")];
  const cases = [
    [{ [`${LIB}/a.service`]: bad, [`${ETC}/a.service`]: good }, []],
    [{ [`${LIB}/a.service`]: bad, [`${ETC}/a.service`]: link("/dev/null") }, []],
    [{ [`${LIB}/a.service`]: bad, [`${ETC}/a.service.d/x.conf`]: service("Environment=") }, []],
    [
      { [`${LIB}/a.service`]: bad, [`${ETC}/a.service.d/x.conf`]: service("UnsetEnvironment=TZ") },
      [],
    ],
    [{ [`${LIB}/a-b.service`]: bad, [`${ETC}/a-.service.d/x.conf`]: good }, []],
    [{
      [`${LIB}/a.service`]: good,
      [`${LIB}/a.service.d/x.conf`]: bad,
      [`${ETC}/a.service.d/x.conf`]: good,
    }, []],
    [{
      [`${LIB}/a.service`]: good,
      [`${LIB}/a.service.d/z.conf`]: bad,
      [`${ETC}/a.service.d/x.conf`]: good,
    }, [`${LIB}/a.service.d/z.conf:2`]],
    [{ [`${LIB}/a@.service`]: good, [`${ETC}/a@1.service.d/x.conf`]: bad }, [
      `${ETC}/a@1.service.d/x.conf:2`,
    ]],
    [{
      [`${LIB}/a.service`]: bad,
      [`${ETC}/alias.service`]: link(`${LIB}/a.service`),
      "/lib": link("usr/lib"),
    }, [`${LIB}/a.service:2`]],
    [{
      [`${LIB}/a.service`]: bad,
      [`${ETC}/alias.service`]: link(`${LIB}/a.service`),
      [`${ETC}/a.service.d/x.conf`]: good,
    }, []],
    [{
      [`${LIB}/a.service`]: service("EnvironmentFile=/opt/*.env", "Environment=TZ=UTC"),
      "/opt/a.env": "A=1\nTZ=UTC # home\n",
    }, ["/opt/a.env:2"]],
    [{ "/etc/systemd/system.conf": "[Manager]\nDefaultEnvironment=TZ=Bad\n" }, [
      "/etc/systemd/system.conf:2",
    ]],
    [{
      "/etc/systemd/system.conf": "[Manager]\nDefaultEnvironment=TZ=Bad\n",
      "/etc/systemd/system.conf.d/a.conf": "[Manager]\nDefaultEnvironment=TZ=UTC",
    }, []],
    [{
      [`${ETC}/a.timer`]:
        "[Timer]\nOnCalendar=1:00 Bad\nOnCalendar=\nOnCalendar=2:00 Europe/Berln\nOnCalendar=3:00 JST-9\n",
    }, [`${ETC}/a.timer:4`, `${ETC}/a.timer:5`]],
    [{
      "/etc/cron.d/jobs": "TZ=Bad\n@daily root a\nTZ=Asia/Tokyo # c\nCRON_TZ=Bad\n@daily root b\n",
    }, [
      "/etc/cron.d/jobs:1",
      "/etc/cron.d/jobs:3",
      "/etc/cron.d/jobs:4",
    ]],
    [{ "/etc/environment": "A=1\r\nTZ=Asia/Tokyo\r\n" }, ["/etc/environment:2"]],
    [{ [`${ETC}/a.service`]: service('Environment="TZ=Asia/Tokyo') }, [`${ETC}/a.service:2`]],
  ];
  for (const [files, expected] of cases) {
    const found = (await check(system(files))).findings.filter(({ rule }) =>
      rule === "service-tz-invalid"
    );
    assertEquals(found.map(({ path, line }) => `${path}:${line}`), expected, JSON.stringify(files));
  }
});

Deno.test("what cannot be checked is listed as skipped", async () => {
  const { findings, skipped } = await check(system({
    "/etc/environment": "A=1\rTZ=Bad\r",
    [`${ETC}/a.service`]: new Uint8Array(40),
    [`${ETC}/b.service`]: new Uint8Array(2 ** 20 + 1).fill(65),
    [`${ETC}/c@.service`]: service("Environment=TZ=%I"),
    [`${ETC}/d.service`]: service("RootDirectory=/srv/d", "Environment=TZ=Bad"),
    [`${ETC}/e.service`]: utf16(service("Environment=TZ=Asia/Tokyo")),
  }));
  assertEquals(findings, []);
  assertEquals(skipped.map(({ reason }) => reason.split('": ')[1]), [
    "its lines end in carriage returns, which its own reader does not understand",
    "it is not a text file",
    "it is larger than 1 MiB",
    "its TZ has a % specifier",
    "the service has a root of its own",
    "it is in UTF-16, which its own reader does not understand",
  ]);
});
