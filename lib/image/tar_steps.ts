// How the parts of the tar parser ask for bytes. Each is a generator that yields what it needs next
// and is resumed once that has passed, so none of them cares where the chunks of a stream end.

import type { HeaderBlock } from "./tar_header.ts";

/** Takes bytes that stand at `offset` of something larger. They are valid only during the call. */
export type Sink = (bytes: Uint8Array, offset: number) => void;

/** The next bytes of the archive. */
export interface Need {
  readonly length: number;
  /** With neither a sink nor a header to take them, they are passed over. */
  readonly sink?: Sink | undefined;
  readonly header?: HeaderBlock | undefined;
  /** Some builders end a layer here, with no padding or closing blocks. */
  readonly mayBeAbsent?: boolean | undefined;
}

export type Steps<Result = void> = Generator<Need, Result, void>;

/** A need that fills a buffer. */
export function filling(buffer: Uint8Array): Need {
  return { length: buffer.length, sink: (bytes, offset) => buffer.set(bytes, offset) };
}

/** A fault in a header or in what extends it. The reader adds where it stands. */
export class TarDamage extends Error {}
