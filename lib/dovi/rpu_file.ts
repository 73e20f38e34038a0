// An RPU file (RPU.bin) holds the RPUs of a stream in display order. Each is a start code and then the escaped RPU from
// its prefix byte on, without a NAL unit header.
import { ZeroScanBuffer } from "../bits/zero_scan.ts";
import type { ByteSink, ByteSource } from "../media/source.ts";
import { MAX_RPU_SIZE, RPU_PREFIX } from "./syntax/rpu.ts";

const CHUNK_SIZE = 256 << 10;
/** Of an entry that is too large to be an RPU, this much is kept: enough for a decoder to refuse it. */
const KEPT_SIZE = MAX_RPU_SIZE + 8;

/**
 * Splits an RPU file into its entries, in constant memory. It judges nothing.
 *
 *     while (await reader.fill()) while (reader.next()) decoder.escaped(reader.bytes, reader.start, reader.end);
 */
export class RpuFileReader {
  private readonly source: ByteSource;
  /** The current entry is `bytes[start..end)`, with its trailing zeros. It is valid until the next `fill`. */
  bytes: Uint8Array;
  start = 0;
  end = 0;
  /** The frame number of the current entry, from 0. */
  index = -1;
  /** The offset in the file of its first byte. */
  offset = 0;
  /** How many bytes of the file were read. */
  position = 0;
  /** The size of what comes before the first start code, if that is not all zeros. */
  leadingGarbage = 0;

  private readonly buffer = new ZeroScanBuffer(KEPT_SIZE + CHUNK_SIZE + 8);
  private filled = 0;
  private scanned = 0;
  /** Where the open entry starts in the buffer; -1 before the first start code and after the last entry. */
  private open = -1;
  private openOffset = 0;
  private ended = false;

  constructor(source: ByteSource) {
    this.source = source;
    this.bytes = this.buffer.bytes;
  }

  /** Reads on, once `next` has given false. Gives false when no entry is left. */
  async fill(): Promise<boolean> {
    if (this.ended) return false;
    const { bytes } = this;
    // The byte before `scanned` may be the first zero of a four-byte start code.
    const tail = Math.max(this.scanned - 1, this.open, 0);
    const kept = this.open < 0 ? 0 : Math.min(tail - this.open, KEPT_SIZE);
    if (this.open < 0) this.notePreamble(tail);
    else {
      bytes.copyWithin(0, this.open, this.open + kept);
      this.open = 0;
    }
    bytes.copyWithin(kept, tail, this.filled);
    this.filled -= tail - kept;
    this.scanned -= tail - kept;
    const count = await this.source.read(bytes.subarray(this.filled, this.filled + CHUNK_SIZE), this.position);
    this.filled += count;
    this.position += count;
    this.ended = count === 0;
    if (this.ended && this.open < 0) this.notePreamble(this.filled);
    return !this.ended || this.open >= 0;
  }

  /** Moves to the next entry. Gives false when that takes another `fill`. */
  next(): boolean {
    const { bytes, filled } = this;
    // Two bytes after a start code are looked at.
    const limit = this.ended ? filled : Math.max(filled - 2, 0);
    for (let at; (at = this.buffer.find(this.scanned, limit)) >= 0;) {
      this.scanned = at + 1;
      if (bytes[at + 2] !== 1) {
        // One search for each zero of a long run would be slow.
        let end = at + 3;
        while (bytes[at + 2] === 0 && end < limit && bytes[end] === 0) end++;
        this.scanned = end - 2;
        continue;
      }
      const before = at > Math.max(this.open, 0) && bytes[at - 1] === 0 ? at - 1 : at;
      const found = this.open >= 0;
      // Old tools left the CRC unescaped, so a three-byte start code counts only where an RPU follows.
      if (found && before === at && !(at + 5 <= filled && startsEntry(bytes[at + 3], bytes[at + 4]))) continue;
      if (found) this.close(before);
      else this.notePreamble(before);
      this.open = this.scanned = at + 3;
      this.openOffset = this.position - filled + this.open;
      if (found) return true;
    }
    this.scanned = Math.max(this.scanned, limit - 2);
    if (!this.ended || this.open < 0) return false;
    this.close(filled);
    this.open = -1;
    this.scanned = filled;
    return true;
  }

  private close(end: number): void {
    // Some tools leave the NAL unit header in.
    const header = end - this.open > 2 && this.bytes[this.open] === 62 << 1 && this.bytes[this.open + 1] === 1 ? 2 : 0;
    this.start = this.open + header;
    this.end = end;
    this.offset = this.openOffset + header;
    this.index++;
  }

  private notePreamble(end: number): void {
    if (this.leadingGarbage > 0 || this.bytes.subarray(0, end).some((byte) => byte !== 0)) {
      this.leadingGarbage = this.position - this.filled + end;
    }
  }
}

function startsEntry(first: number, second: number): boolean {
  return first === RPU_PREFIX ? second === 0x08 : first === 62 << 1 && second === 1;
}

/** Writes an RPU file. `add` only buffers: await `flush` whenever `full` is true, and at the end. */
export class RpuFileWriter {
  private readonly sink: ByteSink;
  /** How many RPUs were added. */
  count = 0;
  private buffer: Uint8Array = new Uint8Array(2 * CHUNK_SIZE);
  private filled = 0;

  constructor(sink: ByteSink) {
    this.sink = sink;
  }

  get full(): boolean {
    return this.filled >= CHUNK_SIZE;
  }

  /** Adds an escaped RPU, from its prefix byte on. */
  add(bytes: Uint8Array, start: number = 0, end: number = bytes.length): void {
    const at = this.filled;
    this.filled += 4 + end - start;
    if (this.filled > this.buffer.length) {
      const grown = new Uint8Array(2 * this.filled);
      grown.set(this.buffer);
      this.buffer = grown;
    }
    const buffer = this.buffer;
    buffer[at] = buffer[at + 1] = buffer[at + 2] = 0;
    buffer[at + 3] = 1;
    buffer.set(end - start === bytes.length ? bytes : bytes.subarray(start, end), at + 4);
    this.count++;
  }

  async flush(): Promise<void> {
    if (this.filled > 0) await this.sink.write(this.buffer.subarray(0, this.filled));
    this.filled = 0;
  }
}
