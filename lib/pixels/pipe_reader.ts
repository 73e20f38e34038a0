import { type ByteSource, readFully } from "../media/source.ts";

const MAX_PEEK = 4096;

/** Reads short headers and large pictures from a source in order. Pictures go straight to where they are wanted. */
export class PipeReader {
  /** The bytes that were taken from the source. */
  position = 0;
  private readonly buffer = new Uint8Array(MAX_PEEK);
  private held = 0;

  constructor(private readonly source: ByteSource) {}

  /** The next `size` bytes, or fewer at the end. They are valid until the next call. */
  async peek(size: number): Promise<Uint8Array> {
    if (this.held < size) this.held += await this.read(this.buffer.subarray(this.held, size));
    return this.buffer.subarray(0, this.held);
  }

  /** Passes over bytes that `peek` gave. */
  skip(count: number): void {
    this.buffer.copyWithin(0, count, this.held);
    this.held = Math.max(0, this.held - count);
  }

  /** Gives false if the source ends first. */
  async fill(into: Uint8Array): Promise<boolean> {
    const early = Math.min(this.held, into.length);
    into.set(this.buffer.subarray(0, early));
    this.skip(early);
    return early + await this.read(into.subarray(early)) === into.length;
  }

  private async read(into: Uint8Array): Promise<number> {
    const count = await readFully(this.source, into, this.position);
    this.position += count;
    return count;
  }
}
