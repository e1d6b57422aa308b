// Changes to one setting in a file that has others.

import { readFile } from "../../system/files.ts";
import { dirname } from "../../system/path.ts";
import { resolve } from "../../system/resolve.ts";
import { decodeText, encodeText, shellQuote, type Text } from "../../system/text.ts";
import { quoted } from "../../values/describe.ts";
import { changeFiles, type Stage } from "../stage.ts";
import type { StepOf } from "../step.ts";

function readForChange({ survey }: Stage, path: string): Text {
  return decodeText(readFile(survey.system, path) ?? new Uint8Array());
}

/** A shell command has bytes in UTF-8, which are not those of every file. */
function encodingObstacle(stage: Stage, path: string, old: Text, sought = ""): string | undefined {
  if (stage.means.isRepair || old.encoding === "utf-8") return undefined;
  const isAscii = old.encoding === "latin1" && !/\P{ASCII}/u.test(sought);
  return isAscii ? undefined : `${path} is not in UTF-8`;
}

/** Not every shell can quote a control character, so a class stands for it. */
function sedPattern(text: string): string {
  return text.replace(/[\\.*[^$]/g, "\\$&").replaceAll("|", "[|]")
    .replace(/\p{Cc}/gu, "[[:cntrl:]]");
}

function sedReplacement(text: string): string {
  const escapes: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };
  return text.replace(/[\\&|]/g, "\\$&").replace(/[\n\r\t]/g, (character) => escapes[character]!);
}

export function edit(stage: Stage, step: StepOf<"edit">): Stage {
  const { line, from, to } = step;
  // sed would replace a link with a file, so it is given the file that the link leads to.
  const { path } = resolve(stage.survey.system, step.path);
  const old = readForChange(stage, path);
  const lines = old.text.split("\n");
  const before = lines[line - 1];
  if (before === undefined) return stage;
  const after = from === undefined ? to : before.replace(from, () => to);
  const hasBom = old.hasBom && (line > 1 || from !== undefined);
  if (after === before && hasBom === old.hasBom) return stage;

  const bytes = encodeText({ ...old, hasBom, text: lines.with(line - 1, after).join("\n") });
  const pattern = from === undefined ? ".*" : sedPattern(from) || "^";
  const script = shellQuote(`${line}s|${pattern}|${sedReplacement(to)}|`);
  return changeFiles(stage, {
    step,
    summary: step.summary ?? `write ${quoted(to)} on line ${line} of ${step.path}`,
    changes: [{ action: "write", path, bytes }],
    commands: [`${stage.survey.conventions.sedInPlace} ${script} ${shellQuote(path)}`],
    obstacle: encodingObstacle(stage, path, old, from),
  });
}

export function append(stage: Stage, step: StepOf<"append">): Stage {
  const { system } = stage.survey;
  const { path } = resolve(system, step.path);
  const old = readForChange(stage, path);
  const added = step.lines.map((line) => `${line}\n`).join("");
  if (old.text.endsWith(added)) return stage;

  const isLineOpen = old.text !== "" && !old.text.endsWith("\n");
  const words = [...isLineOpen ? [""] : [], ...step.lines].map(shellQuote);
  const write = `printf '%s\\n' ${words.join(" ")} >> ${shellQuote(path)}`;
  const hasParent = resolve(system, dirname(path)).entry !== undefined;
  const text = old.text + (isLineOpen ? "\n" : "") + added;
  return changeFiles(stage, {
    step,
    summary: step.summary ?? `add ${quoted(step.lines.at(-1) ?? "")} to ${step.path}`,
    changes: [{ action: "write", path, bytes: encodeText({ ...old, text }) }],
    commands: [hasParent ? write : `mkdir -p ${shellQuote(dirname(path))} && ${write}`],
    obstacle: encodingObstacle(stage, path, old),
  });
}
