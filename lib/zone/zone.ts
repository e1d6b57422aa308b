import { describeRule, describeType } from "../posix/describe.ts";
import { formatOffset, parseOffset } from "../posix/format.ts";
import { parsePosixTz } from "../posix/parse.ts";
import type { PosixTz, TimeType } from "../posix/types.ts";
import { footerRule, parseTzif } from "../tzif/parse.ts";
import { refuse } from "../tzif/problem.ts";
import type { Tzif } from "../tzif/types.ts";
import { buildTzif, fixedRule } from "./build.ts";
import { sameHistory } from "./compare.ts";
import { comingDst, standardOffsetAt } from "./dst.ts";
import { epochMs, formatInstant, formatLocal, MAX_INSTANT, wallMs } from "./instant.ts";
import { LeapScale } from "./leap_scale.ts";
import { localTime } from "./local_time.ts";
import { isRepeat, resolveWall } from "./resolve.ts";
import { SlotIndex } from "./slot_index.ts";
import { Timeline } from "./timeline.ts";
import type {
  Disambiguation,
  Instant,
  LocalFields,
  LocalTime,
  Resolution,
  Transition,
  ZoneInit,
} from "./types.ts";

/** A zone that is asked only a few times never pays for its index. */
const LOOKUPS_BEFORE_INDEX = 256;
const DISAMBIGUATIONS = ["compatible", "earlier", "later", "reject"];

/** A zone's history in POSIX time, for the layers that compare zones. Not public. */
export let timelineOf: (zone: Zone) => Timeline;

/**
 * An immutable time zone that converts between instants and local time.
 *
 * Instants are epoch milliseconds and offsets are seconds east of UTC. In a zone with leap seconds
 * (`right/`), instants count those seconds too, as the C library's `time_t` does there. NaN, an
 * instant outside `Date`'s range and an impossible date are each a `RangeError`.
 *
 * @example Usage
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { loadZone } from "@tz/doctor";
 * const berlin = loadZone("Europe/Berlin");
 * assertEquals(berlin.toLocal(Date.UTC(2024, 6, 1, 12)).hour, 14);
 * assertEquals(berlin.resolve({ year: 2024, month: 3, day: 31, hour: 2 }).kind, "gap");
 * ```
 */
export class Zone {
  /** The key that it was loaded by, or the name that it was given. */
  readonly name: string | undefined;
  readonly #tzif: Tzif;
  readonly #timeline: Timeline;
  readonly #leaps: LeapScale | undefined;
  #index: SlotIndex | undefined;
  #lookups = 0;

  static {
    timelineOf = (zone) => zone.#timeline;
  }

  /** Wraps the result of `parseTzif`. `rule` stands in for the footer if given. */
  constructor(tzif: Tzif, name?: string, rule?: PosixTz) {
    this.name = name;
    this.#tzif = tzif;
    this.#timeline = new Timeline(tzif, rule ?? footerRule(tzif.footer, 0, refuse));
    this.#leaps = tzif.leapSeconds.length > 0 ? new LeapScale(tzif.leapSeconds) : undefined;
  }

  /** The zone in a TZif file. Throws a `TzifError` if the bytes cannot be used. */
  static fromTzif(bytes: Uint8Array, name?: string): Zone {
    return new Zone(parseTzif(bytes), name);
  }

  /** The zone of a POSIX TZ string, applied to all years. Throws a `PosixTzError` if it is none. */
  static fromPosix(text: string): Zone {
    return Zone.fromTransitions({ name: text, initial: parsePosixTz(text).standard, rule: text });
  }

  /** A constant offset: seconds east of UTC, or text such as `"+05:30"`. */
  static fixed(offset: number | string): Zone {
    const seconds = typeof offset === "string" ? parseOffset(offset) : offset;
    if (seconds === undefined) {
      throw new RangeError(`Cannot use "${offset}" as an offset: expected a form such as "+05:30"`);
    }
    const rule = fixedRule(seconds);
    const name = seconds === 0 ? "UTC" : formatOffset(seconds);
    return Zone.fromTransitions({ name, initial: parsePosixTz(rule).standard, rule });
  }

  /** A zone made from a list of transitions and a POSIX rule for the time after them. */
  static fromTransitions(init: ZoneInit): Zone {
    return new Zone(buildTzif(init), init.name);
  }

  #toPosix(instant: Instant): number {
    const time = epochMs(instant);
    return this.#leaps ? this.#leaps.toPosix(time) : time;
  }

  #fromPosix(time: number): number {
    return this.#leaps ? this.#leaps.fromPosix(time) : time;
  }

  #onOwnScale(transition: Transition | undefined): Transition | undefined {
    if (!transition || Math.abs(transition.at) > MAX_INSTANT) return undefined;
    return { ...transition, at: this.#fromPosix(transition.at) };
  }

  #indexIfBusy(): SlotIndex | undefined {
    if (++this.#lookups > LOOKUPS_BEFORE_INDEX) this.#index = new SlotIndex(this.#timeline);
    return this.#index;
  }

  /**
   * The type at `from`, if the index can tell that it lasts until no other offset could show the
   * same time.
   */
  #steadyType(from: number): TimeType | undefined {
    return (this.#index ?? this.#indexIfBusy())?.steadyType(from, this.#timeline.spread);
  }

  /** Seconds east of UTC at an instant. */
  offsetAt(instant: Instant): number {
    const index = this.#index;
    const isPlain = typeof instant === "number" && Math.abs(instant) <= MAX_INSTANT;
    if (isPlain && index && !this.#leaps) return index.offsets[index.slotAt(instant)]!;
    return this.lookup(instant).offset;
  }

  /** Offset, abbreviation and DST flag at an instant. */
  lookup(instant: Instant): TimeType {
    const time = this.#toPosix(instant);
    const index = this.#index ?? this.#indexIfBusy();
    return index ? index.types[index.slotAt(time)]! : this.#timeline.typeAt(time);
  }

  /** What calendar and clock show at an instant. */
  toLocal(instant: Instant): LocalTime {
    const time = epochMs(instant);
    const steady = this.#leaps ? undefined : this.#steadyType(time - this.#timeline.spread);
    return steady ? localTime(time + steady.offset * 1000, steady, 0, 0) : this.#searchLocal(time);
  }

  #searchLocal(instant: number): LocalTime {
    const time = this.#toPosix(instant);
    const type = this.#timeline.typeAt(time);
    const wall = time + type.offset * 1000;
    const fold = isRepeat(this.#timeline, wall, time) ? 1 : 0;
    return localTime(wall, type, fold, this.#leaps?.isLeapSecond(instant) ? 1 : 0);
  }

  /** Whether a local time happens once, never or twice, and when. */
  resolve(local: LocalFields): Resolution {
    const found = resolveWall(this.#timeline, wallMs(local));
    const place = (time: number) => {
      const instant = this.#fromPosix(time) + (local.second === 60 ? 1000 : 0);
      if (local.second === 60 && !this.#leaps?.isLeapSecond(instant)) {
        this.#refuse(local, "second 60 is not a leap second here");
      }
      if (Math.abs(instant) > MAX_INSTANT) this.#refuse(local, "it is outside the range of Date");
      return instant;
    };
    if (found.kind === "unique") return { kind: "unique", instant: place(found.instant) };
    const transition = { ...found.transition, at: this.#fromPosix(found.transition.at) };
    return { ...found, earlier: place(found.earlier), later: place(found.later), transition };
  }

  /**
   * The instant of a local time. Without a `disambiguation`, a `fold` of 1 picks the second of two
   * readings, so that the result of `toLocal` always leads back to its instant.
   */
  toInstant(local: LocalFields, options?: { readonly disambiguation?: Disambiguation }): number {
    const choice = options?.disambiguation;
    if (choice !== undefined && !DISAMBIGUATIONS.includes(choice)) {
      this.#refuse(local, `disambiguation "${choice}" is not one of ${DISAMBIGUATIONS.join(", ")}`);
    }
    const wall = wallMs(local);
    const steady = this.#steadyType(wall - this.#timeline.maxOffset * 1000);
    if (steady && !this.#leaps && local.second !== 60) {
      const instant = wall - steady.offset * 1000;
      if (Math.abs(instant) <= MAX_INSTANT) return instant;
    }
    return this.#choose(local, choice);
  }

  #choose(local: LocalFields, choice: Disambiguation | undefined): number {
    const found = this.resolve(local);
    if (found.kind === "unique") return found.instant;
    if (choice === "earlier" || choice === "later") return found[choice];
    if (choice === "reject") {
      const how = found.kind === "gap" ? "skip it" : "show it twice";
      this.#refuse(local, `the clocks ${how} (change at ${formatInstant(found.transition.at)})`);
    }
    return found.kind === "gap" || (!choice && local.fold === 1) ? found.later : found.earlier;
  }

  #refuse(local: LocalFields, state: string): never {
    throw new RangeError(`Cannot convert ${formatLocal(local)} in ${this}: ${state}`);
  }

  /**
   * The changes from `from` up to but not including `to`, those of the footer too. It is lazy, so
   * `to` may be left out. Entries of the table that change nothing are passed over.
   */
  transitions(
    from: Instant = -MAX_INSTANT,
    to: Instant = MAX_INSTANT,
  ): IterableIterator<Transition> {
    return this.#transitions(epochMs(from), epochMs(to));
  }

  *#transitions(from: number, to: number): Generator<Transition> {
    let next = this.transitionAt(from);
    if (next?.at !== from) next = this.nextTransition(from);
    for (; next && next.at < to; next = this.nextTransition(next.at)) yield next;
  }

  /** The first change after an instant. */
  nextTransition(instant: Instant): Transition | undefined {
    return this.#onOwnScale(this.#timeline.after(this.#toPosix(instant)));
  }

  /** The last change before an instant. */
  previousTransition(instant: Instant): Transition | undefined {
    return this.transitionAt(Math.max(epochMs(instant) - 1, -MAX_INSTANT));
  }

  /** The change in force at an instant: the last one at or before it. */
  transitionAt(instant: Instant): Transition | undefined {
    return this.#onOwnScale(this.#timeline.upTo(this.#toPosix(instant)));
  }

  /** Whether the data flags an instant as DST. */
  isDst(instant: Instant = Date.now()): boolean {
    return this.lookup(instant).isDst;
  }

  /** The offset less any DST. */
  standardOffset(instant: Instant = Date.now()): number {
    return standardOffsetAt(this.#timeline, this.#toPosix(instant));
  }

  /** Seconds that the present or next DST adds; 0 if none is to come. Ireland's is negative. */
  dstSavings(instant: Instant = Date.now()): number {
    const dst = comingDst(this.#timeline, this.#toPosix(instant));
    return dst ? dst.type.offset - standardOffsetAt(this.#timeline, dst.at) : 0;
  }

  /** Whether DST is in force at an instant or at any later one. */
  observesDst(instant: Instant = Date.now()): boolean {
    return comingDst(this.#timeline, this.#toPosix(instant)) !== undefined;
  }

  /** Whether both zones give the same answers at every instant, whatever their names and forms. */
  hasSameRules(other: Zone): boolean {
    const leaps = (zone: Zone) =>
      zone.#tzif.leapSeconds.map((leap) => `${leap.time}:${leap.correction}`).join();
    return leaps(this) === leaps(other) && sameHistory(this.#timeline, other.#timeline);
  }

  /** Whether both zones have the same name and the same rules. */
  equals(other: Zone): boolean {
    return this.name === other.name && this.hasSameRules(other);
  }

  /** The zone's data, for `serializeTzif`. */
  toTzif(): Tzif {
    return this.#tzif;
  }

  /** The table and the footer as lines of text, for people. */
  dump(): string {
    const table = this.#timeline.between(-MAX_INSTANT, this.#timeline.ruleFrom + 1);
    return [
      `${this}`,
      `  initially ${describeType(this.#timeline.types[0]!)}`,
      ...[...table].map(({ at, after }) =>
        `  ${formatInstant(at)} ${describeType(after)}${after.isDst ? " DST" : ""}`
      ),
      ...this.#timeline.footer ? [`  then ${describeRule(this.#timeline.footer)}`] : [],
    ].join("\n");
  }

  /** The name. */
  toString(): string {
    return this.name ?? "an unnamed zone";
  }

  /** The name, which `loadZone` turns back into the zone if it is a key or an offset. */
  toJSON(): string {
    if (this.name === undefined) throw new TypeError("Cannot serialize a zone: it has no name");
    return this.name;
  }
}
