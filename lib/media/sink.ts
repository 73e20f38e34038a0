import { InputError } from "../rule/input_error.ts";
import type { ByteSink, SeekableSink } from "./source.ts";

/** What is needed of a `Writable` of Node, such as `fs.createWriteStream(path)`. */
export interface NodeWritable {
  /** Whether it still takes chunks. */
  readonly writable: boolean;
  /** Adds a listener for one event. */
  once(event: "error", listener: (error: Error) => void): unknown;
  /** Removes a listener. */
  off(event: "error", listener: (error: Error) => void): unknown;
}

/** Apart, because a second kind of `write` in `Destination` would leave `{ write: (bytes) => ... }` without types. */
type NodeWrite = { write(chunk: Uint8Array, done: (error?: Error | null) => void): boolean };

/** Everything that the library writes to. A stream is left open, so close it when the call has returned. */
export type Destination = ByteSink | WritableStream<Uint8Array> | NodeWritable;

/** Wraps any `Destination` as a `ByteSink`. Streams get copies, since they keep a chunk and we reuse our buffers. */
export function toSink(output: Destination): ByteSink {
  if (typeof output === "object" && output !== null) {
    if ("getWriter" in output) return { write: (bytes) => writeToWebStream(output, bytes.slice()) };
    if ("once" in output && "writable" in output) return { write: (bytes) => writeToNodeStream(output, bytes.slice()) };
    if ("releaseLock" in output) return { write: (bytes) => output.write(bytes.slice()) };
    if ("writeSync" in output || "fd" in output) return { write: (bytes) => writeToFile(output, bytes) };
    if (typeof output.write === "function") return output;
  }
  throw new InputError("The output must be a WritableStream, a Node stream, or an object with a write method.", {
    code: "wrong-argument",
  });
}

export function isSeekable(sink: ByteSink): sink is SeekableSink {
  return "writeAt" in sink && "readAt" in sink;
}

async function writeToWebStream(stream: WritableStream<Uint8Array>, bytes: Uint8Array): Promise<void> {
  const writer = stream.getWriter();
  try {
    await writer.write(bytes);
  } finally {
    writer.releaseLock();
  }
}

function writeToNodeStream(stream: NodeWritable, bytes: Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    // After a failure the stream also emits it, which ends the process unless someone listens.
    stream.once("error", reject);
    (stream as NodeWritable & NodeWrite).write(bytes, (error) => {
      if (error) return reject(error);
      stream.off("error", reject);
      resolve();
    });
  });
}

/** An open file of Deno or Node has a `write` method too, but one that may take only a part of the bytes. */
async function writeToFile(file: { write(bytes: Uint8Array): unknown }, bytes: Uint8Array): Promise<void> {
  for (let at = 0; at < bytes.length;) {
    const result = await file.write(bytes.subarray(at));
    at += typeof result === "number" ? result : (result as { bytesWritten?: number })?.bytesWritten ?? bytes.length;
  }
}
