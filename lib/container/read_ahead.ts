import { asFloat } from "../media/numbers.ts";
import type { ByteSource } from "../media/source.ts";

/**
 * A window on a source, for readers that follow sizes and offsets. Test `holds` first and await `load` only on a miss,
 * so that small units cost no await and skipped picture data costs no read.
 */
export class ReadAhead {
  readonly source: ByteSource;
  /** `bytes[0..length)` holds the source from `position` on. `load` may replace the array. */
  bytes: Uint8Array = new Uint8Array(0);
  view: DataView = new DataView(this.bytes.buffer);
  position: number = asFloat(0);
  length = 0;

  constructor(source: ByteSource) {
    this.source = source;
  }

  /** Whether the window holds `size` bytes from `position`. */
  holds(position: number, size: number): boolean {
    return position >= this.position && position + size <= this.position + this.length;
  }

  /** Whether `load` can still reach `position`. A pipe can't go back past the window. */
  canReach(position: number): boolean {
    return this.source.seekable || position >= this.position;
  }

  /**
   * Moves the window to `position` and fills it with `size` bytes, or up to `ahead` where they come with the same read.
   * Gives how many of the `size` bytes exist. The caller bounds `size`. A promise is given only where the source gives
   * one, since between large pictures the awaits would cost more than the reads.
   */
  load(position: number, size: number, ahead: number = size): number | Promise<number> {
    if (this.holds(position, size)) return size;
    const from = position - this.position;
    const kept = from >= 0 && from < this.length ? this.length - from : 0;
    if (kept > 0 && from > 0) this.bytes.copyWithin(0, from, this.length);
    this.position = position;
    this.length = kept;
    return this.fill(size, Math.min(Math.max(size, ahead), (this.source.size ?? Infinity) - position));
  }

  /** Reads on until the window has `size` bytes, and takes at most `wanted`. */
  private fill(size: number, wanted: number): number | Promise<number> {
    while (this.length < Math.min(size, wanted)) {
      const count = this.readMore(wanted);
      if (typeof count !== "number") return this.fillSlowly(count, size, wanted);
      if (count === 0) break;
      this.length += count;
    }
    return Math.min(size, this.length);
  }

  private async fillSlowly(reading: Promise<number>, size: number, wanted: number): Promise<number> {
    for (let count = await reading; count > 0; count = await this.readMore(wanted)) {
      if ((this.length += count) >= Math.min(size, wanted)) break;
    }
    return Math.min(size, this.length);
  }

  private readMore(wanted: number): number | Promise<number> {
    // A pipe must bring some of what it claims first. Then one step leaves no outgrown copies to be collected.
    const room = this.source.size === undefined && this.length < 1 << 20 ? Math.min(wanted, 1 << 20) : wanted;
    if (room > this.bytes.length) this.grow(room);
    return this.source.read(this.bytes.subarray(this.length, room), this.position + this.length);
  }

  private grow(size: number): void {
    const grown = new Uint8Array(Math.max(size, Math.min(2 * this.bytes.length, size + (4 << 20))));
    grown.set(this.bytes.subarray(0, this.length));
    this.bytes = grown;
    this.view = new DataView(grown.buffer);
  }
}
