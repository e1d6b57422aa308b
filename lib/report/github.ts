// Workflow commands, then the text report: a step shows only ten annotations of each level.

import { SEVERITIES } from "../doctor/severity.ts";
import { isFailure } from "./json.ts";
import { findingText, type Report } from "./report.ts";
import { joinLines, visible } from "./terminal.ts";
import { textReport } from "./text.ts";

function escaped(text: string, pattern: RegExp): string {
  return text.replace(
    pattern,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

function annotation(level: string, properties: Record<string, string>, message: string): string {
  const list = Object.entries(properties).map(([key, value]) =>
    `${key}=${escaped(value, /[%\r\n:,]/g)}`
  );
  return `::${level} ${list.join(",")}::${escaped(message, /[%\r\n]/g)}`;
}

export function githubReport(report: Report): string {
  const annotations = report.targets.flatMap(({ result, kind }) => {
    if (isFailure(result)) {
      return [{
        rank: -1,
        line: annotation("error", { title: "tz-doctor" }, visible(result.error)),
      }];
    }
    const place: Record<string, string> = kind === "image"
      ? { file: report.dockerfile, line: "1" }
      : {};
    return result.findings.map((finding) => ({
      rank: SEVERITIES.indexOf(finding.severity),
      line: annotation(finding.severity === "info" ? "notice" : finding.severity, {
        ...place,
        title: finding.rule,
      }, findingText(result.target, finding)),
    }));
  });
  return joinLines(annotations.sort((a, b) => a.rank - b.rank).map(({ line }) => line)) +
    textReport(report);
}
