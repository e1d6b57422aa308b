import { advise, ANY_ZONE, settingPath, setTzCommands } from "../lib/doctor/advice.ts";
import type { Check } from "../lib/doctor/check.ts";
import { formatUtcOffset, parseOffset } from "../lib/posix/format.ts";
import { parsePosixTz } from "../lib/posix/parse.ts";
import { quoted } from "../lib/system/text.ts";
import { fixedZoneName, usesOf } from "../lib/tzdb/suggest.ts";

/** `UTC+3` always does, and so does `MSK+3`, whose abbreviation belongs to the other side. */
function readsAsOpposite(value: string): boolean {
  const { abbreviation, offset } = parsePosixTz(value.replace(/^:/, "")).standard;
  if (/^(?:UTC|GMT)$/i.test(abbreviation)) return true;
  const stated = parseOffset(abbreviation.replace(/^(?:UTC|GMT)/, ""));
  const meanings = stated === undefined
    ? usesOf(abbreviation).map(({ type }) => type.offset)
    : [stated];
  return meanings.includes(-offset) && !meanings.includes(offset);
}

export const tzSignInverted: Check = {
  id: "tz-sign-inverted",
  severity: "warning",
  summary: "The sign in TZ means the opposite of what it seems to",
  explanation:
    "POSIX counts hours west of Greenwich, so TZ=UTC+3 is three hours behind UTC. Java reads " +
    "GMT+3 the other way, and Go and Bun use UTC. The zones Etc/GMT+N have the same reversed " +
    "sign, but every program agrees on them, so they are only information.",
  *run({ survey }) {
    const { outcome, setting, name, clock } = survey.effective();
    const offset = clock.zone.offsetAt(survey.now);
    if (offset === 0) return;
    const [gives, seems] = [offset, -offset].map(formatUtcOffset);
    const opposite = fixedZoneName(-offset);
    const summary = `if ${seems} was meant, use the name of a place${
      opposite ? `, or ${opposite}` : ""
    }`;
    if (outcome === "file" && /^Etc\/GMT[+-]/.test(name ?? "")) {
      const message = `${name} is ${gives}: these names have the POSIX sign, which counts west.`;
      yield { path: setting && settingPath(setting), severity: "info", message, fix: summary };
    } else if (outcome === "rule" && setting?.source === "TZ" && readsAsOpposite(setting.value)) {
      yield {
        path: "$TZ",
        message: `TZ ${
          quoted(setting.value)
        } gives ${gives}, not ${seems}: POSIX counts west as positive.`,
        fix: advise(survey, summary, setTzCommands(survey, setting, opposite ?? ANY_ZONE)),
      };
    }
  },
};
