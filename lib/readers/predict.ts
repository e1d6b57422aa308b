import { type DetectOptions, startSurvey } from "../detect/detect.ts";
import type { Survey } from "../detect/survey.ts";
import { AccessError, orDenied } from "../system/access_error.ts";
import { didYouMean, nearest } from "../tzdb/spelling.ts";
import { comingDifference, type Difference } from "../zone/compare.ts";
import { timelineOf } from "../zone/zone.ts";
import { bun } from "./bun.ts";
import { glibc, musl } from "./c_libraries.ts";
import { deno } from "./deno.ts";
import { go } from "./go.ts";
import { Inventory } from "./inventory.ts";
import { java, javaLegacy } from "./java.ts";
import { node } from "./node.ts";
import { type Answer, type Reader, unsure } from "./reader.ts";
import { systemd } from "./systemd.ts";
import { tzlocal } from "./tzlocal.ts";
import type { Prediction, ReaderOptions } from "./types.ts";

export const READERS: readonly Reader[] = [
  glibc,
  musl,
  go,
  node,
  deno,
  bun,
  java,
  javaLegacy,
  tzlocal,
  systemd,
];

export function checkReaderIds(ids: readonly string[] = []): void {
  const known = READERS.map(({ id }) => id);
  const unknown = ids.find((id) => !known.includes(id));
  if (unknown === undefined) return;
  const hint = didYouMean(nearest(unknown, known, 2)) || `; the readers are ${known.join(", ")}`;
  throw new RangeError(`Cannot find reader ${JSON.stringify(unknown)}${hint}`);
}

/** Where the zone is set in another way, runtimes have other code than the one that is modelled. */
const NOT_MODELLED: readonly string[] = ["illumos", "aix", "android", "windows"];

export function answerOf(reader: Reader, survey: Survey, inventory: Inventory): Answer {
  const answer = reader.predict(survey, inventory);
  const { family, libc } = survey.platform;
  return reader.id !== libc && NOT_MODELLED.includes(family) ? unsure(answer) : answer;
}

/** The first time in the coming year at which a reader and the C library part. */
export function disagreement(survey: Survey, { zone }: Answer): Difference | undefined {
  const libc = timelineOf(survey.effective().clock.zone);
  return zone ? comingDifference(timelineOf(zone), libc, survey.now) : undefined;
}

function predictOne(
  survey: Survey,
  inventory: Inventory,
  reader: Reader,
  isNamed: boolean,
): Prediction {
  const presence = isNamed || orDenied(() => reader.isPresent(survey, inventory));
  const found = orDenied(() => answerOf(reader, survey, inventory));
  const isDenied = found instanceof AccessError;
  const answer = isDenied
    ? { name: null, zone: null, certain: false, reason: found.message }
    : found;
  const denial = isDenied ? found : presence instanceof AccessError ? presence : undefined;
  return {
    id: reader.id,
    present: presence === true,
    name: answer.name,
    offset: answer.zone?.offsetAt(survey.now) ?? null,
    certain: answer.certain,
    reason: answer.reason,
    differs: !reader.nameOnly && !isDenied &&
      (!answer.zone || disagreement(survey, answer) !== undefined),
    ...denial && { skipped: denial.message },
  };
}

export function predictAll(
  survey: Survey,
  { readers = [], deep = false }: ReaderOptions,
): Prediction[] {
  checkReaderIds(readers);
  const inventory = new Inventory(survey, deep);
  return READERS.map((reader) => predictOne(survey, inventory, reader, readers.includes(reader.id)))
    .sort((a, b) => Number(b.present) - Number(a.present));
}

export function predictReaders(options: DetectOptions & ReaderOptions): Prediction[] {
  return predictAll(startSurvey(options), options);
}
