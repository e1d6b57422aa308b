// Writes docs/rules.md from the rules: deno task docs

import { CHECKS } from "../checks/mod.ts";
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

if (import.meta.main) {
  Deno.writeTextFileSync(new URL("../docs/rules.md", import.meta.url), rulesPage());
}
