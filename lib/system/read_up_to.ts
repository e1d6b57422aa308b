/** Calls `read`, which may return fewer bytes than fit, until there are `length` or no more. */
export function readUpTo(
  length: number,
  read: (into: Uint8Array, done: number) => number,
): Uint8Array {
  const buffer = new Uint8Array(length);
  let done = 0;
  while (done < length) {
    const count = read(buffer.subarray(done), done);
    if (count === 0) break;
    done += count;
  }
  return buffer.subarray(0, done);
}
