// One zone of the bundled data as text: `year|types|type indexes|time steps|footer`.
// The year is that of the last transition, after which the footer has held.
// A type is `offset,abbreviation[,d]`. Numbers are in base 36. A step is in quarter hours, or in
// seconds after a ".".

import { needsVersion3 } from "../posix/parse.ts";
import type { Tzif } from "../tzif/types.ts";

const QUARTER_HOUR = 900;

export function encodeZone({ types, transitions, footer }: Tzif): string {
  const steps = transitions.map(({ time }, i) => {
    const step = Number(time - (transitions[i - 1]?.time ?? 0n));
    return step % QUARTER_HOUR ? `.${step.toString(36)}` : (step / QUARTER_HOUR).toString(36);
  });
  return [
    new Date(Number(transitions.at(-1)?.time ?? 0n) * 1000).getUTCFullYear(),
    types.map((type) => `${type.offset.toString(36)},${type.abbreviation}${type.isDst ? ",d" : ""}`)
      .join(" "),
    transitions.map(({ type }) => type.toString(36)).join(""),
    steps.join(" "),
    footer,
  ].join("|");
}

export function decodeZone(text: string): Tzif {
  const [, typeList = "", indexes = "", steps = "", footer = ""] = text.split("|");
  const types = typeList.split(" ").map((type) => {
    const [offset = "", abbreviation = "", flag] = type.split(",");
    return { offset: parseInt(offset, 36), abbreviation, isDst: flag === "d" };
  });
  let time = 0;
  const transitions = (steps ? steps.split(" ") : []).map((step, i) => {
    time += step[0] === "." ? parseInt(step.slice(1), 36) : parseInt(step, 36) * QUARTER_HOUR;
    return { time: BigInt(time), type: parseInt(indexes[i]!, 36) };
  });
  return { version: needsVersion3(footer) ? 3 : 2, types, transitions, leapSeconds: [], footer };
}
