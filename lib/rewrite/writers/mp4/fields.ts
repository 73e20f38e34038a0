// Big-endian fields, read and changed in place, so that the bytes around them stay as they are.
import { damaged, tooLarge } from "./refusals.ts";

export const MAX_UINT32 = 0xffffffff;

/** The bytes of a box after its header. */
export interface Fields {
  type: string;
  body: Uint8Array;
}

/** Refuses a box that has fewer than `size` bytes. */
export function need({ type, body }: Fields, size: number): void {
  if (size > body.length) throw damaged(`a ${type} box is too short for its fields`);
}

/** An unsigned field. It is exact up to 2^53. */
export function uint(box: Fields, at: number, size: number = 4): number {
  need(box, at + size);
  let value = 0;
  for (let i = 0; i < size; i++) value = value * 256 + box.body[at + i];
  return value;
}

/** Sets an unsigned field, and refuses a value that doesn't fit. */
export function setUint(box: Fields, at: number, size: number, value: number): void {
  need(box, at + size);
  let rest = value;
  for (let i = size - 1; i >= 0; i--, rest = Math.floor(rest / 256)) box.body[at + i] = rest & 255;
  if (rest !== 0) throw tooLarge(`the new value ${value} doesn't fit its ${size}-byte field in the ${box.type} box`);
}

/** The bits of a signed 32-bit field of a `type` box. */
export function signedWord(type: string, value: number): number {
  if (value !== (value | 0)) throw tooLarge(`the new value ${value} doesn't fit its field in the ${type} box`);
  return value >>> 0;
}

/** The entry count at `at`, once it is sure that so many entries follow it. */
export function entryCount(box: Fields, at: number, entrySize: number): number {
  const count = uint(box, at);
  need(box, at + 4 + count * entrySize);
  return count;
}

/** The flags of a full box. */
export function flagsOf(box: Fields): number {
  return uint(box, 1, 3);
}

/** The size of a field that has 32 bits in version 0 of its box, and 64 bits after that. */
export function versionedSize(box: Fields): number {
  return uint(box, 0, 1) === 0 ? 4 : 8;
}

/** Unsigned fields of `size` bytes each, for a `type` box. */
export function uints(type: string, size: number, values: ArrayLike<number>): Uint8Array {
  const fields = { type, body: new Uint8Array(size * values.length) };
  for (let i = 0; i < values.length; i++) setUint(fields, size * i, size, values[i]);
  return fields.body;
}

/** The bytes of a box type or another four-character code. */
export function codeBytes(code: string): Uint8Array {
  return Uint8Array.of(code.charCodeAt(0), code.charCodeAt(1), code.charCodeAt(2), code.charCodeAt(3));
}
