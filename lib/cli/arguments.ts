// Parses the command line. `node:util` has a parser, but loading it adds a third to Deno's
// start-up.

import { didYouMean, nearest } from "../tzdb/spelling.ts";
import { quoted } from "../values/describe.ts";

const TARGETS =
  "root image pid containers mount compose pull tag platform env env-from now format output";
const CHECKING = `${TARGETS} expect fail-on ignore level deep reference reader dockerfile`;

/** Each command's options, and how many words may follow it. */
const COMMANDS = {
  check: [`${CHECKING} verbose`, 0],
  detect: [`${TARGETS} verbose`, 0],
  readers: [`${TARGETS} reader deep verbose`, 0],
  fix: [`${CHECKING} apply zone verbose`, 0],
  explain: ["format output", 1],
  inspect: ["root now from to format output", 1],
  convert: ["root now from to format output", 2],
  zones: ["root now format output", 1],
} as const;

const SWITCHES = ["deep", "verbose", "apply", "containers", "pull", "help", "version"];
const SHORT: Readonly<Record<string, string>> = {
  "-h": "--help",
  "-V": "--version",
  "-v": "--verbose",
};

export type Command = keyof typeof COMMANDS;

export class Arguments {
  /** Absent if none was named. */
  readonly command: Command | undefined;
  readonly operand: string | undefined;
  readonly operands: readonly string[];
  /** In the order given. */
  readonly options: readonly (readonly [name: string, value: string])[];

  constructor(words: readonly string[]) {
    const { options, operands: [first, ...rest] } = split(words);
    const isHelp = first === "help";
    const name = isHelp ? rest.shift() : first;
    if (name !== undefined && !Object.hasOwn(COMMANDS, name)) {
      throw new RangeError(
        `Cannot run ${quoted(name)}: no such command${
          didYouMean(nearest(name, Object.keys(COMMANDS), 2)) || "; see --help"
        }`,
      );
    }
    this.command = name as Command | undefined;
    this.options = isHelp ? [...options, ["help", ""]] : options;
    this.operand = rest[0];
    this.operands = rest;
    const [allowed, operands] = COMMANDS[this.command ?? "check"];
    if (rest.length > operands) {
      throw new RangeError(
        `Cannot use ${quoted(rest[operands]!)}: "${name}" takes no more words; see --help`,
      );
    }
    const foreign = options.find(([option]) =>
      ![...allowed.split(" "), "help", "version"].includes(option)
    );
    if (foreign) {
      throw new RangeError(`Cannot use --${foreign[0]} with "${name ?? "check"}"; see --help`);
    }
  }

  all(name: string): string[] {
    return this.options.filter(([option]) => option === name).map(([, value]) => value);
  }

  /** The values of an option that may be repeated or hold commas. */
  list(name: string): string[] {
    return this.all(name).flatMap((value) => value.split(","));
  }

  /** The last value wins. */
  get(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  /** The first choice is the default. */
  choice<T extends string>(name: string, choices: readonly T[]): T {
    const value = this.get(name) ?? choices[0];
    if (choices.includes(value as T)) return value as T;
    throw new RangeError(
      `Cannot use --${name} ${quoted(value!)}: expected ${
        choices.join(", ").replace(/, (\w+)$/, " or $1")
      }`,
    );
  }

  /** The values of a repeatable `NAME=VALUE` option. */
  pairs(name: string, form: string): [string, string][] {
    return this.all(name).map((text) => {
      const equals = text.indexOf("=");
      if (equals < 1) {
        throw new RangeError(`Cannot use --${name} ${quoted(text)}: expected ${form}`);
      }
      return [text.slice(0, equals), text.slice(equals + 1)];
    });
  }
}

function split(words: readonly string[]): { options: [string, string][]; operands: string[] } {
  const known = [...Object.values(COMMANDS).flatMap(([names]) => names.split(" ")), ...SWITCHES];
  const [options, operands, pending] = [[] as [string, string][], [] as string[], [...words]];
  for (let word = pending.shift(); word !== undefined; word = pending.shift()) {
    // A task runner may pass its own "--" on, so that one does not end the options.
    if (word === "--") continue;
    if (!/^-[^\d]/.test(word)) {
      operands.push(word);
      continue;
    }
    const [, name = word, inline] = /^--([^=]*)(?:=(.*))?$/s.exec(SHORT[word] ?? word) ?? [];
    if (!known.includes(name)) {
      const close = nearest(name, known, 2).map((option) => `--${option}`);
      throw new RangeError(
        `Cannot use ${quoted(word.split("=")[0]!)}: no such option${
          didYouMean(close) || "; see --help"
        }`,
      );
    }
    const isSwitch = SWITCHES.includes(name);
    if (isSwitch && inline !== undefined) throw new RangeError(`Cannot give --${name} a value`);
    const value = isSwitch
      ? ""
      : inline ?? (pending[0]?.startsWith("--") ? undefined : pending.shift());
    if (!isSwitch && !value) throw new RangeError(`Cannot use --${name} without a value`);
    options.push([name, value!]);
  }
  return { options, operands };
}
