import { toHex } from "./bytes.ts";
import { type Coder, fieldName } from "./coder.ts";
import { BitReader } from "./reader.ts";

/** One syntax element as it was read. */
export interface TracedField {
  /** The standard's name, with subscripts. */
  name: string;
  /** Bits from the start of the structure, after emulation prevention is removed. */
  bit: number;
  /** How many bits the element takes. */
  bits: number;
  /** A number, or hexadecimal text for a run of bytes. */
  value: number | string;
}

/** A reader that also records every element with its position. */
export class TracingReader extends BitReader {
  fields: TracedField[] = [];

  override reset(bytes: Uint8Array, start: number, end: number, words?: DataView): this {
    this.fields = [];
    return super.reset(bytes, start, end, words);
  }

  override u(name: string, bits: number, _value?: number, i?: number, j?: number): number {
    return this.record(this.position, super.u(name, bits, 0, i, j), name, i, j);
  }

  override flag(name: string, _value?: number, i?: number, j?: number): number {
    return this.record(this.position, super.flag(name, 0, i, j), name, i, j);
  }

  override signed(name: string, bits: number, _value?: number, i?: number, j?: number): number {
    return this.record(this.position, super.signed(name, bits, 0, i, j), name, i, j);
  }

  override ue(name: string, _value?: number, i?: number, j?: number): number {
    return this.record(this.position, super.ue(name, 0, i, j), name, i, j);
  }

  override se(name: string, _value?: number, i?: number, j?: number): number {
    return this.record(this.position, super.se(name, 0, i, j), name, i, j);
  }

  override bytes(name: string, count: number): Uint8Array {
    const bit = this.position;
    const bytes = super.bytes(name, count);
    if (count > 0) this.record(bit, toHex(bytes), name);
    return bytes;
  }

  override composite(
    name: string,
    value: number,
    code: (io: Coder, value: number) => number,
    i?: number,
    j?: number,
  ): number {
    const [bit, recorded] = [this.position, this.fields.length];
    const read = super.composite(name, value, code, i, j);
    this.fields.length = recorded;
    return this.record(bit, read, name, i, j);
  }

  private record<T extends number | string>(bit: number, value: T, name: string, i?: number, j?: number): T {
    this.fields.push({ name: fieldName(name, i, j), bit, bits: this.position - bit, value });
    return value;
  }
}
