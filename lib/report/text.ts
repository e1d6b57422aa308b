import { SEVERITIES } from "../doctor/examine.ts";
import type { Finding, Result, Skipped } from "../doctor/types.ts";
import { plural } from "../posix/format.ts";
import { headline, trailLines } from "./detection_text.ts";
import { isFailure } from "./json.ts";
import { type Checked, locationOf, type Report } from "./report.ts";
import { joinLines, type Paint, painter, visible, WIDTH, wrap } from "./terminal.ts";

function findingLines(finding: Finding, paint: Paint): string[] {
  const { severity, rule, message, step, fix } = finding;
  const [title, location] = [
    `${paint(severity, severity)}  ${paint("bold", visible(rule))}`,
    visible(locationOf(finding)),
  ];
  const fits = severity.length + rule.length + location.length + 4 <= WIDTH;
  return [
    ...fits ? [`${title}  ${location}`] : [title, `  ${location}`],
    ...wrap(message, "  "),
    ...step ? wrap(step, "  From: ", "    ") : [],
    ...fix.summary ? wrap(fix.summary, "  Fix: ") : [],
    // Commands are never broken, so that they can be pasted.
    ...fix.commands.map((command) => `    ${visible(command)}`),
  ];
}

function skippedLines(skipped: readonly Skipped[]): string[] {
  const rules = [...new Set(skipped.map(({ rule }) => rule))];
  return rules.flatMap((rule) => {
    const [first, ...others] = skipped.filter((entry) => entry.rule === rule);
    const more = others.length > 0 ? ` (and ${others.length} more; --format json lists them)` : "";
    return [`skipped  ${visible(rule)}`, ...wrap(first!.reason + more, "  ")];
  });
}

function summaryLines({ findings, skipped }: Result, kind: Checked["kind"]): string[] {
  const counts = SEVERITIES.map((severity) =>
    [severity, findings.filter((finding) => finding.severity === severity).length] as const
  )
    .filter(([, count]) => count > 0).map(([severity, count]) =>
      plural(count, severity === "info" ? "note" : severity)
    );
  const worst = findings.find(({ severity }) => severity !== "info");
  const partial = skipped.length > 0 ? " in what could be checked" : "";
  const summary = worst
    ? `${counts.join(", ")}. Run "tz-doctor explain ${worst.rule}" for the background.`
    : `No problems found${partial}${counts.length > 0 ? `; ${counts[0]}` : ""}.`;
  const hasCommands = findings.some(({ fix }) => fix.commands.length > 0);
  return [
    ...kind === "directory" && hasCommands
      ? ["Run the commands inside that root, with chroot for example."]
      : [],
    ...wrap(summary, ""),
  ];
}

/** The paragraphs of one target's report. */
export function resultParagraphs(result: Result, kind: Checked["kind"], paint: Paint): string[][] {
  const note = [result.platform, result.tzdata && `tzdata ${result.tzdata}`].filter(Boolean).join(
    ", ",
  );
  return [
    headline(result.detection, note, paint),
    ...result.findings.map((finding) => findingLines(finding, paint)),
    skippedLines(result.skipped),
    summaryLines(result, kind),
  ];
}

/**
 * Lays out each target's paragraphs, under its name if there are several. Failures go to stderr.
 */
export function eachTarget<T extends { target: string }>(
  { targets, colour }: Pick<Report<T>, "targets" | "colour">,
  paragraphs: (result: T, kind: Checked["kind"], paint: Paint) => string[][],
): string {
  const paint = painter(colour);
  return targets.flatMap(({ result, kind }) => {
    const title = targets.length > 1 ? [[paint("bold", `== ${visible(result.target)}`)]] : [];
    if (isFailure(result)) return title.length > 0 ? [...title, ["Could not be checked."]] : [];
    return [...title, ...paragraphs(result, kind, paint)];
  }).filter((lines) => lines.length > 0).map(joinLines).join("\n");
}

export function textReport(report: Report, withTrail = false): string {
  return eachTarget(
    report,
    (result, kind, paint) =>
      resultParagraphs(result, kind, paint).toSpliced(
        1,
        0,
        withTrail ? trailLines(result.detection) : [],
      ),
  );
}
