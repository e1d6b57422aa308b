import type { Detection } from "../detect/detect.ts";
import { formatUtcOffset } from "../posix/format.ts";
import { type Paint, table, visible, WIDTH } from "./terminal.ts";

/** `Europe/Berlin  UTC+01:00 CET  from /etc/localtime  (note)`, on two lines if it is long. */
export function headline(
  { name, inEffect, offset, abbreviation, source }: Detection,
  note: string,
  paint: Paint,
): string[] {
  const zone = visible(name ?? "(no name)") + (inEffect || name === null ? "" : " (not in effect)");
  const rest = visible(
    `  ${`${formatUtcOffset(offset)} ${abbreviation}`.trim()}  ${
      source === "default" ? "by default" : `from ${source}`
    }`,
  );
  const [first, second] = [paint("bold", zone) + rest, paint("dim", `(${visible(note)})`)];
  if (note === "") return [first];
  return zone.length + rest.length + note.length + 4 <= WIDTH
    ? [`${first}  ${second}`]
    : [first, second];
}

export function trailLines({ trail }: Detection): string[] {
  return table(trail.map(({ source, taken, reason }) => [taken ? "*" : "", source, reason]));
}
