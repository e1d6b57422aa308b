import { directorySystem, hostSystem } from "../system/disk.ts";
import type { System } from "../system/types.ts";
import { ZoneDatabase } from "../tzdb/database.ts";
import type { Arguments } from "./arguments.ts";

/** The zones of this host or of --root, with the bundled data behind them. */
export function openDatabase(args: Arguments): { database: ZoneDatabase; system: System } {
  const root = args.get("root");
  const system = root === undefined ? hostSystem() : directorySystem(root);
  return { database: new ZoneDatabase({ system }), system };
}
