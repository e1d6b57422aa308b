// The copies of the tz rules that runtimes and packages carry.

import type { Survey } from "../detect/survey.ts";
import { MAX_FILE_SIZE, readFile } from "../system/files.ts";
import { isInside, join } from "../system/path.ts";
import { once } from "../system/remember.ts";
import { resolve } from "../system/resolve.ts";
import { readText, shellValue } from "../system/text.ts";
import { parseRelease } from "../tzdb/source.ts";
import type { Zone } from "../zone/zone.ts";
import type { Inventory } from "./inventory.ts";
import { readJavaRules } from "./java_home.ts";
import { SHORT_IDS } from "./short_ids.ts";

export type Ecosystem = "java" | "tzdata" | "pytz" | "moment-timezone";

export interface RuleCopy {
  readonly ecosystem: Ecosystem;
  readonly path: string;
  /** Both throw a `SyntaxError` if the copy is damaged. */
  release(): string | undefined;
  /** Absent where the format is not read. */
  readonly zone?: (name: string) => Zone | undefined;
}

export function javaCopies(survey: Survey, inventory: Inventory): RuleCopy[] {
  const { system } = survey;
  const loaders = new Map(
    inventory.javaRuleFiles().map((path) => [
      resolve(system, path).path,
      once(() => readJavaRules(system, path)),
    ]),
  );
  for (const { rulesPath, rules } of inventory.javaHomes()) {
    if (rulesPath) loaders.set(resolve(system, rulesPath).path, () => rules()!);
  }
  return Array.from(loaders, ([path, load]) => {
    const rules = () => {
      const loaded = load();
      if (loaded instanceof SyntaxError) throw loaded;
      return loaded;
    };
    return {
      ecosystem: "java",
      path,
      release: () => rules().release,
      zone: (name) => rules().zone(SHORT_IDS.get(name) ?? name),
    };
  });
}

export function pythonCopies(survey: Survey, inventory: Inventory): RuleCopy[] {
  const { system } = survey;
  const own = survey.tree() && resolve(system, survey.tree()!.location).path;
  return (["tzdata", "pytz"] as const).flatMap((ecosystem) =>
    inventory.pythonPackages(ecosystem).flatMap((path) => {
      const { entry, path: location } = resolve(system, join(path, "zoneinfo"));
      // Distributions point their pytz at the system's tree, which other rules judge.
      if (!entry || (own && isInside(location, own))) return [];
      const tree = survey.treeAt(location);
      const declared = () =>
        shellValue(readText(system, join(path, "__init__.py")) ?? "", "IANA_VERSION|OLSON_VERSION")
          ?.value;
      return {
        ecosystem,
        path,
        release: () => parseRelease(declared() ?? "") ?? tree.release(),
        zone: (name) => tree.zone(name),
      };
    })
  );
}

export function momentCopies({ system }: Survey, inventory: Inventory): RuleCopy[] {
  const releaseIn = (path: string) => {
    const bytes = readFile(system, path, 8 * MAX_FILE_SIZE);
    return /"version"\s*:\s*"(\d{4}[a-z]+)/.exec(new TextDecoder().decode(bytes))?.[1];
  };
  return inventory.nodePackages("moment-timezone").map((path) => ({
    ecosystem: "moment-timezone",
    path,
    release: () =>
      releaseIn(join(path, "data/meta/latest.json")) ??
        releaseIn(join(path, "data/packed/latest.json")),
  }));
}
