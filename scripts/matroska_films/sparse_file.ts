// For tests: a file in memory that stores no zeros, so that it can be larger than 4 GiB.
import { Buffer } from "node:buffer";
import type { ByteSource, SeekableSink } from "../../lib/media/source.ts";

const PAGE = 16 << 10;
const ZEROS = new Uint8Array(1 << 20);

export class SparseFile implements ByteSource, SeekableSink {
  readonly seekable = true;
  size = 0;
  /** How many bytes were written over others. */
  overwritten = 0;
  private readonly pages = new Map<number, Uint8Array>();

  /** A number stands for that many zeros. */
  constructor(parts: Iterable<Uint8Array | number> = []) {
    for (const part of parts) {
      if (typeof part === "number") this.size += part;
      else this.write(part);
    }
  }

  bytes(start: number = 0, end: number = this.size): Uint8Array {
    const bytes = new Uint8Array(Math.min(end, this.size) - start);
    this.read(bytes, start);
    return bytes;
  }

  read(into: Uint8Array, position: number): number {
    const count = Math.max(0, Math.min(into.length, this.size - position));
    into.fill(0, 0, count);
    for (let index = Math.floor(position / PAGE); index * PAGE < position + count; index++) {
      const [page, at] = [this.pages.get(index), index * PAGE - position];
      if (page) into.set(page.subarray(Math.max(0, -at), count - at), Math.max(0, at));
    }
    return count;
  }

  readAt(into: Uint8Array, position: number): number {
    return this.read(into, position);
  }

  write(bytes: Uint8Array): void {
    if (Buffer.compare(bytes, ZEROS.subarray(0, bytes.length)) !== 0) this.store(bytes, this.size);
    this.size += bytes.length;
  }

  writeAt(bytes: Uint8Array, position: number): void {
    if (position + bytes.length > this.size) throw new RangeError("A write reaches past the end.");
    this.overwritten += bytes.length;
    this.store(bytes, position);
  }

  private store(bytes: Uint8Array, position: number): void {
    for (let index = Math.floor(position / PAGE); index * PAGE < position + bytes.length; index++) {
      const at = index * PAGE - position;
      if (!this.pages.has(index)) this.pages.set(index, new Uint8Array(PAGE));
      this.pages.get(index)!.set(bytes.subarray(Math.max(0, at), at + PAGE), Math.max(0, -at));
    }
  }
}
