import { ifAllowed } from "../system/access_error.ts";
import { withContents } from "../system/contents.ts";
import type { System } from "../system/types.ts";
import { ZoneDatabase } from "../tzdb/database.ts";
import { detect } from "./detect.ts";

/** Has a system fetch what `detect`, `localZone` and a `ZoneDatabase` read, since they cannot wait. */
export function prefetchZoneFiles(system: System): Promise<void> {
  return withContents(system, () => {
    const database = new ZoneDatabase({ system });
    ifAllowed(() => detect({ system }));
    ifAllowed(() => database.names());
    ifAllowed(() => database.release);
  });
}
