import type { ByteSink } from "../media/source.ts";
import { ByteQueue } from "./byte_queue.ts";

/** Output is written once there is this much: few system calls, on bytes that are still in the processor's cache. */
const WRITE_SIZE = 256 << 10;
/** From this size on, two more system calls cost less than a copy. */
const WORTH_LENDING = 48 << 10;

/** Gathers small parts into large writes, and writes large parts from where they are. */
export class Output extends ByteQueue {
  /** How many bytes the sink was given. */
  written = 0;
  /** Each goes before the byte at its position. */
  private readonly loans: { position: number; bytes: Uint8Array }[] = [];
  /** Bytes that were passed on but not yet taken, since the next may adjoin them. They go after all else. */
  private run: Uint8Array | undefined;
  private runStart = 0;
  private runEnd = 0;

  constructor(private readonly sink: ByteSink) {
    super();
  }

  /** Whether it is time to `flush`. If so, that must come before anything that was lent is changed. */
  get due(): boolean {
    return this.size >= WRITE_SIZE || this.loans.length > 0 || this.run !== undefined;
  }

  override pass(source: Uint8Array, start: number, end: number): void {
    if (source !== this.run || start !== this.runEnd) {
      this.endRun();
      this.run = source;
      this.runStart = start;
    }
    this.runEnd = end;
  }

  override claim(count: number): number {
    this.endRun();
    return super.claim(count);
  }

  override lend(source: Uint8Array, start: number, end: number): void {
    this.endRun();
    if (end - start < WORTH_LENDING) this.add(source, start, end);
    else this.loans.push({ position: this.end, bytes: source.subarray(start, end) });
  }

  /** Writes and forgets all that it holds. Nothing may be added until this has ended. */
  async flush(): Promise<void> {
    this.endRun();
    for (const { position, bytes } of this.loans) {
      await this.writeTo(position);
      await this.write(bytes);
    }
    this.loans.length = 0;
    await this.writeTo(this.end);
  }

  private endRun(): void {
    const { run } = this;
    if (!run) return;
    this.run = undefined;
    this.lend(run, this.runStart, this.runEnd);
  }

  private writeTo(position: number): void | Promise<void> {
    const bytes = this.bytes.subarray(this.end - this.size - this.base, position - this.base);
    this.dropTo(position);
    return this.write(bytes);
  }

  private write(bytes: Uint8Array): void | Promise<void> {
    this.written += bytes.length;
    if (bytes.length > 0) return this.sink.write(bytes);
  }
}
