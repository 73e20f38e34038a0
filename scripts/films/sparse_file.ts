// For tests: a file in memory that stores no zeros, so that it can be larger than 4 GiB.
import { Buffer } from "node:buffer";
import type { ByteSource, SeekableSink } from "../../lib/media/source.ts";

const PAGE = 1 << 16;
const ZEROS = new Uint8Array(PAGE);

export class SparseFile implements ByteSource, SeekableSink {
  size = 0;
  readonly seekable = true;
  /** How many bytes were read, by `read` or `readAt`. */
  bytesRead = 0;
  /** How many bytes were written over others. */
  overwritten = 0;
  private readonly pages = new Map<number, Uint8Array>();

  /** A number among `parts` stands for so many zeros. */
  constructor(parts: readonly (Uint8Array | number)[] = []) {
    for (const part of parts) {
      if (typeof part === "number") this.size += part;
      else this.write(part);
    }
  }

  write(bytes: Uint8Array): void {
    this.store(bytes, this.size);
    this.size += bytes.length;
  }

  writeAt(bytes: Uint8Array, position: number): void {
    if (position < 0 || position + bytes.length > this.size) throw new RangeError("A write is outside the file.");
    this.overwritten += bytes.length;
    this.store(bytes, position);
  }

  read(into: Uint8Array, position: number): number {
    const wanted = into.subarray(0, Math.max(0, this.size - position));
    forEachPage(wanted, position, (part, index, at) => {
      part.set((this.pages.get(index) ?? ZEROS).subarray(at, at + part.length));
    });
    this.bytesRead += wanted.length;
    return wanted.length;
  }

  readAt(into: Uint8Array, position: number): number {
    return this.read(into, position);
  }

  bytes(start: number = 0, end: number = this.size): Uint8Array {
    const bytes = new Uint8Array(Math.min(end, this.size) - start);
    this.read(bytes, start);
    return bytes;
  }

  /** The offset of the first byte that differs from that of `other`, or -1. */
  firstDifference(other: SparseFile): number {
    for (const index of [...new Set([...this.pages.keys(), ...other.pages.keys()])].sort((a, b) => a - b)) {
      const [mine, theirs] = [this.pages.get(index) ?? ZEROS, other.pages.get(index) ?? ZEROS];
      if (Buffer.compare(mine, theirs) !== 0) return index * PAGE + mine.findIndex((byte, i) => byte !== theirs[i]);
    }
    return this.size === other.size ? -1 : Math.min(this.size, other.size);
  }

  private store(bytes: Uint8Array, position: number): void {
    forEachPage(bytes, position, (part, index, at) => {
      if (!this.pages.has(index)) {
        if (Buffer.compare(part, ZEROS.subarray(0, part.length)) === 0) return;
        this.pages.set(index, new Uint8Array(PAGE));
      }
      this.pages.get(index)!.set(part, at);
    });
  }
}

function forEachPage(
  bytes: Uint8Array,
  position: number,
  visit: (part: Uint8Array, index: number, at: number) => void,
): void {
  for (let done = 0; done < bytes.length;) {
    const at = (position + done) % PAGE;
    const part = bytes.subarray(done, done + PAGE - at);
    visit(part, Math.floor((position + done) / PAGE), at);
    done += part.length;
  }
}
