// The records of a PAX header, each "LENGTH KEY=VALUE\n" with a length that counts all of it.

import { tarText } from "./tar_header.ts";
import { TarDamage } from "./tar_steps.ts";

export type Records = ReadonlyMap<string, string>;

const NEWLINE = 0x0a;
const SPACE = 0x20;
const USED_KEY = /^(?:path|linkpath|size|GNU\.sparse\.(?:name|size|realsize|major|map))$/;

export function decimal(text: string): number {
  if (!/^\d{1,16}$/.test(text) || !Number.isSafeInteger(Number(text))) {
    throw new TarDamage("a number is malformed");
  }
  return Number(text);
}

/** Adds the records that bear on names and contents. An empty value leaves the header's own. */
export function addRecords(records: Map<string, string>, body: Uint8Array): void {
  const sparseMap: string[] = [];
  for (let at = 0; at < body.length && body[at] !== 0;) {
    const space = body.indexOf(SPACE, at);
    const end = at + decimal(tarText(body.subarray(at, Math.max(space, at))));
    const record = tarText(body.subarray(space + 1, end - 1));
    const equals = record.indexOf("=");
    if (end <= space || body[end - 1] !== NEWLINE || equals < 1) {
      throw new TarDamage("a PAX record is malformed");
    }
    at = end;
    const key = record.slice(0, equals);
    const value = record.slice(equals + 1);
    // Sparse format 0.0 repeats these two keys for what 0.1 lists under one.
    if (key === "GNU.sparse.offset" || key === "GNU.sparse.numbytes") sparseMap.push(value);
    else if (value !== "" && USED_KEY.test(key)) records.set(key, value);
  }
  if (sparseMap.length > 0) records.set("GNU.sparse.map", sparseMap.join(","));
}
