import { probeFile, whyUnusable } from "../detect/zone_file.ts";
import { inspect, inspectionText } from "../report/inspection.ts";
import { jsonReport } from "../report/json.ts";
import { painter } from "../report/terminal.ts";
import { AccessError, ifAllowed } from "../system/access_error.ts";
import { hostSystem } from "../system/disk.ts";
import { stat } from "../system/files.ts";
import { join } from "../system/path.ts";
import { runtime } from "../system/runtime.ts";
import type { System } from "../system/types.ts";
import { serializeTzif } from "../tzif/serialize.ts";
import type { Arguments } from "./arguments.ts";
import { instantOption } from "./instant_option.ts";
import { deliver, usesColour } from "./output.ts";
import { openDatabase } from "./zone_database.ts";

interface Found {
  readonly source: string;
  readonly bytes: Uint8Array;
}

function fileOf(system: System, path: string): Found {
  const file = probeFile(system, path);
  if (!file.bytes) throw new AccessError("inspect", path, `it ${whyUnusable(file)}`);
  return { source: file.resolved.path, bytes: file.bytes };
}

/** A name is looked up as a zone first, so that a damaged file in the tree is what is shown. */
function find(args: Arguments, target: string): Found {
  const { database, system } = openDatabase(args);
  if (target.startsWith("/")) return fileOf(system, target);
  const local = () => join(runtime().cwd(), target);
  if (target.startsWith(".")) return fileOf(hostSystem(), local());
  const inTree = database.sources.filter((source) => source !== "bundled").map((source) =>
    join(source, target)
  )
    .find((path) => stat(system, path)?.type === "file");
  if (inTree) return fileOf(system, inTree);
  if (ifAllowed(() => stat(hostSystem(), local()))) return fileOf(hostSystem(), local());
  // Packed and bundled zones are no files, so they are shown as they would be written.
  const bytes = serializeTzif(database.load(target).toTzif());
  return {
    source: database.sources.find((source) => source.endsWith("/tzdata")) ?? "bundled",
    bytes,
  };
}

export async function run(args: Arguments): Promise<number> {
  const format = args.choice("format", ["text", "json"]);
  const [now = Date.now(), from, to] = ["now", "from", "to"].map((name) =>
    instantOption(args, name)
  );
  if (args.operand === undefined) {
    throw new RangeError("Cannot inspect nothing: name a zone or a file, such as /etc/localtime");
  }
  if (from !== undefined && to !== undefined && from > to) {
    throw new RangeError("Cannot use a --from that is later than --to");
  }
  const { source, bytes } = find(args, args.operand);
  const found = inspect(args.operand, source, bytes, { now, from, to });
  await deliver(
    args,
    format === "json" ? jsonReport([found]) : inspectionText(found, painter(usesColour(args))),
  );
  return Number(found.problems.some(({ severity }) => severity === "error"));
}
