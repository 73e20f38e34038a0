import { pooledCopy } from "./bytes.ts";
import { BitstreamError, type Coder, fieldName } from "./coder.ts";

const NO_BYTES: Uint8Array = new Uint8Array(0);
/** Lets values just past 2^32 - 2 reach the rules, while every code stays exact in a double. */
const MAX_GOLOMB_ZEROS = 52;

/** Reads syntax elements from a range of bytes. One reader can be reused for many ranges. */
export class BitReader implements Coder {
  readonly reading: boolean = true;
  position = 0;
  /** What is read stays inside the checkers, so `bytes` may give a `pooledCopy`. */
  pooled = false;
  private data: Uint8Array = NO_BYTES;
  private start = 0;
  private length = 0;

  constructor(bytes: Uint8Array = NO_BYTES, start: number = 0, end: number = bytes.length) {
    this.reset(bytes, start, end);
  }

  /** Starts again at `bytes[start]`. At most 256 MiB are visible, so that bit positions stay 31-bit integers. */
  reset(bytes: Uint8Array, start: number, end: number): this {
    this.data = bytes;
    this.start = start;
    this.length = Math.min(end - start, 0xfff_ffff) * 8;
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

  u(name: string, bits: number, _value?: number, i?: number, j?: number): number {
    if (bits > this.length - this.position) this.endsEarly(name, i, j);
    return bits <= 24 ? this.take(bits) : this.takeWide(bits);
  }

  flag(name: string, _value?: number, i?: number, j?: number): number {
    const at = this.position;
    if (at >= this.length) this.endsEarly(name, i, j);
    this.position = at + 1;
    return (this.data[this.start + (at >> 3)] >> (~at & 7)) & 1;
  }

  signed(name: string, bits: number, _value?: number, i?: number, j?: number): number {
    if (bits > this.length - this.position) this.endsEarly(name, i, j);
    return (this.takeWide(bits) << (32 - bits)) >> (32 - bits);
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
      return this.pooled ? pooledCopy(this.data, from, from + count) : this.data.slice(from, from + count);
    }
    const copy = new Uint8Array(count);
    for (let k = 0; k < count; k++) copy[k] = this.take(8);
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

  /** The next 25 or more bits, left-aligned. Bits past the end are arbitrary, so callers check the length. */
  private window(): number {
    const data = this.data;
    const at = this.start + (this.position >> 3);
    return (data[at] << 24 | data[at + 1] << 16 | data[at + 2] << 8 | data[at + 3]) << (this.position & 7);
  }

  private take(bits: number): number {
    if (bits <= 0) return 0;
    const value = this.window() >>> (32 - bits);
    this.position += bits;
    return value;
  }

  private takeWide(bits: number): number {
    let value = 0;
    for (; bits > 16; bits -= 16) value = value * 0x10000 + this.take(16);
    return value * (1 << bits) + this.take(bits);
  }

  private golomb(name: string, i?: number, j?: number): number {
    const window = this.window();
    const bits = 2 * Math.clz32(window) + 1;
    if (bits > 25 || bits > this.length - this.position) return this.longGolomb(name, i, j);
    this.position += bits;
    return (window >>> (32 - bits)) - 1;
  }

  private longGolomb(name: string, i?: number, j?: number): number {
    let zeros = 0;
    while (true) {
      if (this.position >= this.length) this.endsEarly(name, i, j);
      if (this.take(1) === 1) break;
      if (++zeros > MAX_GOLOMB_ZEROS) {
        const field = fieldName(name, i, j);
        throw new BitstreamError(field, `${field} has more than ${MAX_GOLOMB_ZEROS} leading zero bits.`);
      }
    }
    if (zeros > this.length - this.position) this.endsEarly(name, i, j);
    return 2 ** zeros - 1 + this.takeWide(zeros);
  }

  private endsEarly(name: string, i?: number, j?: number): never {
    const field = fieldName(name, i, j);
    throw new BitstreamError(field, `The data ends before ${field}.`, true);
  }
}
