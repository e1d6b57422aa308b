import type { Survey } from "../lib/detect/survey.ts";
import type { Fix } from "../lib/doctor/types.ts";
import type { Step } from "../lib/plan/step.ts";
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
function javaPackage({ conventions }: Survey, path: string): string | undefined {
  if (path.startsWith("/usr/share/javazi")) return "tzdata-java";
  const version = /^\/usr\/lib\/jvm\/java-(?:1\.)?(\d+)[\d.]*-openjdk/.exec(path)?.[1];
  return version && conventions.packages.java?.(version);
}

/** How each ecosystem gets newer rules. */
export function copyStep(survey: Survey, { ecosystem, path }: RuleCopy): Step {
  if (ecosystem === "java") {
    const name = javaPackage(survey, path);
    if (name) return { do: "package", action: "upgrade", name };
    return { do: "person", summary: "upgrade this Java to its latest update" };
  }
  if (ecosystem === "moment-timezone") {
    const project = shellQuote(path.split("/node_modules/")[0]!);
    const command = `(cd ${project} && npm install moment-timezone@latest)`;
    return { do: "run", program: "npm", command, summary: "upgrade moment-timezone" };
  }
  // A virtual environment has to be upgraded by its own Python.
  const prefix = /^(.*)\/lib(?:64)?\/python3[^/]*\/site-packages\//.exec(path)?.[1];
  const program = prefix && !prefix.startsWith("/usr") ? `${prefix}/bin/python` : "python3";
  const command = `${shellQuote(program)} -m pip install --upgrade ${ecosystem}`;
  return { do: "run", program, command, summary: `upgrade the ${ecosystem} package` };
}
