// The syntax of systemd's unit files and of the files that `EnvironmentFile=` names.

import { splitLines } from "../system/text.ts";

export interface Directive {
  readonly path: string;
  readonly line: number;
  readonly section: string;
  readonly key: string;
  readonly value: string;
}

/** A backslash joins the next line, and comments between such lines are dropped. */
export function parseUnit(text: string, path: string): Directive[] {
  const directives: Directive[] = [];
  let [section, joined, first] = ["", "", 0];
  [...splitLines(text), ""].forEach((untrimmed, i) => {
    const part = untrimmed.trim();
    if (/^[#;]/.test(part)) return;
    if (joined === "") first = i + 1;
    if (part.endsWith("\\")) return void (joined += `${part.slice(0, -1)} `);
    const whole = joined + part;
    joined = "";
    const equals = whole.indexOf("=");
    if (whole.startsWith("[")) section = whole.slice(1, -1);
    else if (equals > 0) {
      directives.push({
        path,
        line: first,
        section,
        key: whole.slice(0, equals).trim(),
        value: whole.slice(equals + 1).trim(),
      });
    }
  });
  return directives;
}

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", s: " " };

function unescape(text: string): string {
  return text.replace(
    /\\(?:x([\da-f]{2})|(.))/gis,
    (_, hex, character) =>
      hex ? String.fromCharCode(parseInt(hex, 16)) : ESCAPES[character] ?? character,
  );
}

/**
 * The words of `Environment=`. From an unclosed quote on, systemd ignores the line: that is `rest`.
 */
export function splitWords(value: string): { words: string[]; rest: string } {
  const words: string[] = [];
  let [word, quote, start] = ["", "", 0];
  for (const { 0: token, index } of `${value} `.matchAll(/\\x[\da-f]{2}|\\.|./gis)) {
    if (token === quote) quote = "";
    else if (!quote && (token === '"' || token === "'")) quote = token;
    else if (quote || !/^\s$/.test(token)) word += unescape(token);
    else {
      if (word) words.push(word);
      [word, start] = ["", index + 1];
    }
  }
  return { words, rest: value.slice(start) };
}

/** Quotes at the start of a value are removed, blanks around it too; `export` is not understood. */
export function parseEnvironmentFile(text: string, path: string): Directive[] {
  const directives: Directive[] = [];
  const assignment =
    /^[ \t]*(\w+)[ \t]*=[ \t]*((?:"(?:[^"\\]|\\[^])*"[ \t]*|'[^']*'[ \t]*)*)((?:[^\\\n]|\\[^])*)/gm;
  const clean = splitLines(text).join("\n");
  let [line, counted] = [1, 0];
  for (const { 1: key = "", 2: quoted = "", 3: bare = "", index } of clean.matchAll(assignment)) {
    line += clean.slice(counted, index).split("\n").length - 1;
    counted = index;
    const inner = quoted.replace(/"((?:[^"\\]|\\[^])*)"[ \t]*|'([^']*)'[ \t]*/g, "$1$2");
    directives.push({
      path,
      line,
      section: "",
      key,
      value: inner + bare.replace(/\\\n|\\(.)/g, "$1").trimEnd(),
    });
  }
  return directives;
}

const CALENDAR_WORDS = /^(?:[\d*.,:~/@-]+|utc)$/i;

/** The last word of a calendar expression, if it is not part of the date or time. */
export function calendarZone(expression: string): string | undefined {
  const words = expression.split(/\s+/);
  const last = words.at(-1)!;
  return words.length < 2 || CALENDAR_WORDS.test(last) ? undefined : last;
}
