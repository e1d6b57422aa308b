import { advise, settingPath, setTzCommands } from "../lib/doctor/advice.ts";
import { type BadSetting, remedy } from "../lib/doctor/bad_setting.ts";
import type { CheckObservation, Facts } from "../lib/doctor/check.ts";
import { consequence } from "../lib/doctor/wording.ts";
import { quoted } from "../lib/system/text.ts";

/** The finding for a value of `TZ` that does not work. */
export function aboutSetting({ survey, now }: Facts, bad: BadSetting): CheckObservation {
  const { setting, clock } = survey.effective();
  const [best] = bad.replacements;
  const commands = [
    ...bad.install?.commands ?? [],
    ...best ? setTzCommands(survey, setting, best) : [],
  ];
  return {
    path: settingPath(setting!),
    severity: bad.isHarmless ? "info" : "error",
    message: `TZ ${quoted(setting!.value)} ${bad.problem}. ${consequence(clock, now)}`,
    fix: advise(survey, remedy(bad, (value) => `TZ=${value}`), [...new Set(commands)]),
  };
}
