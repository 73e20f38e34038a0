import { InputError } from "../rule/input_error.ts";

/** Bytes that can be read by position: a file, a Blob, an array, or a pipe that only goes forward. */
export interface ByteSource {
  /** The total size, where it is known. */
  readonly size: number | undefined;
  /** Whether `read` may go back. Otherwise each read starts at or after the end of the one before. */
  readonly seekable: boolean;
  /** Reads up to `into.length` bytes from `position`, and gives their count: 0 only at the end. */
  read(into: Uint8Array, position: number): number | Promise<number>;
}

/** Everything that the library reads from. A Node stream is an `AsyncIterable`. */
export type Input =
  | Uint8Array
  | ArrayBuffer
  | Blob
  | Response
  | ReadableStream<Uint8Array>
  | AsyncIterable<Uint8Array>
  | ByteSource;

/** Takes output in order. It must be done with `bytes` when it returns or resolves, since callers reuse them. */
export interface ByteSink {
  /** Writes all of `bytes`. */
  write(bytes: Uint8Array): void | Promise<void>;
}

/** A sink that can also go back, as a file can. MP4 and Matroska need one, since their indexes depend on what follows. */
export interface SeekableSink extends ByteSink {
  /** Writes all of `bytes` over what was written at `position`. The next `write` still goes to the end. */
  writeAt(bytes: Uint8Array, position: number): void | Promise<void>;
  /** Reads back up to `into.length` bytes from `position`, and returns their count. */
  readAt(into: Uint8Array, position: number): number | Promise<number>;
}

/** Wraps any `Input` as a `ByteSource`. */
export function toSource(input: Input): ByteSource {
  if (input instanceof Uint8Array) return bytesSource(input);
  if (input instanceof ArrayBuffer) return bytesSource(new Uint8Array(input));
  if (typeof input === "object" && input !== null) {
    if ("seekable" in input && typeof input.read === "function") return input;
    if ("getReader" in input) return streamSource(input);
    if ("bodyUsed" in input) return responseSource(input);
    if ("arrayBuffer" in input) return blobSource(input);
    if (Symbol.asyncIterator in input) return chunkSource(input[Symbol.asyncIterator]());
  }
  const advice = typeof input === "string" ? " To read a file, open it first." : "";
  throw new InputError(
    `The input must be a Uint8Array, an ArrayBuffer, a Blob, a Response, a stream or a ByteSource.${advice}`,
    { code: "wrong-argument" },
  );
}

/** Reads until `into` is full or the source ends, and gives the count. */
export async function readFully(source: ByteSource, into: Uint8Array, position: number): Promise<number> {
  let filled = 0;
  while (filled < into.length) {
    const count = await source.read(into.subarray(filled), position + filled);
    if (count === 0) break;
    filled += count;
  }
  return filled;
}

/** Reads the first `size` bytes, and gives a source that can still be read from its start. */
export async function peek(source: ByteSource, size: number): Promise<{ head: Uint8Array; source: ByteSource }> {
  const buffer = new Uint8Array(Math.min(size, source.size ?? size));
  const head = buffer.subarray(0, await readFully(source, buffer, 0));
  if (source.seekable) return { head, source };
  const replay = bytesSource(head);
  const read: ByteSource["read"] = (into, position) => (position < head.length ? replay : source).read(into, position);
  return { head, source: { size: source.size, seekable: false, read } };
}

/** A source over something that can only be read in order. Skipped bytes are read and dropped. */
export function sequentialSource(next: (into: Uint8Array) => number | Promise<number>): ByteSource {
  let consumed = 0;
  let discard: Uint8Array | undefined;
  return {
    size: undefined,
    seekable: false,
    async read(into: Uint8Array, position: number): Promise<number> {
      if (position < consumed) throw new RangeError(`A pipe can't go back from byte ${consumed} to ${position}.`);
      while (consumed < position) {
        discard ??= new Uint8Array(1 << 18);
        const count = await next(discard.subarray(0, Math.min(discard.length, position - consumed)));
        if (count === 0) return 0;
        consumed += count;
      }
      const count = await next(into);
      consumed += count;
      return count;
    },
  };
}

function bytesSource(bytes: Uint8Array): ByteSource {
  return {
    size: bytes.length,
    seekable: true,
    read(into: Uint8Array, position: number): number {
      const part = bytes.subarray(position, position + into.length);
      into.set(part);
      return part.length;
    },
  };
}

function blobSource(blob: Blob): ByteSource {
  return {
    size: blob.size,
    seekable: true,
    async read(into: Uint8Array, position: number): Promise<number> {
      const part = new Uint8Array(await blob.slice(position, position + into.length).arrayBuffer());
      into.set(part);
      return part.length;
    },
  };
}

function responseSource(response: Response): ByteSource {
  if (!response.ok) {
    throw new InputError(`The server answered with status ${response.status}.`, { code: "http-status" });
  }
  if (response.bodyUsed) throw new InputError("The body of the Response was already read.", { code: "wrong-argument" });
  return response.body ? streamSource(response.body) : bytesSource(new Uint8Array(0));
}

function streamSource(stream: ReadableStream<Uint8Array>): ByteSource {
  const reader = stream.getReader();
  return chunkSource({ next: () => reader.read() });
}

function chunkSource(chunks: { next(): Promise<{ done?: boolean; value?: unknown }> }): ByteSource {
  let pending: Uint8Array = new Uint8Array(0);
  return sequentialSource(async (into) => {
    while (pending.length === 0) {
      const { done, value } = await chunks.next();
      if (done) return 0;
      if (!(value instanceof Uint8Array)) {
        throw new InputError("The input stream must give bytes, not text or objects.", { code: "wrong-argument" });
      }
      pending = value;
    }
    const count = Math.min(into.length, pending.length);
    into.set(pending.subarray(0, count));
    pending = pending.subarray(count);
    return count;
  });
}
