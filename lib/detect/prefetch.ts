import { ifAllowed } from "../system/access_error.ts";
import { withContents } from "../system/contents.ts";
import type { System } from "../system/types.ts";
import { ZoneDatabase } from "../tzdb/database.ts";
import { unlessDamaged } from "../tzdb/source.ts";
import { detect } from "./detect.ts";

/** Has a system fetch what `detect`, `localZone` and a `ZoneDatabase` read, since they cannot wait. */
export function prefetchZoneFiles(system: System): Promise<void> {
  return withContents(system, () => {
    const database = new ZoneDatabase({ system });
    ifAllowed(() => detect({ system }));
    // A file in the place of the tree is for the rules to report.
    unlessDamaged(() => ifAllowed(() => database.names()));
    unlessDamaged(() => ifAllowed(() => database.release));
  });
}
