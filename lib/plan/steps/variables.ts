// Sets and unsets TZ and other variables.

import type { Survey } from "../../detect/survey.ts";
import { type Verdict, verdictOn } from "../../detect/verdict.ts";
import { ifAllowed } from "../../system/access_error.ts";
import { shellQuote } from "../../system/text.ts";
import { isUtcName } from "../../tzdb/bundled.ts";
import { referenceZone } from "../../tzdb/identify.ts";
import { modernName } from "../../tzdb/legacy.ts";
import { advance, goalOf, type Stage } from "../stage.ts";
import type { StepOf } from "../step.ts";
import { provideZone } from "./zone_file.ts";

export function setVariable(stage: Stage, step: StepOf<"set-variable">): Stage {
  const { name } = step;
  const value = step.value ?? (stage.means.keepsVariables ? "" : undefined);
  if (stage.survey.system.env(name) === value) return stage;
  return advance(stage, {
    step: { ...step, value },
    summary: value ? `set ${name}=${value}` : `${value === "" ? "empty" : "unset"} ${name}`,
    changes: [{ action: "variable", name, value }],
    commands: [value === undefined ? `unset ${name}` : `export ${name}=${shellQuote(value)}`],
  });
}

function assignTz(stage: Stage, value: string | undefined): Stage {
  return setVariable(stage, { do: "set-variable", name: "TZ", value });
}

function withTz(survey: Survey, value: string): Verdict {
  return verdictOn(survey, { value, source: "TZ" });
}

/** The value that gives a zone without a file of it, where that is the way. */
function valueWithoutFile({ survey }: Stage, wanted: string): string | undefined {
  if (!survey.isKnown(wanted)) return wanted; // It is a rule.
  if (survey.platform.libc === "uclibc") return referenceZone(wanted)?.toTzif().footer;
  if (survey.conventions.packedZones) return wanted;
  return isUtcName(wanted) && !survey.tree() ? "UTC" : undefined;
}

export function setTz(stage: Stage): Stage {
  const wanted = goalOf(stage, "effective");
  const plain = valueWithoutFile(stage, wanted);
  if (plain) return assignTz(stage, plain);

  // musl takes a name such as EST5EDT for a rule, and never looks for its file.
  const isMisread = stage.survey.platform.libc === "musl" &&
    withTz(stage.survey, wanted).outcome === "missing";
  const [provided, { name }] = provideZone(stage, isMisread ? modernName(wanted) : wanted);
  const isHidden = ifAllowed(provided.survey.tzdir) && !withTz(provided.survey, name).inEffect;
  if (!isHidden) return assignTz(provided, name);
  return assignTz(
    setVariable(provided, { do: "set-variable", name: "TZDIR", value: undefined }),
    name,
  );
}

export function unsetTz(stage: Stage): Stage {
  const { survey, goal, means } = stage;
  const { name, inEffect } = survey.systemZone();
  const aim = goal.effective;
  const isAtGoal = "doubt" in aim || (name !== null && survey.sameZone(name, aim.zone));
  return inEffect && isAtGoal && !means.keepsVariables ? assignTz(stage, undefined) : setTz(stage);
}
