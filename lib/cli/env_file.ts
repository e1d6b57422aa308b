// Files for --env-from, read as `docker run --env-file` reads them: a value is all that follows
// the first "=", quotes and trailing spaces included, because that is what the container gets.

import { decodeText, splitLines } from "../system/text.ts";
import { quoted } from "../values/describe.ts";
import { readLocalFile } from "./local_file.ts";
import { complain } from "./output.ts";

export function readEnvFile(path: string): [string, string][] {
  const { text } = decodeText(readLocalFile(path));
  if (text.includes("\0")) {
    throw new SyntaxError(`Cannot read ${quoted(path)}: it is not a text file`);
  }
  return splitLines(text).flatMap((untrimmed, index): [string, string][] => {
    const line = untrimmed.trimStart();
    if (line === "" || line.startsWith("#")) return [];
    const name = line.split("=")[0]!;
    const number = index + 1;
    // The line itself is not shown, since these files hold secrets.
    if (name === "" || /\s/.test(name)) {
      const state = name === "" ? "has no name" : "has white space in its name";
      throw new SyntaxError(
        `Cannot read ${quoted(path)}: line ${number} ${state}, which Docker refuses; ` +
          "write NAME=value",
      );
    }
    if (name !== line) return [[name, line.slice(name.length + 1)]];
    if (name === "TZ" || name === "TZDIR") {
      complain(
        `${path}:${number} takes ${name} from the caller's environment, which is not inherited; ` +
          "give it with --env",
      );
    }
    return [];
  });
}
