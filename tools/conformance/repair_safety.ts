// Repairs against the kernel: other processes' roots, labels, immutable files and rivals.

import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { attempt, type Output, PROJECT, run } from "../_process.ts";
import { type Conformance, DOCTOR, makeRoot, ZONEINFO } from "./_harness.ts";
import { FIX, inPrivateMounts, LEAST_DOCTOR, listing, REPAIR_NEEDS } from "./_repair.ts";

const DOCTORS = [DOCTOR, ["bun", `${PROJECT}/cli.ts`]];
const TO_TOKYO = [...FIX, "--zone=Asia/Tokyo"];
const LABEL = "system_u:object_r:locale_t:s0";

function rootOnUtc(path: string): Promise<string> {
  return makeRoot(path, "2026f/fat", {
    "/etc/localtime": { link: `${ZONEINFO}/Etc/UTC` },
    "/etc/timezone": "Etc/UTC\n",
  });
}

/** The zone of the link, and the name file. */
function zones(root: string): string[] {
  const linked = Deno.readLinkSync(`${root}/etc/localtime`).slice(ZONEINFO.length + 1);
  return [linked, Deno.readTextFileSync(`${root}/etc/timezone`).trim()];
}

/**
 * Runs `script` beside a process, `$PID`, in a mount namespace of its own. That process has the
 * very same root directory as ours, but `$ROOT`'s `/etc`, `/var` and zones over it, and has run
 * `inside`. Overlays catch what misses it, in `$SCRATCH/missed`.
 */
function besideContainer(scratch: string, inside: string, script: string, doctor: string[]) {
  const start = `
    export SCRATCH='${scratch}' ROOT='${scratch}/root'
    for d in etc var; do
      mkdir -p $SCRATCH/missed/$d $SCRATCH/work/$d $ROOT/$d
      mount -t overlay none -o lowerdir=/$d,upperdir=$SCRATCH/missed/$d,workdir=$SCRATCH/work/$d /$d
    done
    rm -f $SCRATCH/ready; mkfifo $SCRATCH/ready
    unshare --mount sh -ec '
      exec 3>$SCRATCH/ready
      for d in /etc /var ${ZONEINFO}; do mount --bind $ROOT$d $d; done
      ${inside}
      cd /; exec sleep 60 3>&-' >/dev/null 2>&1 &
    PID=$!
    trap 'kill $PID' EXIT
    cat $SCRATCH/ready`;
  return inPrivateMounts(`${start}\n${script}`, doctor);
}

async function assertNoneMissed(scratch: string): Promise<void> {
  assertEquals(await run(["find", `${scratch}/missed`, "-mindepth", "2"]), "");
}

/** Each sets `$R`. */
const SPELLINGS = [
  "R=/proc/$PID/root",
  "R=/proc/$PID/root/",
  "R=/proc/$PID/cwd",
  "R=/proc/$PID/task/$PID/root/.",
  "R=/proc/$PID/root/usr/..",
  "R=/proc/$PID/root/..",
  "R=$SCRATCH/link; ln -sfn /proc/$PID/root $R",
  "cd /proc/$PID; R=root",
];
/** These lead to the container too, by ways that have no name which would last. */
const NAMELESS = ["exec 7</proc/$PID/root; R=/dev/fd/7", "cd /proc/$PID/root; R=."];

function attributes(path: string): Promise<string> {
  const script =
    'stat -c %u:%g "$0"; getfattr -h -d -m - --absolute-names "$0" | tail -n +2 | sort';
  return run(["sh", "-ec", script, path]);
}

async function labelledRoot(path: string): Promise<string> {
  const root = await rootOnUtc(path);
  for (const file of [`${root}/etc/localtime`, `${root}/etc/timezone`]) {
    await run(["chown", "-h", "12:34", file]);
    await run(["setfattr", "-h", "-n", "security.selinux", "-v", LABEL, file]);
    await run(["setfattr", "-h", "-n", "trusted.origin", "-v", "ours", file]);
  }
  await run(["setfattr", "-n", "user.note", "-v", "ours", `${root}/etc/timezone`]);
  return root;
}

function bothAttributes(root: string): Promise<string[]> {
  return Promise.all([`${root}/etc/localtime`, `${root}/etc/timezone`].map(attributes));
}

function resultOf({ out, err }: Output): { caveats?: string[] } {
  assert(out, err);
  return JSON.parse(out).results[0];
}

export const repairSafety: Conformance[] = [
  {
    name: "a repair of /proc/PID/root, in any spelling, changes that root or nothing",
    needs: [...REPAIR_NEEDS, "bun"],
    async run(scratch) {
      for (const doctor of DOCTORS) {
        for (const spelling of [...SPELLINGS, ...NAMELESS]) {
          const root = await rootOnUtc(`${scratch}/root`);
          const script = `${spelling}\n"$@" --root "$R"`;
          const { code, err } = await besideContainer(scratch, "", script, [
            ...doctor,
            ...TO_TOKYO,
          ]);
          await assertNoneMissed(scratch);
          const isDeclined = NAMELESS.includes(spelling) && code !== 0;
          const zone = isDeclined ? "Etc/UTC" : "Asia/Tokyo";
          assertEquals(zones(root), [zone, zone], `${doctor[0]}: ${spelling}: ${err}`);
        }
      }
      return `${SPELLINGS.length + NAMELESS.length} spellings, under Deno and Bun`;
    },
  },
  {
    name: "a repair of /proc/PID/root heeds that process's mounts, and can be undone there",
    needs: REPAIR_NEEDS,
    async run(scratch) {
      const root = await rootOnUtc(`${scratch}/root`);
      const fix = '"$@" --root /proc/$PID/root';
      const doctor = [...DOCTOR, ...TO_TOKYO];
      const obstacles = {
        "/etc/timezone is a mount point": "mount --bind /etc/timezone /etc/timezone",
        "/etc/localtime is on a read-only file system": "mount -o remount,bind,ro /etc",
      };
      for (const [reason, mount] of Object.entries(obstacles)) {
        const { code, err } = await besideContainer(scratch, mount, fix, doctor);
        assertStringIncludes(err, reason);
        assertEquals([code, zones(root)], [2, ["Etc/UTC", "Etc/UTC"]]);
      }
      const undo =
        `${fix} | grep 'rm -f' >$SCRATCH/undo; cat $ROOT/etc/timezone; sh -e $SCRATCH/undo`;
      const { out, err } = await besideContainer(scratch, "", undo, doctor);
      assertEquals([out, zones(root)], ["Asia/Tokyo\n", ["Etc/UTC", "Etc/UTC"]], err);
      // As if the number had passed to a process of the host.
      const late = `sed "s|/proc/[0-9]*/|/proc/$$/|g" $SCRATCH/undo | sh`;
      await besideContainer(scratch, "", late, []);
      await assertNoneMissed(scratch);
      return "a mounted file, a read-only /etc, and the restore commands";
    },
  },
  {
    name: "a repair and its undoing keep owners, SELinux labels and other attributes",
    needs: [...REPAIR_NEEDS, "bun", "setfattr"],
    async run(scratch) {
      // With /var on another file system, the backup is made of copies.
      for (const [i, doctor] of DOCTORS.entries()) {
        for (const mount of ["", 'mount -t tmpfs none "$R/var"']) {
          const root = await labelledRoot(`${scratch}/${i}${mount.length}`);
          const before = await bothAttributes(root);
          const script = `R='${root}'; mkdir $R/var; ${mount}
            "$@" --root $R >$R/report; cp -a $R/etc $R/repaired; grep 'rm -f' $R/report | sh -e`;
          const { code, err } = await inPrivateMounts(script, [...doctor, ...TO_TOKYO]);
          assertEquals([code, zones(root)], [0, ["Etc/UTC", "Etc/UTC"]], err);
          assertEquals(await bothAttributes(root), before);
          await run(["sh", "-ec", "rm -r etc; mv repaired etc"], { cwd: root });
          assertEquals(zones(root), ["Asia/Tokyo", "Asia/Tokyo"]);
          assertEquals(await bothAttributes(root), before);
        }
      }
      const root = await labelledRoot(`${scratch}/least`);
      const fix = [...TO_TOKYO, "--root", root, "--format=json"];
      const before = await listing(root);
      const withoutChcon = 'mount --bind /bin/false /usr/bin/chcon; "$@"';
      const unable = await inPrivateMounts(withoutChcon, [...DOCTOR, ...fix]);
      assertStringIncludes(unable.out + unable.err, `label ${LABEL} cannot be kept`);
      assertEquals([unable.code, await listing(root)], [2, before]);

      const { caveats } = resultOf(await attempt([...LEAST_DOCTOR, ...fix]));
      assertMatch(caveats?.[0] ?? "", /^\/etc\/localtime may have lost .* --allow-run$/);
      return "on links and files, under Deno and Bun";
    },
  },
  {
    name: "a repair that meets an immutable file changes nothing, and names the cause",
    needs: [...REPAIR_NEEDS, "bun", "chattr"],
    async run(scratch) {
      const root = await rootOnUtc(`${scratch}/root`);
      const before = await listing(root);
      const cases: [string[], string, string, RegExp][] = [
        [DOCTOR, "i", "/etc/timezone", /it is immutable; lift that with chattr -i \S+timezone /],
        [DOCTORS[1]!, "a", "/etc/timezone", /it is append-only/],
        [DOCTOR, "i", "/etc", /its folder is immutable/],
        [DOCTOR, "a", "/etc", /its folder is append-only/],
        // It cannot run lsattr, so it finds out after the link was changed.
        [LEAST_DOCTOR, "i", "/etc/timezone", /"\/etc\/timezone": .* is immutable/],
      ];
      for (const [doctor, flag, path, cause] of cases) {
        await run(["chattr", `+${flag}`, root + path]);
        const { code, err } = await attempt([...doctor, ...TO_TOKYO, "--root", root])
          .finally(() => run(["chattr", `-${flag}`, root + path]));
        assertMatch(err, cause);
        assertEquals([code, err.includes("sudo"), await listing(root)], [2, false, before]);
      }
      return `${cases.length} cases`;
    },
  },
  {
    name: "repairs at once take turns, and a killed one blocks no other",
    needs: [...REPAIR_NEEDS, "bun", "flock"],
    async run(scratch) {
      const root = await rootOnUtc(`${scratch}/root`);
      const names = ["Asia/Tokyo", "Europe/Rome", "Africa/Lagos", "America/Lima"];
      for (const [i, doctor] of DOCTORS.entries()) {
        // A repair calls a rule of the user's while it holds the lock.
        const rule = "{ id: 'wait', severity: 'info', run() { console.log('held'); for (;;); } }";
        Deno.writeTextFileSync(
          `${scratch}/holder.ts`,
          `import { directorySystem, repair } from "${PROJECT}/mod.ts";
          await repair({ system: directorySystem("${root}"), apply: true, rules: [${rule}] });`,
        );
        const args = [...doctor.slice(1, -1), `${scratch}/holder.ts`];
        const holder = new Deno.Command(doctor[0]!, { args, stdout: "piped" }).spawn();
        await holder.stdout.values().next();
        const rivals = names.map((name, n) =>
          attempt([...DOCTORS[n % 2]!, ...FIX, `--zone=${name}`, "--root", root, "--format=json"])
        );
        const probe = await attempt(["flock", "-n", root, "true"]).finally(() =>
          holder.kill("SIGKILL")
        );
        await holder.status;
        assertEquals(probe.code, 1, `${doctor[0]} holds no lock`);
        for (const [n, { code, out, err }] of (await Promise.all(rivals)).entries()) {
          assertEquals([code, JSON.parse(out).results[0].detection.name], [0, names[n]], err);
        }
        assertEquals(new Set(zones(root)).size, 1, `round ${i}`);
      }
      return "four at once, under Deno and Bun together";
    },
  },
];
