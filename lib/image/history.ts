// An image's history as Dockerfile lines. Build arguments and other variables may be secrets, so
// only values that concern the zone are kept for reports.

import { asText, type Json } from "../system/json.ts";

const MAX_STEP_LENGTH = 8192;
const MAX_SHOWN_LENGTH = 300;
const ZONE_VARIABLE =
  /^(?:TZDIR|ZONEINFO|PYTHONTZPATH|PGTZ|ICU_TIMEZONE_FILES_DIR|(?:\w+_)?(?:TZ|TIME_?ZONE))$/i;
const ZONE_NAME =
  /^(?:UTC|(?:Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc|US|Canada|Brazil|Mexico|Chile)(?:\/[\w+-]{1,30}){1,2})$/;
const JAVA_ZONE_OPTION = /-Duser\.timezone=\S*/g;

/** Cuts a step to the length that a report shows. */
export function shortStep(step: string): string {
  return step.length > MAX_SHOWN_LENGTH ? `${step.slice(0, MAX_SHOWN_LENGTH)}…` : step;
}

function recordedText(entry: Json): string {
  return asText(entry.created_by).slice(0, MAX_STEP_LENGTH).replace(/\s+/g, " ")
    .replace(/ # buildkit$/, "").replace(/^\/bin\/sh -c #\(nop\) /, "").trim();
}

/** The assignments among some build arguments whose values are names of zones. */
function zoneArguments(text: string): [name: string, zone: string][] {
  return text.split(" ").flatMap((word) => {
    const [, name = "", value = ""] = /^(\w+)=(.*)$/.exec(word) ?? [];
    return ZONE_NAME.test(value) ? [[name, value]] : [];
  });
}

/** Splits a recorded step into its Dockerfile line and the build arguments that stood before it. */
function parseStep(entry: Json): { line: string; buildArguments: string } {
  const text = recordedText(entry);
  const declared = /^ARG (\w+)/.exec(text);
  if (declared) return { line: `ARG ${declared[1]}`, buildArguments: text };
  const prefix =
    /^(?:RUN )?(?:\|\d+ .*?)?\/bin\/(?:ba)?sh (?:-\w+ (?:pipefail )?)*?-c /.exec(text) ??
      /^(?:RUN )?\|\d+ (?:\S+=\S* )*/.exec(text);
  if (!prefix) return { line: text, buildArguments: "" };
  return { line: `RUN ${text.slice(prefix[0].length)}`, buildArguments: prefix[0] };
}

/** A history entry as the Dockerfile line that it came from. */
export function stepText(entry: Json): string {
  return parseStep(entry).line;
}

/** Every step. A build argument that names a zone stands as `ARG NAME=ZONE` before its first use. */
export function historyLines(history: readonly Json[]): string[] {
  const lines: string[] = [];
  const stated = new Map<string, string>();
  for (const { line, buildArguments } of history.map(parseStep)) {
    const fresh = zoneArguments(buildArguments).filter(([name, zone]) => stated.get(name) !== zone);
    for (const [name, zone] of fresh) {
      stated.set(name, zone);
      lines.push(`ARG ${name}=${zone}`);
    }
    const isReplaced = fresh.length > 0 && line.startsWith("ARG ");
    if (line && !isReplaced) lines.push(line);
  }
  return lines;
}

/** The part of a variable's value that concerns the zone, if any does. */
function shownValue(name: string, value: string): string | undefined {
  if (ZONE_VARIABLE.test(name)) return value;
  const options = value.match(JAVA_ZONE_OPTION)?.join(" ");
  if (options === undefined || options === value) return options;
  return `"… ${options}"`;
}

/** The assignment alone stands for its step, since the same line may set secrets. */
export function envSteps(
  env: ReadonlyMap<string, string>,
  lines: readonly string[],
): Record<string, string> {
  const assignments = lines.filter((line) => line.startsWith("ENV "));
  const steps: [string, string][] = [];
  for (const [name, value] of env) {
    const shown = shownValue(name, value);
    if (shown === undefined) continue;
    if (assignments.some((line) => line.includes(` ${name}=`) || line.startsWith(`ENV ${name} `))) {
      steps.push([name, shortStep(`ENV ${name}=${shown}`)]);
    }
  }
  return Object.fromEntries(steps);
}
