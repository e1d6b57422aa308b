import type { Survey } from "../lib/detect/survey.ts";
import { advise } from "../lib/doctor/advice.ts";
import { packageCommands } from "../lib/doctor/packages.ts";
import type { Fix } from "../lib/doctor/types.ts";
import type { Ecosystem, RuleCopy } from "../lib/readers/rule_copies.ts";
import { shellQuote } from "../lib/system/text.ts";

export const COPY_LABELS: Readonly<Record<Ecosystem, string>> = {
  java: "Java",
  tzdata: "Python's tzdata package",
  pytz: "pytz",
  "moment-timezone": "moment-timezone",
};

export const RUNTIME_UPGRADES: Readonly<Record<string, { label: string; fix: Fix }>> = {
  deno: { label: "Deno", fix: { summary: "upgrade Deno", commands: ["deno upgrade"] } },
  bun: { label: "Bun", fix: { summary: "upgrade Bun", commands: ["bun upgrade"] } },
  node: {
    label: "Node",
    fix: { summary: "upgrade Node to the latest release of its line", commands: [] },
  },
};

/** The package that owns a Java's rules, where the path tells. */
function javaPackage({ platform }: Survey, path: string): string | undefined {
  if (path.startsWith("/usr/share/javazi")) return "tzdata-java";
  const version = /^\/usr\/lib\/jvm\/java-(?:1\.)?(\d+)[\d.]*-openjdk/.exec(path)?.[1];
  if (!version) return undefined;
  if (platform.family === "alpine") return `openjdk${version}-jre-headless`;
  return platform.family === "debian" ? `openjdk-${version}-jre-headless` : undefined;
}

/** How each ecosystem gets newer rules. */
export function copyFix(survey: Survey, { ecosystem, path }: RuleCopy): Fix {
  if (ecosystem === "java") {
    const name = javaPackage(survey, path);
    const summary = "upgrade this Java to its latest update, which has a new tzdb.dat";
    return advise(survey, summary, name ? packageCommands(survey, "upgrade", name) : []);
  }
  if (ecosystem === "moment-timezone") {
    const project = shellQuote(path.split("/node_modules/")[0]!);
    return advise(survey, "upgrade moment-timezone", [
      `cd ${project} && npm install moment-timezone@latest`,
    ]);
  }
  // A virtual environment has to be upgraded by its own Python.
  const prefix = /^(.*)\/lib(?:64)?\/python3[^/]*\/site-packages\//.exec(path)?.[1];
  const python = prefix && !prefix.startsWith("/usr")
    ? shellQuote(`${prefix}/bin/python`)
    : "python3";
  return advise(survey, `upgrade the ${ecosystem} package`, [
    `${python} -m pip install --upgrade ${ecosystem}`,
  ]);
}
