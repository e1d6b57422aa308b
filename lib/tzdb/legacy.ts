// The old names that Debian 13 and Ubuntu 24.04 moved into the package tzdata-legacy.

import { bundledCanonical } from "./bundled.ts";

/** Zones in some builds, and since tz 2024b links to these in the default one. */
const SUCCESSORS: ReadonlyMap<string, string> = new Map([
  ["CET", "Europe/Brussels"],
  ["MET", "Europe/Brussels"],
  ["EET", "Europe/Athens"],
  ["WET", "Europe/Lisbon"],
  ["EST", "America/Panama"],
  ["MST", "America/Phoenix"],
  ["HST", "Pacific/Honolulu"],
  ["EST5EDT", "America/New_York"],
  ["CST6CDT", "America/Chicago"],
  ["MST7MDT", "America/Denver"],
  ["PST8PDT", "America/Los_Angeles"],
]);

/** Whole areas, and every name without an area but three. */
const LEGACY_AREAS = /^(?:(?:Brazil|Canada|Chile|Mexico|US)\/|(?!(?:UTC|GMT|Factory)$)[^/]+$)/;

const LEGACY_CITIES: Readonly<Record<string, string>> = {
  Africa: "Asmera",
  America: "Argentina/ComodRivadavia Buenos_Aires Catamarca Cordoba Fort_Wayne Godthab " +
    "Indianapolis Jujuy Knox_IN Louisville Mendoza Rosario",
  Antarctica: "South_Pole",
  Asia: "Ashkhabad Calcutta Choibalsan Chungking Dacca Katmandu Macao Rangoon Saigon Thimbu " +
    "Ujung_Pandang Ulan_Bator",
  Atlantic: "Faeroe",
  Australia: "ACT LHI NSW North Queensland South Tasmania Victoria West",
  Europe: "Kiev Uzhgorod Zaporozhye",
  Pacific: "Enderbury Ponape Truk",
};

/** The name to use in place of a legacy one; `undefined` for any other name. */
export function successorOf(name: string): string | undefined {
  const successor = SUCCESSORS.get(name) ?? bundledCanonical(name);
  if (successor === name) return undefined;
  const [area = "", ...city] = name.split("/");
  const isLegacy = LEGACY_AREAS.test(name) ||
    LEGACY_CITIES[area]?.split(" ").includes(city.join("/"));
  return isLegacy ? successor : undefined;
}

export function modernName(name: string): string {
  return successorOf(name) ?? name;
}
