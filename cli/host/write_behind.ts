import type { Handle } from "./runtime.ts";

/** Large enough that handing it to another thread costs little. */
const BUFFER_SIZE = 1 << 20;

/**
 * Appends to a file on another thread, while the caller makes the next bytes. The system's share of a copy is about as
 * large as all the rest. Await each call, and `flush` before any other use of the file.
 */
export class WriteBehind {
  private filling = new Uint8Array(BUFFER_SIZE);
  private writing = new Uint8Array(BUFFER_SIZE);
  private used = 0;
  /** Where `filling` goes in the file. */
  private position = 0;
  private pending: Promise<void> | undefined;

  constructor(private readonly writeAsync: NonNullable<Handle["writeAsync"]>) {}

  /** A failure is thrown by a later call, and by every call after that. */
  async write(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length;) {
      const part = bytes.subarray(at, at + BUFFER_SIZE - this.used);
      this.filling.set(part, this.used);
      at += part.length;
      if ((this.used += part.length) === BUFFER_SIZE) await this.handOver();
    }
  }

  async flush(): Promise<void> {
    if (this.used > 0) await this.handOver();
    await this.pending;
  }

  /** Waits until the file can be closed, and ignores a failure. */
  async idle(): Promise<void> {
    await this.pending?.catch(() => {});
  }

  private async handOver(): Promise<void> {
    await this.pending;
    [this.filling, this.writing] = [this.writing, this.filling];
    this.pending = this.writeAll(this.writing.subarray(0, this.used), this.position);
    this.position += this.used;
    this.used = 0;
    // Until the next call awaits it, a failure would count as unhandled.
    this.pending.catch(() => {});
  }

  private async writeAll(bytes: Uint8Array, position: number): Promise<void> {
    for (let at = 0; at < bytes.length;) at += await this.writeAsync(bytes.subarray(at), position + at);
  }
}
