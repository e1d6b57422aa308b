// Writes docs/rules.md from the rules, and the reference in docs/command-line.md from the table of
// commands: deno task docs

import { CHECKS } from "../checks/mod.ts";
import { type Command, COMMAND_NAMES, COMMANDS, listedOptions } from "../lib/cli/commands.ts";
import { commandUsage, optionMeaning, optionUsage } from "../lib/cli/help.ts";
import { wrap } from "../lib/report/terminal.ts";

export function rulesPage(): string {
  const plain = (text: string) => text.replace(/[<*$|]/g, "\\$&");
  return [
    "# Rules",
    "",
    "<!-- Generated from checks/ by `deno task docs`; do not edit. -->",
    "",
    "An **error** means that a clock is wrong now or soon, a **warning** that some programs will",
    "misread the system, and **info** is worth knowing. A cause is reported once, not for each of its",
    "consequences. A fault whose only effect is UTC where UTC was meant is info.",
    "",
    "| rule | level | fires when |",
    "| --- | --- | --- |",
    ...CHECKS.map(({ id, severity, summary }) =>
      `| [\`${id}\`](#${id}) | ${severity} | ${plain(summary)} |`
    ),
    ...CHECKS.flatMap((
      { id, explanation },
    ) => ["", `## ${id}`, "", ...wrap(plain(explanation), "")]),
    "",
  ].join("\n");
}

/** Padded as `deno fmt` would. The first row is the heading. */
function markdownTable(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map((cell) => cell.replaceAll("|", "\\|")));
  const [heading = [], ...body] = cells;
  const widths = heading.map((_, i) => Math.max(...cells.map((row) => row[i]!.length)));
  const line = (row: string[]) =>
    `| ${row.map((cell, i) => cell.padEnd(widths[i]!)).join(" | ")} |`;
  return [heading, widths.map((width) => "-".repeat(width)), ...body].map(line);
}

function commandRow(command: Command): string[] {
  const { about, details, fails = "never" } = COMMANDS[command];
  return [`\`${commandUsage(command)}\``, details ? `${about}. ${details}` : about, fails];
}

/** Options that the same commands take stand together. */
function optionTable(): string[] {
  const options = [...new Set(COMMAND_NAMES.flatMap(listedOptions))];
  const groups = Map.groupBy(options, (option) => {
    const owners = COMMAND_NAMES.filter((command) => listedOptions(command).includes(option));
    return owners.length === COMMAND_NAMES.length ? "all" : owners.join(", ");
  });
  const rows = [...groups].flatMap(([owners, shared]) =>
    shared.map((option) => [`\`${optionUsage(option)}\``, optionMeaning(option), owners])
  );
  return markdownTable([["option", "meaning", "commands"], ...rows]);
}

const COMMAND_LINE = new URL("../docs/command-line.md", import.meta.url);
const GENERATED = /(?<=<!-- Generated .* -->\n)[^]*(?=<!-- End )/;

/** The page as it is, with its generated part made afresh. */
export function commandLinePage(): string {
  const reference = [
    "",
    ...markdownTable([["command", "does", "exits 1 when"], ...COMMAND_NAMES.map(commandRow)]),
    "",
    ...optionTable(),
    "",
    "",
  ].join("\n");
  return Deno.readTextFileSync(COMMAND_LINE).replace(GENERATED, () => reference);
}

if (import.meta.main) {
  Deno.writeTextFileSync(COMMAND_LINE, commandLinePage());
  Deno.writeTextFileSync(new URL("../docs/rules.md", import.meta.url), rulesPage());
}
