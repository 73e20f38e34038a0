import type { ByteSink } from "../../media/source.ts";
import { copyBytes } from "../frame_store.ts";

/** Output is written once there is this much: few system calls, on bytes that are still in the processor's cache. */
const WRITE_SIZE = 256 << 10;
/** From this size on, two more system calls cost less than a copy. */
const WORTH_LENDING = 48 << 10;

/** Gathers small parts into large writes, and writes large parts from where they are. */
export class Output {
  /** Adding may replace it. */
  bytes: Uint8Array = new Uint8Array(2 * WRITE_SIZE);
  /** How many bytes the sink was given. */
  written = 0;
  private size = 0;
  /** Each goes before the byte with its index. */
  private readonly loans: { index: number; bytes: Uint8Array }[] = [];
  /** Bytes that were passed on but not yet taken, since the next may adjoin them. They go after all else. */
  private run: Uint8Array | undefined;
  private runStart = 0;
  private runEnd = 0;

  constructor(private readonly sink: ByteSink) {}

  /** Adds `count` bytes for the caller to fill in, and returns their index in `bytes`. */
  claim(count: number): number {
    this.endRun();
    const at = this.size;
    this.size += count;
    if (this.size > this.bytes.length) {
      const held = this.bytes.subarray(0, at);
      this.bytes = new Uint8Array(this.size + Math.min(this.size, 32 << 20));
      this.bytes.set(held);
    }
    return at;
  }

  add(source: Uint8Array, start: number = 0, end: number = source.length): void {
    const at = this.claim(end - start);
    copyBytes(source, start, end, this.bytes, at);
  }

  addZeros(count: number): void {
    const at = this.claim(count);
    this.bytes.fill(0, at, at + count);
  }

  /** As `add`, for bytes that stay as they are until `drain` has ended. */
  lend(source: Uint8Array, start: number, end: number): void {
    this.endRun();
    if (end - start < WORTH_LENDING) this.add(source, start, end);
    else this.loans.push({ index: this.size, bytes: source.subarray(start, end) });
  }

  /** As `lend`, for parts that often follow one another in their source. */
  pass(source: Uint8Array, start: number, end: number): void {
    if (source !== this.run || start !== this.runEnd) {
      this.endRun();
      this.run = source;
      this.runStart = start;
    }
    this.runEnd = end;
  }

  /** Writes all that it holds, unless that is little and none of it is lent. Nothing may be added meanwhile. */
  async drain(ended: boolean): Promise<void> {
    this.endRun();
    if (!ended && this.size < WRITE_SIZE && this.loans.length === 0) return;
    let from = 0;
    for (const { index, bytes } of this.loans) {
      await this.write(this.bytes.subarray(from, from = index));
      await this.write(bytes);
    }
    await this.write(this.bytes.subarray(from, this.size));
    this.loans.length = this.size = 0;
  }

  private endRun(): void {
    const { run } = this;
    if (!run) return;
    this.run = undefined;
    this.lend(run, this.runStart, this.runEnd);
  }

  private write(bytes: Uint8Array): void | Promise<void> {
    this.written += bytes.length;
    if (bytes.length > 0) return this.sink.write(bytes);
  }
}
