// Most SEI messages are only read to be judged, and no other code uses their values. So they share one struct, which
// holds each element under its name, instead of a class each.
import type { Coder } from "../../bits/coder.ts";
import { type SeiMessage, seiMessage } from "../syntax/sei.ts";

/** An element: a number, or a list with one level for each subscript. */
export type Element = number | Element[];

/** Visits one value of an element, with its subscripts. */
export type Visitor<T> = (value: number, i: number, j: number, k: number) => T;

/** The largest conforming tone map has half as many. */
const MAX_VALUES = 1 << 18;
const NO_BYTES = new Uint8Array(0);

/** A message has more values than are kept. */
export class TooManyValues extends Error {}

/** The elements of one SEI message. */
export class Fields {
  constructor(readonly values: Record<string, Element> = {}, readonly nested: SeiMessage[] = []) {}

  /** The elements of a struct that has a class of its own. */
  static of(struct: object): Fields {
    const { messages, ...values } = struct as { messages?: SeiMessage[] };
    return new Fields(values, messages);
  }

  /** NaN for an element that is absent, so that no comparison with it holds. */
  get(name: string, i?: number, j?: number, k?: number): number {
    const value = item(item(item(this.values[name], i), j), k);
    return typeof value === "number" ? value : NaN;
  }

  has(name: string, i?: number): boolean {
    return item(this.values[name], i) !== undefined;
  }

  /** The values of an element whose last subscript is left open. */
  list(name: string, i?: number): number[] {
    return item(this.values[name], i) as number[] | undefined ?? [];
  }

  set(name: string, value: number, i?: number, j?: number, k?: number): number {
    if (i === undefined) return this.values[name] = value;
    const outer = (this.values[name] ??= []) as Element[];
    if (j === undefined) return outer[i] = value;
    const inner = (outer[i] ??= []) as Element[];
    return k === undefined ? inner[j] = value : ((inner[j] ??= []) as Element[])[k] = value;
  }
}

function item(element: Element | undefined, index: number | undefined): Element | undefined {
  return index === undefined ? element : (element as Element[] | undefined)?.[index];
}

/** Reads elements into `fields`, or writes them from there. An element that `fields` lacks is written as 0. */
export class FieldCoder {
  private readonly io: Coder;
  readonly fields: Fields;
  private readonly onElement: (() => void) | undefined;
  /** A reserved value hides how the message goes on. */
  stopped = false;
  private count = 0;
  private alignmentBits = 0;

  /** `onElement` is called at the start of each value. */
  constructor(io: Coder, fields: Fields, onElement?: () => void) {
    this.io = io;
    this.fields = fields;
    this.onElement = onElement;
  }

  u(name: string, bits: number, i?: number, j?: number): number {
    return this.fields.set(name, this.io.u(name, bits, this.next(name, i, j), i, j), i, j);
  }

  flag(name: string, i?: number): number {
    return this.u(name, 1, i);
  }

  signed(name: string, bits: number, i?: number, j?: number): number {
    return this.fields.set(name, this.io.signed(name, bits, this.next(name, i, j), i, j), i, j);
  }

  ue(name: string, i?: number, j?: number, k?: number): number {
    return this.fields.set(name, this.io.ue(name, this.next(name, i, j, k), i, j), i, j, k);
  }

  se(name: string, i?: number, j?: number, k?: number): number {
    return this.fields.set(name, this.io.se(name, this.next(name, i, j, k), i, j), i, j, k);
  }

  /** Bytes that no constraint looks at. They are written as zeros. */
  bytes(name: string, count: number): void {
    this.io.bytes(name, count, this.io.reading ? NO_BYTES : new Uint8Array(count));
  }

  /** Bits up to the next byte. They are added to the list `name`. */
  align(name: string): void {
    while (this.io.position & 7) this.flag(name, this.alignmentBits++);
  }

  /** st(v), as its bytes and the 0 that ends them. */
  text(name: string, i: number): void {
    let length = 0;
    while (this.u(name, 8, i, length) !== 0) length++;
  }

  /** The i-th nested sei_message(). */
  message(i: number): void {
    this.next("sei_message");
    seiMessage(this.io, this.fields.nested[i] ??= { payloadType: 0, payload: NO_BYTES });
  }

  stop(): void {
    this.stopped = true;
  }

  /** Counts the next value, and gives it to a writer. */
  private next(name: string, i?: number, j?: number, k?: number): number {
    if (++this.count > MAX_VALUES) throw new TooManyValues(`It has more than the limit of ${MAX_VALUES} values.`);
    this.onElement?.();
    return this.io.reading ? 0 : this.fields.get(name, i, j, k) || 0;
  }
}
