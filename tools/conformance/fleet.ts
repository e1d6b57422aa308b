// The units and the playbook under docs/fleet/.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { attempt, PROJECT, run } from "../_process.ts";
import { brokenTargets, BUILT_NEEDS, executable } from "./_built.ts";
import { type Conformance, makeRoot, place, ZONEINFO } from "./_harness.ts";

const FLEET = `${PROJECT}/docs/fleet`;

export const fleet: Conformance[] = [
  {
    name: "the service and timer pass systemd-analyze verify",
    needs: ["systemd-analyze", "bun", "npm"],
    async run(scratch) {
      const units = ["tz-doctor.service", "tz-doctor.timer"];
      for (const unit of units) {
        place(
          scratch,
          `/${unit}`,
          Deno.readTextFileSync(`${FLEET}/${unit}`).replace(
            "/usr/local/bin/tz-doctor",
            await executable(),
          ),
        );
      }
      // It exits 0 on warnings, so silence is the test.
      const { code, out, err } = await attempt([
        "systemd-analyze",
        "verify",
        ...units.map((unit) => `${scratch}/${unit}`),
      ]);
      assertEquals([code, (out + err).split("\n").filter((line) => line.includes("tz-doctor"))], [
        0,
        [],
      ]);
      const security = await run([
        "systemd-analyze",
        "security",
        "--offline=true",
        "--threshold=15",
        `${scratch}/${units[0]}`,
      ]);
      return `exposure ${/: (\d+\.\d \w+)/.exec(security.trim().split("\n").at(-1)!)?.[1]}`;
    },
  },
  {
    name: "the playbook sums up local hosts",
    needs: [...BUILT_NEEDS, "ansible-playbook", "bun", "npm"],
    async run(scratch) {
      const { root, image } = await brokenTargets();
      const healthy = await makeRoot(`${scratch}/healthy`, "2026f/fat", {
        "/etc/localtime": { link: `${ZONEINFO}/Europe/Berlin` },
      });
      const play = async (targets: Record<string, string>) => {
        const hosts = Object.entries(targets).map((
          [name, target],
        ) => [name, { tz_doctor_args: [target] }]);
        const vars = {
          ansible_connection: "local",
          ansible_python_interpreter: "/usr/bin/python3",
          tz_doctor_executable: await executable(),
        };
        place(
          scratch,
          "/hosts.json",
          JSON.stringify({ all: { vars, hosts: Object.fromEntries(hosts) } }),
        );
        const env = { LC_ALL: "C.UTF-8", HOME: scratch, ANSIBLE_REMOTE_TEMP: `${scratch}/remote` };
        return attempt(
          ["ansible-playbook", "-i", `${scratch}/hosts.json`, `${FLEET}/playbook.yml`],
          { cwd: scratch, env },
        );
      };
      const { code, out } = await play({
        web: `--root=${healthy}`,
        db: `--root=${root}`,
        app: `--image=${image}`,
        lost: "--root=/no/such/root",
      });
      for (
        const line of [
          "Europe/Berlin: web",
          "Asia/Tokyo (not in effect): app, db",
          "db: error localtime-dangling",
          "lost: not checked",
        ]
      ) assertStringIncludes(out, line);
      assertEquals([code, (await play({ web: `--root=${healthy}` })).code], [2, 0]);
      return "4 hosts";
    },
  },
];
