import { InputError } from "../rule/input_error.ts";
import type { ByteSource, SeekableSink } from "./source.ts";

/** What is needed of a `Deno.FsFile`. */
export interface DenoFile {
  /** Tells its size. */
  stat(): Promise<{ size: number }>;
  /** Moves to a position. */
  seekSync(offset: number, whence: number): number;
  /** Reads from there. */
  readSync(into: Uint8Array): number | null;
  /** Writes there. */
  writeSync(bytes: Uint8Array): number;
}

/** What is needed of a `FileHandle` of Node or Bun. */
export interface NodeFile {
  /** Tells its size. */
  stat(): Promise<{ size: number }>;
  /** Reads from a position. */
  read(into: Uint8Array, offset: number, length: number, position: number): Promise<{ bytesRead: number }>;
  /** Writes at a position. */
  write(bytes: Uint8Array, offset: number, length: number, position: number): Promise<{ bytesWritten: number }>;
}

const FROM_START = 0;

/**
 * Makes an open file an input or an output that can seek, as MP4 and Matroska need. An output must be empty, and open
 * for reading and writing but not for appending. The file stays open.
 *
 * @example
 * ```ts
 * import { randomAccess, removeDovi } from "../../mod.ts";
 *
 * async function withoutDovi(from: string, to: string): Promise<void> {
 *   using input = await Deno.open(from);
 *   using output = await Deno.open(to, { read: true, write: true, createNew: true });
 *   await removeDovi(await randomAccess(input), await randomAccess(output), { keepContainer: true });
 * }
 * ```
 */
export async function randomAccess(file: DenoFile | NodeFile): Promise<ByteSource & SeekableSink> {
  if (typeof file?.stat !== "function") throw misuse("randomAccess takes an open file of Deno, Node or Bun.");
  const startSize = (await file.stat()).size;
  let size = startSize;
  let wentBack = false;
  const read: ByteSource["read"] = "seekSync" in file
    ? (into, position) => (file.seekSync(position, FROM_START), file.readSync(into) ?? 0)
    : async (into, position) => (await file.read(into, 0, into.length, position)).bytesRead;
  const writeSome = "seekSync" in file
    ? (bytes: Uint8Array, position: number) => (file.seekSync(position, FROM_START), file.writeSync(bytes))
    : async (bytes: Uint8Array, position: number) => (await file.write(bytes, 0, bytes.length, position)).bytesWritten;

  async function writeAt(bytes: Uint8Array, position: number): Promise<void> {
    if (startSize > 0) throw misuse("The output file must be empty.");
    const goesBack = position < size && bytes.length > 0;
    size = Math.max(size, position + bytes.length);
    for (let at = 0; at < bytes.length;) at += await writeSome(bytes.subarray(at), position + at);
    if (!goesBack || wentBack) return;
    wentBack = true;
    // In append mode the system puts every write at the end, and reports no error.
    if ((await file.stat()).size > size) throw misuse("The output file must not be open for appending.");
  }

  return {
    get size(): number {
      return size;
    },
    seekable: true,
    read,
    readAt: read,
    write: (bytes) => writeAt(bytes, size),
    writeAt,
  };
}

function misuse(message: string): InputError {
  return new InputError(message, { code: "wrong-argument" });
}
