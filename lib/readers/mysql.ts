// MariaDB and MySQL follow the C library, unless `default-time-zone` gives an offset or a name.
// Names come only from their own tables, and one that is not there stops the server.

import { oncePer } from "../system/remember.ts";
import { isBundledName } from "../tzdb/bundled.ts";
import { ConfigFiles, inFile } from "./config_files.ts";
import type { Inventory } from "./inventory.ts";
import type { Option } from "./mysql_options.ts";
import { type Flavour, mysqlServers, startupOf } from "./mysql_server.ts";
import { outcomeOf, type Server, valueFor } from "./mysql_zone.ts";
import { describeSetting, meantZone, refusal, replaceSetting } from "./own_setting.ts";
import type { Fault, Instance, Origin, Reader, Remedy } from "./reader.ts";

const KEY = "default-time-zone";
const LOADERS: Readonly<Record<Flavour, string>> = {
  mariadb: "mariadb-tzinfo-to-sql /usr/share/zoneinfo | mariadb mysql",
  mysql: "mysql_tzinfo_to_sql /usr/share/zoneinfo | mysql -u root -p mysql",
};

/** How to fill the tables, or bring them up to date. */
export function loadTables(flavour: Flavour): string {
  return `load its zone tables from fat zone files with "${LOADERS[flavour]}"`;
}

/** MariaDB also takes the start of a key, if no other key starts so. */
function setsZone(flavour: Flavour, { name }: Option): boolean {
  return name === KEY || (flavour === "mariadb" && name.length >= 12 && KEY.startsWith(name));
}

function setTo(server: Server, origin: Origin, zone: string): Remedy[] {
  const value = valueFor(server, zone);
  if (value === undefined) {
    const load = loadTables(server.flavour);
    return [{ do: "person", summary: `start it without ${KEY}, ${load}, then set it to ${zone}` }];
  }
  const text = `${KEY} = '${value}'`;
  if (origin.path.endsWith("/mysqld-auto.cnf")) {
    return [{ do: "person", summary: `run SET PERSIST time_zone = '${value}'` }];
  }
  if (origin.place === "file" && origin.line === undefined) {
    return [{ do: "append", path: origin.path, lines: ["[mysqld]", text] }];
  }
  return replaceSetting(origin, text, `--${KEY}=${value}`);
}

function faultAt(server: Server, option: Option, problem: string, isFatal: boolean): Fault {
  const { origin, key, value } = option;
  const meant = meantZone(server.survey, value || key.replace(/^\S*\s*/, ""));
  return { origin, problem, isFatal, meant, cure: (zone) => setTo(server, origin, zone) };
}

/** An unknown key stops the server, unless `loose-` makes it pass the line over. */
function wrongKey(server: Server, option: Option): Fault {
  const problem = `${option.key.slice(0, 60)} is not one of its options (${KEY} is)`;
  return faultAt(server, option, problem, !/^loose/i.test(option.key));
}

function skippedFault(server: Server, option: Option): Fault[] {
  const { skipped, origin, value } = option;
  if (!skipped) return [];
  const where = skipped.origin.path === origin.path ? "" : ` (in ${skipped.origin.path})`;
  const problem = `${describeSetting(option)} is skipped, because ${skipped.problem}${where}`;
  const meant = meantZone(server.survey, value);
  return [{ origin, problem, isFatal: false, meant, cure: skipped.cure }];
}

function instanceOf(inventory: Inventory, flavour: Flavour, label: string): Instance {
  const { survey } = inventory;
  const files = new ConfigFiles(survey.system);
  const startup = startupOf(inventory, files, flavour);
  const server = { survey, files, flavour, data: startup.data };
  const aboutZones = startup.options.filter(({ name }) => name !== "datadir");
  const settings = aboutZones.filter((option) => setsZone(flavour, option));
  const misspelt = aboutZones.filter((option) => !option.skipped && !setsZone(flavour, option));
  // Only the last value is looked at.
  const setting = settings.findLast(({ skipped }) => !skipped);
  const { answer, problem, isFromTables } = outcomeOf(server, setting);
  const faults = [
    ...startup.fatal ? [startup.fatal] : [],
    ...misspelt.map((option) => wrongKey(server, option)),
    ...settings.slice(-1).flatMap((last) => skippedFault(server, last)),
  ];
  if (setting && problem) {
    faults.push(faultAt(server, setting, `${describeSetting(setting)} ${problem}`, !answer));
  }
  const fatal = faults.find(({ isFatal }) => isFatal);
  const origin = setting?.origin ?? inFile(startup.mainFile);
  const { name, zone } = answer ?? {};
  return {
    label,
    answer: fatal ? refusal(fatal) : answer!,
    origin,
    isSet: setting !== undefined,
    isServer: true,
    faults,
    unchecked: files.unchecked,
    ...isFromTables && zone && name && isBundledName(name) &&
      { copy: { path: `${startup.data}/mysql`, zone, name } },
    give: (zone) => setTo(server, origin, zone),
  };
}

function serverReader(flavour: Flavour, label: string): Reader {
  const own = oncePer((inventory: Inventory) => instanceOf(inventory, flavour, label));
  return {
    id: flavour,
    label,
    isDatabase: true,
    isPresent: (_, inventory) => mysqlServers(inventory)[flavour] !== undefined,
    predict: (_, inventory) => own(inventory).answer,
    instances: (inventory) => [own(inventory)],
  };
}

export const mariadb: Reader = serverReader("mariadb", "MariaDB");
export const mysql: Reader = serverReader("mysql", "MySQL");
