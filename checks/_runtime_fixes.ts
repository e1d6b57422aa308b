// How each holder of a copy of the rules gets newer ones.

import type { Facts } from "../lib/doctor/facts.ts";
import type { Step } from "../lib/plan/step.ts";
import { OVERRIDE_VARIABLE } from "../lib/readers/icu_source.ts";
import { loadTables } from "../lib/readers/mysql.ts";
import type { RuleCopy } from "../lib/readers/rule_copies.ts";
import { isVisible } from "../lib/system/files.ts";
import { dirname } from "../lib/system/path.ts";
import { shellQuote } from "../lib/system/text.ts";
import { BUNDLED_RELEASE, rightSince } from "../lib/tzdb/bundled.ts";
import type { ZoneSource } from "../lib/tzdb/source.ts";

type Copy = Pick<RuleCopy, "holder" | "label" | "path">;

/**
 * Such as "tzdata 2026b or later". Runtimes lag by a release or two, so asking for the newest would
 * often ask for the impossible. Without a zone, or with other data, it is the source's own.
 */
export function neededRelease(source: ZoneSource, zone?: string): string {
  const isListed = zone !== undefined && source.release() === BUNDLED_RELEASE;
  const release = isListed ? rightSince(zone) : source.release();
  return release ? `tzdata ${release} or later` : "current rules";
}

function person(summary: string): Step {
  return { do: "person", summary };
}

function javaStep({ survey }: Facts, { path }: Copy, needed: string): Step {
  const version = /^\/usr\/lib\/jvm\/java-(?:1\.)?(\d+)[\d.]*-openjdk/.exec(path)?.[1];
  const owner = version && survey.conventions.packages.java?.(version);
  const name = path.startsWith("/usr/share/javazi") ? "tzdata-java" : owner;
  if (name) return { do: "package", action: "upgrade", name };
  return person(`upgrade this Java to an update with ${needed}`);
}

function pipStep({ system }: Facts, { holder, path }: Copy, needed: string): Step {
  const summary = `upgrade the ${holder} package to ${needed}`;
  const run = (program: string, ...options: string[]): Step => {
    const words = [program, "-m", "pip", "install", "--upgrade", ...options, holder];
    return { do: "run", program, command: words.map(shellQuote).join(" "), summary };
  };
  const [, prefix, python] = /^(.*)\/lib(?:64)?\/(python3[^/]*)\/\w+-packages\//.exec(path) ?? [];
  if (prefix === undefined) return run("python3", "--target", dirname(path));
  // pip leaves a distribution's files where they are.
  if (prefix === "/usr") return person(`upgrade the system's package of ${holder} to ${needed}`);
  if (prefix.endsWith("/.local")) return person(`as its owner, ${summary} with pip`);
  // A virtual environment has to be upgraded by its own Python.
  if (prefix !== "/usr/local") return run(`${prefix}/bin/python`);
  // pip refuses a Python with this mark unless it is told again what put the package there.
  const isManaged = !isVisible(system, `/usr/local/bin/${python}`) &&
    isVisible(system, `/usr/lib/${python}/EXTERNALLY-MANAGED`);
  return isManaged ? run("python3", "--break-system-packages") : run("python3");
}

/** A runtime that a package manager put there is not to replace itself. */
const MANAGED_PLACE = /^\/(?:usr\/(?:bin|lib)|nix|snap)\/|\/(?:node_modules|Cellar)\//;

/** In an image, a runtime comes with the base, and not from a command. */
function selfUpgrade({ system }: Facts, { holder, label, path }: Copy, needed: string): Step {
  const summary = `upgrade ${label} to a release with ${needed}`;
  const isManaged = system.kind !== "host" || MANAGED_PLACE.test(path);
  if (isManaged || holder === "node") return person(summary);
  const program = path.startsWith("/") ? path : holder;
  return { do: "run", program, command: `${shellQuote(program)} upgrade`, summary };
}

export function renewal(facts: Facts, copy: Copy, needed: string): Step {
  const { holder, label, path } = copy;
  switch (holder) {
    case "java":
      return javaStep(facts, copy, needed);
    case "tzdata":
    case "pytz":
      return pipStep(facts, copy, needed);
    case "moment-timezone": {
      const project = shellQuote(path.split("/node_modules/")[0]!);
      const command = `(cd ${project} && npm install moment-timezone@latest)`;
      return { do: "run", program: "npm", command, summary: "upgrade moment-timezone" };
    }
    case "node":
    case "deno":
    case "bun":
      return selfUpgrade(facts, copy, needed);
    case "program":
      return person(`build ${label} again with a runtime that has ${needed}`);
    case "icu":
      return person(
        `use a build with ${needed}, or set ${OVERRIDE_VARIABLE} to a directory with such a ` +
          "zoneinfo64.res; upgrading tzdata does not change this library",
      );
    case "icu-override":
      return person(`replace ${path} with the one of ${needed}`);
    case "postgresql":
      return person(`upgrade ${label} to a minor release with ${needed}`);
    case "mariadb":
      return person(`with ${needed} installed, ${loadTables("mariadb")}, then restart it`);
  }
}
