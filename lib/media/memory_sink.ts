import type { SeekableSink } from "./source.ts";

/** A file in memory. */
export class MemorySink implements SeekableSink {
  private buffer = new Uint8Array(1 << 16);
  private size = 0;

  /** What it holds, until the next write. */
  get bytes(): Uint8Array {
    return this.buffer.subarray(0, this.size);
  }

  write(bytes: Uint8Array): void {
    this.writeAt(bytes, this.size);
  }

  writeAt(bytes: Uint8Array, position: number): void {
    const end = position + bytes.length;
    if (end > this.buffer.length) {
      const held = this.bytes;
      this.buffer = new Uint8Array(Math.max(end, Math.ceil(1.5 * this.buffer.length)));
      this.buffer.set(held);
    }
    this.buffer.set(bytes, position);
    this.size = Math.max(this.size, end);
  }

  readAt(into: Uint8Array, position: number): number {
    const part = this.bytes.subarray(position, position + into.length);
    into.set(part);
    return part.length;
  }
}
