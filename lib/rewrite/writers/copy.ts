import { ReadAhead } from "../../container/read_ahead.ts";
import type { ByteSource, SeekableSink } from "../../media/source.ts";
import { InputError } from "../../rule/input_error.ts";

/** The size of reads and writes: few system calls, on bytes that are still in the processor's cache. */
export const COPY_SIZE: number = 256 << 10;
const DUE_PIECES = 4096;
/** Below this size a loop is faster than a view and a native copy. */
const SHORT_PIECE = 32;

/** Output that is not yet written: ranges of the source, and new bytes. */
export class Pieces {
  /** The total, in bytes. */
  size = 0;
  readonly list: (Uint8Array | { start: number; end: number })[] = [];

  /** Adds `[start, end)` of the source. */
  copy(start: number, end: number): void {
    if (end <= start) return;
    const last = this.list.at(-1);
    if (last && !(last instanceof Uint8Array) && last.end === start) last.end = end;
    else this.list.push({ start, end });
    this.size += end - start;
  }

  /** Adds new bytes. They are not copied, so they must stay as they are until they are written. */
  write(bytes: Uint8Array): void {
    this.list.push(bytes);
    this.size += bytes.length;
  }

  append(other: Pieces): void {
    for (const piece of other.list) {
      if (piece instanceof Uint8Array) this.write(piece);
      else this.copy(piece.start, piece.end);
    }
  }
}

/**
 * Writes pieces to a sink with large reads and writes. `copy` and `write` only queue; call `drain` when it is `due`, and
 * `flush` at the end. Nothing may be queued while one of its promises is pending.
 */
export class Copier extends Pieces {
  /** The source, as last read. A writer may parse from it too, so that nothing is read twice. */
  readonly window: ReadAhead;
  private readonly buffer = new Uint8Array(COPY_SIZE);
  private buffered = 0;
  private written = 0;

  constructor(source: ByteSource, private readonly sink: SeekableSink) {
    super();
    this.window = new ReadAhead(source);
  }

  /** Where the next piece will lie in the output. */
  get position(): number {
    return this.size;
  }

  /** Whether enough is queued to `drain`. */
  get due(): boolean {
    return this.size - this.written - this.buffered >= COPY_SIZE || this.list.length >= DUE_PIECES;
  }

  /** Takes in all that is queued, and writes each buffer that it fills. */
  async drain(): Promise<void> {
    const { window, buffer } = this;
    for (const piece of this.list) {
      const isNew = piece instanceof Uint8Array;
      const end = isNew ? piece.length : piece.end;
      for (let at = isNew ? 0 : piece.start; at < end;) {
        if (!isNew && !window.holds(at, 1) && await window.load(at, 1, COPY_SIZE) < 1) throw cutShort(at);
        const bytes = isNew ? piece : window.bytes;
        const from = isNew ? at : at - window.position;
        const count = Math.min(end - at, (isNew ? end : window.length) - from, COPY_SIZE - this.buffered);
        if (count >= SHORT_PIECE) buffer.set(bytes.subarray(from, from + count), this.buffered);
        else for (let i = 0; i < count; i++) buffer[this.buffered + i] = bytes[from + i];
        at += count;
        if ((this.buffered += count) === COPY_SIZE) await this.writeBuffer();
      }
    }
    this.list.length = 0;
  }

  /** Writes everything, so that the sink has `position` bytes. */
  async flush(): Promise<void> {
    await this.drain();
    if (this.buffered > 0) await this.writeBuffer();
  }

  /** Replaces bytes that were queued or written before. */
  async patch(bytes: Uint8Array, position: number): Promise<void> {
    if (position + bytes.length > this.size) throw new RangeError("A patch reaches past the end of the output.");
    await this.drain();
    const inSink = Math.max(0, Math.min(bytes.length, this.written - position));
    if (inSink > 0) await this.sink.writeAt(bytes.subarray(0, inSink), position);
    if (inSink < bytes.length) this.buffer.set(bytes.subarray(inSink), position + inSink - this.written);
  }

  /** Fills `into` with the output from `position` on. */
  async readBack(into: Uint8Array, position: number): Promise<void> {
    await this.flush();
    for (let at = 0; at < into.length;) {
      const count = await this.sink.readAt(into.subarray(at), position + at);
      if (count === 0) throw new InputError("The output can't be read back.", { code: "output-not-seekable" });
      at += count;
    }
  }

  /** Moves `[start, end)` of the output `distance` bytes later, to make room for an index that has grown. */
  async move(start: number, end: number, distance: number): Promise<void> {
    if (end + distance > this.size) this.write(new Uint8Array(end + distance - this.size));
    const chunk = new Uint8Array(COPY_SIZE);
    for (let to = end; to > start && distance > 0; to -= COPY_SIZE) {
      const part = chunk.subarray(0, Math.min(COPY_SIZE, to - start));
      await this.readBack(part, to - part.length);
      await this.sink.writeAt(part, to - part.length + distance);
    }
  }

  private async writeBuffer(): Promise<void> {
    await this.sink.write(this.buffer.subarray(0, this.buffered));
    this.written += this.buffered;
    this.buffered = 0;
  }
}

/** The refusal of a file that ends too early. */
export function cutShort(position: number): InputError {
  return new InputError(`The file is cut short: it has no byte ${position}.`, { code: "damaged" });
}
