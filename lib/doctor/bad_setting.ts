// Why a value of TZ does not work, for the variable and for services alike.

import { MAX_TZ_LENGTH } from "../detect/clock.ts";
import { MUSL_TREES } from "../detect/musl.ts";
import type { Survey } from "../detect/survey.ts";
import { keepsTime, type Verdict } from "../detect/verdict.ts";
import { whyUnusable } from "../detect/zone_file.ts";
import { PosixTzError, tryParsePosixTz } from "../posix/parse.ts";
import { ifAllowed } from "../system/access_error.ts";
import { listOf, shellQuote } from "../system/text.ts";
import { isUtcName } from "../tzdb/bundled.ts";
import { modernName, successorOf } from "../tzdb/legacy.ts";
import { stripWrapping, tidyName } from "../tzdb/names.ts";
import { suggestNames } from "../tzdb/suggest.ts";
import { isInstalled, usableName, variableCommand } from "./advice.ts";
import { packageCommands } from "./packages.ts";

export interface BadSetting {
  /** The end of a sentence whose subject is the value. */
  readonly problem: string;
  /** Values that would work, best first. */
  readonly replacements: readonly string[];
  /** What to do about the zone data, if anything: a phrase and its commands. */
  readonly install?: { readonly summary: string; readonly commands: readonly string[] };
  /** The clock is right all the same. */
  readonly isHarmless: boolean;
}

function wrappingFault(value: string): string | undefined {
  if (/["'“”‘’]/.test(value)) return "has quotes in it, which are part of the value";
  if (value.includes("\r")) return "has a carriage return in it, as lines saved on Windows do";
  return value !== value.trim() ? "has white space around it" : undefined;
}

function invalidProblem(verdict: Verdict, value: string, replacements: readonly string[]): string {
  if (value.length > MAX_TZ_LENGTH) return "is longer than 4 KiB";
  const wrapping = wrappingFault(value);
  if (wrapping) return wrapping;
  if (value.startsWith("/") && verdict.clock.file) return whyUnusable(verdict.clock.file);
  if (/^[A-Z]{3,5}$/.test(value) && replacements.length > 0) {
    return "is an abbreviation, not a zone";
  }
  const rule = /^(?:[A-Za-z]{3,}|<.*>)[+-]?\d/.test(value) ? tryParsePosixTz(value) : undefined;
  if (rule instanceof PosixTzError) {
    return `is not a valid POSIX rule (character ${rule.position + 1}: ${rule.problem})`;
  }
  return rule
    ? "is a rule, but after a colon musl takes it for a file"
    : "is not a zone name, a zone file or a POSIX rule";
}

export function whyInvalid(survey: Survey, verdict: Verdict): BadSetting {
  const written = verdict.setting!.value;
  const bare = stripWrapping(written);
  const isRule = !tidyName(bare) && !/^(?:UTC|GMT)/.test(bare) &&
    !(tryParsePosixTz(bare) instanceof PosixTzError);
  const names = isRule || written.length > MAX_TZ_LENGTH ? [] : suggestNames(written);
  const replacements = isRule ? [bare] : names.map((name) => usableName(survey, name));
  const needsData = names.length > 0 && !isUtcName(names[0]) &&
    ifAllowed(survey.zones) === undefined;
  return {
    problem: invalidProblem(
      verdict,
      written.length > MAX_TZ_LENGTH ? written : written.replace(/^:/, ""),
      replacements,
    ),
    replacements,
    install: needsData
      ? { summary: "install tzdata", commands: packageCommands(survey, "install") }
      : undefined,
    isHarmless: names.length === 1 && isUtcName(names[0]) &&
      keepsTime(survey, verdict.clock, "UTC"),
  };
}

function missingCause(
  survey: Survey,
  verdict: Verdict,
  name: string,
  tzdir: string | undefined,
): Omit<BadSetting, "isHarmless"> {
  const { platform } = survey;
  const value = verdict.setting!.value.replace(/^:/, "");
  const tree = survey.tree();
  const successor = successorOf(name);
  const viaPackage = (action: "install" | "upgrade" | "reinstall") => ({
    summary: `${action} tzdata`,
    commands: packageCommands(survey, action),
  });
  if (platform.libc === "musl" && verdict.clock.basis === "rule") {
    const install = tree ? undefined : viaPackage("install");
    return {
      problem: "is a real zone, but musl takes it for a rule",
      replacements: [modernName(name)],
      install,
    };
  }
  if (!survey.zones()) {
    const replacements = successor && survey.conventions.packages.legacy ? [successor] : [];
    const caveat = replacements.length > 0 ? ", and this old name is only in tzdata-legacy" : "";
    return {
      problem: `is a real zone, but no zone data is installed${caveat}`,
      replacements,
      install: viaPackage("install"),
    };
  }
  if (tree?.bytes(name) && value !== name && !tree.bytes(value)) {
    return { problem: `does not exist here, although ${name} does`, replacements: [name] };
  }
  if (tree?.bytes(name)) {
    const searched = platform.libc === "musl"
      ? listOf(MUSL_TREES, "and")
      : tzdir || survey.conventions.tree;
    const command = platform.libc === "musl" || !tzdir
      ? `ln -s ${shellQuote(tree.location)} ${survey.conventions.tree}`
      : variableCommand(survey, "TZDIR", tree.location);
    return {
      problem: `is in ${tree.location}, but ${platform.libc} looks in ${searched}`,
      replacements: [],
      install: { summary: `point the C library at ${tree.location}`, commands: [command] },
    };
  }
  if (successor && isInstalled(survey, successor)) {
    const where = survey.conventions.packages.legacy
      ? "is in the package tzdata-legacy, which is not installed"
      : "is not installed";
    return { problem: `is an old name of ${successor} that ${where}`, replacements: [successor] };
  }
  const release = survey.zones()?.release();
  return release && tree && !tree.lists(name)
    ? {
      problem: `is newer than the installed tzdata ${release}`,
      replacements: [],
      install: viaPackage("upgrade"),
    }
    : {
      problem: "is a real zone, but its file is not installed",
      replacements: [],
      install: viaPackage(release ? "reinstall" : "install"),
    };
}

/** `tzdir` is the `TZDIR` that applies. */
export function whyMissing(
  survey: Survey,
  verdict: Verdict,
  tzdir = ifAllowed(survey.tzdir),
): BadSetting {
  const name = verdict.name!;
  return {
    ...missingCause(survey, verdict, name, tzdir),
    isHarmless: keepsTime(survey, verdict.clock, name),
  };
}

/** `install tzdata, then set TZ=Europe/Berlin`. `assign` spells the setting for a value. */
export function remedy(
  { install, replacements }: BadSetting,
  assign: (value: string) => string,
): string {
  const set = replacements.length > 0 ? `set ${listOf(replacements.map(assign), "or")}` : undefined;
  const steps = [install?.summary, set].filter((step) => step !== undefined);
  return steps.join(", then ") ||
    `set a name from "tz-doctor zones", as in ${assign("Europe/Berlin")}`;
}
