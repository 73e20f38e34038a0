import { setStackDepth } from "./stack_depth.ts";

/**
 * One direction of a syntax table. A syntax function calls these methods in the order of its standard and stores what
 * they return: a reader ignores `value` and returns what it read, a writer writes `value` and returns it.
 *
 * `i` and `j` are the element's subscripts. They are passed apart from the name so that reading builds no strings.
 */
export interface Coder {
  readonly reading: boolean;
  /** Bits read or written so far. */
  readonly position: number;
  /** Bits that a reader has left. Infinite for a writer. */
  readonly bitsLeft: number;
  /** An unsigned integer of 0 to 53 bits, most significant first. */
  u(name: string, bits: number, value: number, i?: number, j?: number): number;
  /** One bit, as 0 or 1. */
  flag(name: string, value: number, i?: number, j?: number): number;
  /** A two's complement integer of 1 to 32 bits. */
  signed(name: string, bits: number, value: number, i?: number, j?: number): number;
  /** An unsigned Exp-Golomb code. */
  ue(name: string, value: number, i?: number, j?: number): number;
  /** A signed Exp-Golomb code. */
  se(name: string, value: number, i?: number, j?: number): number;
  /** `count` bytes at any bit position. A reader returns a copy. */
  bytes(name: string, count: number, value: Uint8Array): Uint8Array;
  /**
   * Codes one element of another variable-length code. `code` builds it from unnamed calls on this coder and returns
   * its value; a trace shows the whole as one field.
   */
  composite(name: string, value: number, code: (io: Coder, value: number) => number, i?: number, j?: number): number;
}

/** A structure can't be read any further. The caller turns this into a finding. */
export class BitstreamError extends Error {
  override readonly name: string = "BitstreamError";
  constructor(
    /** The syntax element at which reading stopped. */
    readonly field: string,
    message: string,
    /** The data ended before the structure did. */
    readonly outOfData: boolean = false,
  ) {
    const depth = setStackDepth(0);
    super(message);
    setStackDepth(depth);
  }
}

/** An element's name with its subscripts, as reports show it. */
export function fieldName(name: string, i?: number, j?: number): string {
  if (i === undefined) return name;
  return j === undefined ? `${name}[${i}]` : `${name}[${i}][${j}]`;
}

/** Returns `count`, or stops a reader when it is too large to size a loop or a list. Writers may exceed it. */
export function boundedCount(io: Coder, name: string, count: number, limit: number): number {
  if (count > limit && io.reading) {
    throw new BitstreamError(name, `${name} is ${count}; more than ${limit} can't be read.`);
  }
  return count;
}

/** Ceil(Log2(n)), the width of an index into `n` things. */
export function ceilLog2(n: number): number {
  return n <= 1 ? 0 : n > 2 ** 31 ? Math.ceil(Math.log2(n)) : 32 - Math.clz32(n - 1);
}
