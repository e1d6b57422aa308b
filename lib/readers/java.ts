// OpenJDK finds a name and applies the rules in its tzdb.dat. Builds from before JDK-8345213
// ask /etc/timezone before /etc/localtime; those are `java-legacy`.

import { TIMEZONE } from "../detect/conventions.ts";
import type { Survey } from "../detect/survey.ts";
import { firstTarget } from "../detect/zone_file.ts";
import { formatOffset, parseOffset } from "../posix/format.ts";
import { ifAllowed } from "../system/access_error.ts";
import { normalize } from "../system/path.ts";
import { quoted } from "../system/text.ts";
import { unlessDamaged } from "../tzdb/source.ts";
import { latin1 } from "../tzif/decode.ts";
import type { JavaHome } from "./java_home.ts";
import { type Answer, anyOf, fixedAnswer, ownRules, type Reader, unsure } from "./reader.ts";
import { SHORT_IDS } from "./short_ids.ts";
import { twinsOfLocaltime } from "./twins.ts";

function gmtId(offset: number): string {
  return offset === 0 ? "GMT" : `GMT${formatOffset(offset)}`;
}

function knownZone(id: string, reason: string, home: JavaHome | undefined): Answer | undefined {
  const key = SHORT_IDS.get(id) ?? id;
  const rules = home?.rules();
  if (!rules || rules instanceof SyntaxError) {
    return key === "ROC" ? undefined : ownRules(id, key, reason);
  }
  const zone = unlessDamaged(() => rules.zone(key));
  return zone && { name: id, zone, certain: true, reason, ownRulesFor: key };
}

function lookUp(survey: Survey, text: string, how: string, home: JavaHome | undefined): Answer {
  const id = text.replace(/^:/, "").replace(/^posix\//, "");
  const known = knownZone(id, `it takes ${quoted(id)} from ${how}`, home);
  if (known) return known;
  const custom = /^GMT[+-](?:\d\d?(?::\d\d)?|\d{3,4})$/.test(id)
    ? parseOffset(id.slice(3))
    : undefined;
  if (custom !== undefined && Math.abs(custom) < 86_400) {
    return fixedAnswer(
      gmtId(custom),
      custom,
      `it counts ${id} from ${how} east, where the C library counts west`,
    );
  }
  const clock = survey.clock(survey.tz);
  const offset = clock.zone.offsetAt(survey.now);
  const reason = `${
    quoted(id)
  } from ${how} is no zone that it knows, so it keeps the offset that it started with`;
  return {
    ...fixedAnswer(gmtId(offset), offset, reason),
    certain: clock.certain && Math.abs(offset) < 86_400,
  };
}

function fromLocaltime(survey: Survey, isLegacy: boolean, home: JavaHome | undefined): Answer {
  const target = firstTarget(survey.localtime()) ?? "";
  const tidies = home?.version() ? home.version() >= 21 : !isLegacy;
  const linked = /zoneinfo\/(.*)/s.exec(tidies ? normalize(target) : target)?.[1];
  if (linked !== undefined) {
    const answer = lookUp(survey, linked, "the /etc/localtime link", home);
    // Whether it tidies the path depends on the version, which is unknown without an installation.
    return home?.version() || normalize(target).endsWith(/zoneinfo\/.*/s.exec(target)?.[0] ?? "")
      ? answer
      : unsure(answer);
  }
  const twins = twinsOfLocaltime(survey);
  const first = twins.find((name) => name === "UTC") ?? twins.find((name) => name === "GMT");
  const how = "a file with the bytes of /etc/localtime";
  return anyOf(survey, (first ? [first] : twins).map((name) => lookUp(survey, name, how, home))) ??
    fixedAnswer("GMT", 0, "it finds no name for /etc/localtime, so it uses GMT");
}

function javaReader(id: string, isLegacy: boolean): Reader {
  const isOurs = (home: JavaHome) => home.isRunnable && home.isLegacy() === isLegacy;
  return {
    id,
    label: isLegacy ? "Java (a build that reads /etc/timezone)" : "Java",
    isPresent: (_, inventory) => inventory.javaHomes().some(isOurs),
    predict(survey, inventory) {
      const home = ifAllowed(() => inventory.javaHomes().find(isOurs));
      if (survey.tz) return lookUp(survey, survey.tz, "TZ", home);
      const bytes = isLegacy ? survey.nameFile(TIMEZONE)?.file.bytes : undefined;
      const line = bytes && latin1(bytes, 0, Math.min(bytes.length, 255)).split(/[\n\0]/)[0];
      return line ? lookUp(survey, line, TIMEZONE, home) : fromLocaltime(survey, isLegacy, home);
    },
  };
}

export const java: Reader = javaReader("java", false);
export const javaLegacy: Reader = javaReader("java-legacy", true);
