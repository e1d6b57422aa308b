import type { Detection } from "../detect/detect.ts";
import { formatUtcOffset } from "../posix/format.ts";
import type { Prediction } from "../readers/types.ts";
import { headline } from "./detection_text.ts";
import { type Paint, visible, wrap } from "./terminal.ts";

export interface ReadersResult {
  readonly target: string;
  readonly detection: Detection;
  readonly readers: readonly Prediction[];
}

function row(mark: string, id: string, present: string, offset: string, name: string): string {
  return `${mark} ${id.padEnd(13)}${present.padEnd(9)}${offset.padEnd(12)}${name}`;
}

function readerLines(
  { id, present, name, offset, certain, reason, differs, skipped }: Prediction,
  paint: Paint,
): string[] {
  const shown = offset === null ? (differs ? "error" : "-") : formatUtcOffset(offset);
  const line = row(
    differs ? "!" : " ",
    id,
    present ? "yes" : skipped ? "unknown" : "no",
    shown + (certain ? "" : "?"),
    visible(name ?? "-"),
  );
  return [
    differs ? paint("warning", line) : line,
    ...wrap(reason, "      ").map((text) => paint("dim", text)),
  ];
}

export function readersParagraphs({ detection, readers }: ReadersResult, paint: Paint): string[][] {
  const denial = readers.find(({ skipped }) => skipped)?.skipped;
  return [
    headline(detection, "", paint),
    [
      paint("bold", row(" ", "reader", "present", "offset", "name")),
      ...readers.flatMap((reader) => readerLines(reader, paint)),
    ],
    [
      ...readers.some(({ differs }) => differs)
        ? ["! differs from the C library, now or within a year"]
        : denial
        ? []
        : ["All readers agree."],
      ...readers.some(({ certain }) => !certain)
        ? ["? depends on something that cannot be seen"]
        : [],
      ...denial ? wrap(`Some were skipped. ${denial}`, "") : [],
    ],
  ];
}
