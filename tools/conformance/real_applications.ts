// The readers of PostgreSQL, MariaDB and PHP, and their fixes, against those programs on Debian 13.

import { assertEquals } from "@std/assert";
import { once } from "../../lib/system/remember.ts";
import { diagnose, directorySystem, predictReaders, type System } from "../../mod.ts";
import { attempt, run, which } from "../_process.ts";
import {
  CLUSTER,
  CLUSTER_DATA,
  FPM_STATES,
  MARIADB_NAME_STATES,
  MARIADB_STATES,
  PHP_STATES,
  POSTGRESQL_STATES,
  type State,
} from "./_application_states.ts";
import { debianTar, SUITES } from "./_debian.ts";
import {
  CACHE,
  compiledTree,
  type Conformance,
  failing,
  NOW,
  place,
  ZONEINFO,
} from "./_harness.ts";

const PACKAGES = "postgresql mariadb-server php-cli php-fpm libfcgi-bin nodejs python3-pytz";
const NEEDS = ["mmdebstrap", "mounts"];
const ROOT = `${CACHE}/applications`;
const INSTANTS = [NOW, Date.UTC(2027, 6, 15)];
const SECONDS = INSTANTS.map((time) => time / 1000);

const MARIADB = "mariadbd --user=mysql --skip-networking --socket=/tmp/socket --skip-innodb " +
  "--default-storage-engine=aria --pid-file=/tmp/mariadb.pid --aria-pagecache-buffer-size=1M " +
  "--key-buffer-size=1M";
const sqlOffset = (second: number) =>
  `timestampdiff(second, timestampadd(second, ${second}, '1970-01-01'), from_unixtime(${second}))`;
const PHP_OFFSETS = `echo "offsets ", date("Z", ${SECONDS[0]}), " ", date("Z", ${SECONDS[1]});`;

/** Scripts that start a program as it is configured, and print `offsets A B` if it runs. */
const PROBES = {
  postgresql: `echo "select 'offsets ' || ${
    SECONDS.map((second) => `extract(timezone from to_timestamp(${second}))`).join(" || ' ' || ")
  }" | setpriv --reuid postgres --regid postgres --clear-groups \
    /usr/lib/postgresql/17/bin/postgres --single -F -D ${CLUSTER_DATA} \
    -c config_file=${CLUSTER}/postgresql.conf postgres`,
  mariadb: `rm -f /tmp/out
    echo "select concat_ws(' ', 'offsets', ${
    SECONDS.map(sqlOffset)
  }) into outfile '/tmp/out';" > /tmp/init.sql
    (${MARIADB} --init-file=/tmp/init.sql; echo >> /tmp/out) &
    until test -s /tmp/out; do sleep 0.02; done; cat /tmp/out`,
  php: `php -r '${PHP_OFFSETS}'`,
  fpm: `echo '<?php ${PHP_OFFSETS}' > /tmp/a.php; mkdir -p /run/php; php-fpm8.4
    SCRIPT_FILENAME=/tmp/a.php REQUEST_METHOD=GET cgi-fcgi -bind -connect /run/php/php8.4-fpm.sock`,
  node:
    `node -p '"offsets " + [${INSTANTS}].map((t) => -60 * new Date(t).getTimezoneOffset()).join(" ")'`,
};
type Probe = keyof typeof PROBES;

const unpacked = once(async () => {
  Deno.mkdirSync(ROOT);
  await run(["tar", "-xpf", await debianTar(SUITES[13], PACKAGES.split(" ")), "-C", ROOT]);
  Deno.chmodSync(`${ROOT}/dev/shm`, 0o1777);
});

/** With no network, and in a namespace of processes that ends with the script. */
function inside(script: string): string[] {
  const namespaces = ["unshare", "--mount", "--net", "--ipc", "--pid", "--fork", "--kill-child"];
  const shell = ["/usr/bin/env", "-i", "PATH=/usr/sbin:/usr/bin", "sh", "-c", script];
  return ["timeout", "--signal=KILL", "60", ...namespaces, which("chroot")!, ROOT, ...shell];
}

async function realOffsets(probe: Probe): Promise<(number | null)[]> {
  const { out } = await attempt(inside(PROBES[probe]));
  return /offsets (-?\d+) (-?\d+)/.exec(out)?.slice(1).map(Number) ?? [null, null];
}

/** Debian's PHP is predicted as FPM where that is installed, unless the command is `php`. */
function systemFor(probe: Probe): System {
  return { ...directorySystem(ROOT), command: probe === "php" ? ["php"] : undefined };
}

function predictedOffsets(probe: Probe): Promise<(number | null)[]> {
  const id = probe === "fpm" ? "php" : probe;
  return Promise.all(INSTANTS.map(async (now) => {
    const readers = await predictReaders({ system: systemFor(probe), now });
    return readers.find((reader) => reader.id === id)!.offset;
  }));
}

/** Returns what puts the files back. Writing in place keeps a file's owner. */
function enter(state: State): () => void {
  const undos = Object.entries(state).map(([key, text]) => {
    const path = ROOT + key.replace(/^\+/, "");
    const old = key.startsWith("+") ? Deno.readTextFileSync(path) : undefined;
    Deno.writeTextFileSync(path, (old ?? "") + text, { createNew: old === undefined });
    return () => old === undefined ? Deno.removeSync(path) : Deno.writeTextFileSync(path, old);
  });
  return () => undos.forEach((undo) => undo());
}

/** Pastes a plan that claims to be a cure, and says whether there was one. */
async function judgeState(probe: Probe, state: State): Promise<boolean> {
  const about = JSON.stringify(state);
  const real = await realOffsets(probe);
  assertEquals(await predictedOffsets(probe), real, about);
  const { findings, plan } = await diagnose({ system: systemFor(probe), now: NOW });
  const stops = findings.some(({ rule, severity }) =>
    rule === "app-zone-invalid" && severity === "error"
  );
  assertEquals(stops, real[0] === null, about);
  if (!plan?.verified) return false;
  await run(inside(`set -e\n${plan.commands.join("\n")}`));
  const cured = await realOffsets(probe);
  if (cured[0] === null) {
    const { err } = await attempt(inside(PROBES[probe]));
    throw new Error(`${about} does not start after ${plan.commands}:\n${err}`);
  }
  assertEquals(await predictedOffsets(probe), cured, `${about} after ${plan.commands}`);
  assertEquals(failing(await diagnose({ system: systemFor(probe), now: NOW })), [], about);
  return true;
}

function setZone(name: string): void {
  place(ROOT, "/etc/localtime", { link: `${ZONEINFO}/${name}` });
}

async function judgeStates(probe: Probe, states: readonly State[]): Promise<string> {
  await unpacked();
  setZone("Europe/Berlin");
  let cures = 0;
  for (const state of states) {
    const leave = enter(state);
    try {
      cures += Number(await judgeState(probe, state));
    } finally {
      leave();
    }
  }
  return `${states.length} states of ${probe}, ${cures} cured by a pasted plan`;
}

/** Fills MariaDB's tables from a tree of this machine, with the command that the fix names. */
async function loadTables(tree: string): Promise<void> {
  await run(["rm", "-rf", `${ROOT}/tmp/tree`]);
  await run(["cp", "-a", tree, `${ROOT}/tmp/tree`]);
  await run(inside(`set -e; rm -rf /tmp/tree/posix /tmp/tree/localtime; ${MARIADB} &
    until mariadb-admin -S /tmp/socket ping; do sleep 0.1; done
    mariadb-tzinfo-to-sql /tmp/tree | mariadb -S /tmp/socket mysql
    mariadb-admin -S /tmp/socket shutdown; wait`));
}

async function rulesFiredIn(state: State): Promise<string[]> {
  const leave = enter(state);
  return failing(
    await diagnose({ system: directorySystem(ROOT), now: NOW, deep: true }).finally(leave),
  );
}

export const realApplications: Conformance[] = [
  {
    name: "fresh installs of PHP, PostgreSQL, MariaDB, Node and pytz raise no warning",
    needs: NEEDS,
    async run() {
      await unpacked();
      for (const zone of ["Etc/UTC", "Europe/Berlin"]) {
        setZone(zone);
        await run(inside("pg_dropcluster 17 main && pg_createcluster 17 main -- --no-sync"));
        const result = await diagnose({ system: directorySystem(ROOT), now: NOW, deep: true });
        assertEquals([failing(result), result.skipped], [[], []], zone);
      }
      // Debian's Node has its rules in libicudata, which is too old for Vancouver.
      setZone("America/Vancouver");
      assertEquals(await predictedOffsets("node"), await realOffsets("node"));
      const { findings } = await diagnose({ system: directorySystem(ROOT), now: NOW, deep: true });
      const warned = findings.filter(({ severity }) => severity !== "info");
      assertEquals(warned.map(({ path }) => /libicudata/.exec(path)?.[0]), ["libicudata"]);
      return "in UTC and Berlin; in Vancouver only Node's libicudata is wrong";
    },
  },
  {
    name: "real PostgreSQL agrees, and is cured by the plan",
    needs: NEEDS,
    run: () => judgeStates("postgresql", POSTGRESQL_STATES),
  },
  {
    name: "real PHP agrees, and is cured by the plan",
    needs: NEEDS,
    run: async () =>
      `${await judgeStates("php", PHP_STATES)}; ${await judgeStates("fpm", FPM_STATES)}`,
  },
  {
    name: "real MariaDB agrees with empty, slim, old and current tables",
    needs: [...NEEDS, "shared", "zic"],
    async run() {
      const outcome = await judgeStates("mariadb", MARIADB_STATES);
      const vancouver = MARIADB_NAME_STATES[1]!;
      const verdicts = {
        "2026f/slim": ["app-zone-invalid"],
        "2025b/fat": ["runtime-tzdata-outdated"],
      };
      for (const [tree, rules] of Object.entries(verdicts)) {
        await loadTables(await compiledTree(tree));
        await judgeStates("mariadb", [vancouver]);
        assertEquals(await rulesFiredIn(vancouver), rules, tree);
      }
      await loadTables(ROOT + ZONEINFO);
      assertEquals(await rulesFiredIn(vancouver), []);
      return `${outcome}; with tables, ${await judgeStates("mariadb", MARIADB_NAME_STATES)}`;
    },
  },
];
