import fs from "node:fs";
import { AccessError, errorState } from "../system/access_error.ts";
import { MAX_FILE_SIZE } from "../system/files.ts";
import { requirePermission } from "../system/runtime.ts";

/** A file that the user named. It may be a pipe, so the limit is found by reading. */
export function readLocalFile(path: string): Uint8Array {
  requirePermission("read", path);
  const buffer = new Uint8Array(MAX_FILE_SIZE + 1);
  let size = 0;
  try {
    const descriptor = fs.openSync(path, "r");
    try {
      for (let count = 1; count > 0 && size < buffer.length; size += count) {
        count = fs.readSync(descriptor, buffer, size, buffer.length - size, null);
      }
    } finally {
      fs.closeSync(descriptor);
    }
  } catch (cause) {
    throw new AccessError("read", path, errorState(cause), { cause });
  }
  if (size > MAX_FILE_SIZE) throw new AccessError("read", path, "it is larger than 1 MiB");
  return buffer.subarray(0, size);
}
