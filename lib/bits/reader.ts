import { BitstreamError, type Coder, fieldName } from "./coder.ts";
import { pooledCopy } from "./pool.ts";

const NO_BYTES: Uint8Array = new Uint8Array(0);
const NO_WORDS: DataView = new DataView(NO_BYTES.buffer);
/** Lets values just past 2^32 - 2 reach the rules, while every code stays exact in a double. */
const MAX_GOLOMB_ZEROS = 52;
/** Keeps bit positions within 31 bits. */
const MAX_VISIBLE_BYTES = 0xfff_ffff;
/** Copying an array of up to this size costs less than making a DataView of it. */
const MAX_COPIED_BYTES = 256;

/** Reads syntax elements from a range of bytes. One reader can be reused for many ranges. */
export class BitReader implements Coder {
  readonly reading: boolean = true;
  position = 0;
  /** What is read stays inside the checkers, so `bytes` may give a `pooledCopy`. */
  pooled = false;
  private data: Uint8Array = NO_BYTES;
  /** The same bytes as `data`. Loading four at once is twice as fast as loading each. */
  private words: DataView = NO_WORDS;
  private start = 0;
  private length = 0;
  /** Before this position, four bytes can be loaded from `words`. */
  private wordsLength = 0;
  /** The last long array that came without its words. */
  private viewed: Uint8Array = NO_BYTES;
  private view: DataView = NO_WORDS;
  /** Holds a short array that came without its words. */
  private copy: { bytes: Uint8Array; words: DataView } | undefined;

  constructor(bytes?: Uint8Array, start: number = 0, end: number = bytes?.length ?? 0) {
    // A reader for one short structure would spend more on the copy than it saves.
    if (bytes) this.reset(bytes, start, end, bytes.length > MAX_COPIED_BYTES ? undefined : NO_WORDS);
  }

  /**
   * Starts again at `bytes[start]`. At most 256 MiB are visible, and they must not change while they are read. A caller
   * that has a view of all of `bytes` passes it as `words`.
   */
  reset(bytes: Uint8Array, start: number, end: number, words: DataView = this.wordsOf(bytes)): this {
    this.data = bytes;
    this.words = words;
    this.start = start;
    this.length = Math.min(end - start, MAX_VISIBLE_BYTES) * 8;
    this.wordsLength = Math.min(Math.min(end, bytes.length, words.byteLength - 3) - start, MAX_VISIBLE_BYTES) * 8;
    this.position = 0;
    return this;
  }

  get bitsLeft(): number {
    return this.length - this.position;
  }

  /** The position of the last 1 bit, which is the stop bit of a well-formed payload; -1 if all are 0. */
  lastOneBit(): number {
    let at = (this.length >> 3) - 1;
    while (at >= 0 && this.data[this.start + at] === 0) at--;
    if (at < 0) return -1;
    const byte = this.data[this.start + at];
    return at * 8 + Math.clz32(byte & -byte) - 24;
  }

  /** The value of 1 to 8 bits at `position`, without reading them; -1 if the data ends first. */
  peek(position: number, bits: number): number {
    if (position + bits > this.length) return -1;
    const { data } = this;
    const at = this.start + (position >> 3);
    const end = (position & 7) + bits;
    return (end > 8 ? data[at] << 8 | data[at + 1] : data[at] << 8) >> (16 - end) & (1 << bits) - 1;
  }

  u(name: string, bits: number, _value?: number, i?: number, j?: number): number {
    const at = this.position;
    if (!(bits > 0 && bits <= 25 && at + bits <= this.wordsLength)) return this.take(name, bits, i, j);
    this.position = at + bits;
    return this.words.getInt32(this.start + (at >> 3)) << (at & 7) >>> (32 - bits) | 0;
  }

  flag(name: string, _value?: number, i?: number, j?: number): number {
    const at = this.position;
    if (at >= this.length) this.endsEarly(name, i, j);
    this.position = at + 1;
    return this.data[this.start + (at >> 3)] >> (~at & 7) & 1;
  }

  signed(name: string, bits: number, _value?: number, i?: number, j?: number): number {
    return (this.take(name, bits, i, j) << (32 - bits)) >> (32 - bits);
  }

  ue(name: string, _value?: number, i?: number, j?: number): number {
    return this.golomb(name, i, j);
  }

  se(name: string, _value?: number, i?: number, j?: number): number {
    const code = this.golomb(name, i, j);
    return code % 2 === 1 ? (code + 1) / 2 : 0 - code / 2;
  }

  bytes(name: string, count: number, _value?: Uint8Array): Uint8Array {
    if (count < 0 || count * 8 > this.length - this.position) this.endsEarly(name);
    if ((this.position & 7) === 0) {
      const from = this.start + (this.position >> 3);
      this.position += count * 8;
      return this.pooled ? pooledCopy(this.data, from, from + count, this.words) : this.data.slice(from, from + count);
    }
    const copy = new Uint8Array(count);
    for (let k = 0; k < count; k++) copy[k] = this.take(name, 8);
    return copy;
  }

  composite(name: string, value: number, code: (io: Coder, value: number) => number, i?: number, j?: number): number {
    try {
      return code(this, value);
    } catch (error) {
      if (error instanceof BitstreamError && error.outOfData) this.endsEarly(name, i, j);
      throw error;
    }
  }

  private wordsOf(bytes: Uint8Array): DataView {
    if (bytes.length > MAX_COPIED_BYTES) {
      if (bytes !== this.viewed) this.view = new DataView((this.viewed = bytes).buffer, bytes.byteOffset, bytes.length);
      return this.view;
    }
    if (!this.copy) {
      const buffer = new ArrayBuffer(MAX_COPIED_BYTES + 3);
      this.copy = { bytes: new Uint8Array(buffer), words: new DataView(buffer) };
    }
    this.copy.bytes.set(bytes);
    return this.copy.words;
  }

  /** Reads any number of bits, in any place. */
  private take(name: string, bits: number, i?: number, j?: number): number {
    const { data, start } = this;
    let at = this.position;
    if (bits > this.length - at) this.endsEarly(name, i, j);
    const end = at + bits;
    if (bits === 32 && (at & 7) === 0 && at < this.wordsLength) {
      this.position = end;
      return this.words.getUint32(start + (at >> 3));
    }
    let value = 0;
    while (at < end) {
      const count = Math.min(8 - (at & 7), end - at);
      value = value * (1 << count) + ((data[start + (at >> 3)] << (at & 7) & 255) >> (8 - count));
      at += count;
    }
    this.position = at;
    return value;
  }

  private golomb(name: string, i?: number, j?: number): number {
    const at = this.position;
    const window = at < this.wordsLength ? this.words.getInt32(this.start + (at >> 3)) << (at & 7) : 0;
    const bits = 2 * Math.clz32(window) + 1;
    if (bits > 25 || at + bits > this.length) return this.longGolomb(name, i, j);
    this.position = at + bits;
    return (window >>> (32 - bits)) - 1 | 0;
  }

  private longGolomb(name: string, i?: number, j?: number): number {
    let zeros = 0;
    while (this.take(name, 1, i, j) === 0) {
      if (++zeros > MAX_GOLOMB_ZEROS) {
        const field = fieldName(name, i, j);
        throw new BitstreamError(field, `${field} has more than ${MAX_GOLOMB_ZEROS} leading zero bits.`);
      }
    }
    return 2 ** zeros - 1 + this.take(name, zeros, i, j);
  }

  private endsEarly(name: string, i?: number, j?: number): never {
    const field = fieldName(name, i, j);
    throw new BitstreamError(field, `The data ends before ${field}.`, true);
  }
}
