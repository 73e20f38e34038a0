import { type Coder, fieldName } from "./coder.ts";

/** Writes syntax elements. It takes any value that fits its bits, legal or not, and throws a RangeError otherwise. */
export class BitWriter implements Coder {
  readonly reading: boolean = false;
  readonly bitsLeft: number = Infinity;
  position = 0;
  protected data: Uint8Array = new Uint8Array(64);

  /** Empties the writer for reuse. */
  reset(): this {
    this.data.fill(0, 0, (this.position + 7) >> 3);
    this.position = 0;
    return this;
  }

  /** A copy of what was written, padded with zero bits to a whole byte. */
  toBytes(): Uint8Array {
    return this.data.slice(0, (this.position + 7) >> 3);
  }

  u(name: string, bits: number, value: number, i?: number, j?: number): number {
    const fits = bits < 31 ? value === (value & ((1 << bits) - 1)) : isWithin(value, 0, 2 ** bits - 1);
    if (!fits) doesNotFit(name, value, `${bits} bit${bits === 1 ? "" : "s"}`, i, j);
    this.put(bits, value);
    return value;
  }

  flag(name: string, value: number, i?: number, j?: number): number {
    return this.u(name, 1, value, i, j);
  }

  signed(name: string, bits: number, value: number, i?: number, j?: number): number {
    const half = 2 ** (bits - 1);
    if (!isWithin(value, -half, half - 1)) doesNotFit(name, value, `${bits} signed bits`, i, j);
    this.put(bits, value < 0 ? value + 2 * half : value);
    return value;
  }

  ue(name: string, value: number, i?: number, j?: number): number {
    if (!isWithin(value, 0, Number.MAX_SAFE_INTEGER - 1)) doesNotFit(name, value, "an unsigned Exp-Golomb code", i, j);
    const code = value + 1;
    const zeros = code < 2 ** 32 ? 31 - Math.clz32(code) : 63 - Math.clz32(code / 2 ** 32);
    this.put(zeros, 0);
    this.put(zeros + 1, code);
    return value;
  }

  se(name: string, value: number, i?: number, j?: number): number {
    if (!isWithin(value, 1 - 2 ** 52, 2 ** 52 - 1)) doesNotFit(name, value, "a signed Exp-Golomb code", i, j);
    this.ue(name, value > 0 ? 2 * value - 1 : -2 * value, i, j);
    return value;
  }

  bytes(name: string, count: number, value: Uint8Array): Uint8Array {
    if (value.length !== count) throw new RangeError(`${name} has ${value.length} bytes; ${count} are declared.`);
    for (let k = 0; k < count; k++) this.put(8, value[k]);
    return value;
  }

  composite(_name: string, value: number, code: (io: Coder, value: number) => number): number {
    code(this, value);
    return value;
  }

  protected put(bits: number, value: number): void {
    if (bits > 24) {
      this.put(bits - 24, Math.floor(value / 0x1000000));
      return this.put(24, value % 0x1000000);
    }
    const at = this.position >> 3;
    if (at + 4 > this.data.length) {
      const grown = new Uint8Array(this.data.length * 2);
      grown.set(this.data);
      this.data = grown;
    }
    const data = this.data;
    const aligned = value << (32 - bits - (this.position & 7));
    data[at] |= aligned >>> 24;
    data[at + 1] |= aligned >>> 16;
    data[at + 2] |= aligned >>> 8;
    data[at + 3] |= aligned;
    this.position += bits;
  }
}

function isWithin(value: number, min: number, max: number): boolean {
  return Number.isInteger(value) && value >= min && value <= max;
}

function doesNotFit(name: string, value: number, room: string, i?: number, j?: number): never {
  if (value === undefined) throw new RangeError(`${fieldName(name, i, j)} is missing.`);
  throw new RangeError(`${fieldName(name, i, j)} is ${value}, which does not fit ${room}.`);
}
