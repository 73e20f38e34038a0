import { concatBytes } from "../../../bits/bytes.ts";
import { vintBytes } from "./encode.ts";

const [XIPH, FIXED, EBML] = [1, 2, 3];

/** The table of frame sizes for a lace. A fixed-size lace whose frames now differ in size becomes an EBML lace. */
export function laceTable(lacing: number, sizes: readonly number[]): { lacing: number; table: Uint8Array } {
  if (lacing === FIXED && sizes.every((size) => size === sizes[0])) return { lacing, table: new Uint8Array(0) };
  const listed = sizes.slice(0, -1);
  if (lacing === XIPH) return { lacing, table: concatBytes(listed.map(xiphSize)) };
  const table = concatBytes(listed.map((size, i) => i === 0 ? vintBytes(size) : signedVint(size - sizes[i - 1])));
  return { lacing: EBML, table };
}

function xiphSize(size: number): Uint8Array {
  const bytes = new Uint8Array(Math.floor(size / 255) + 1).fill(255);
  return bytes.fill(size % 255, -1);
}

function signedVint(value: number): Uint8Array {
  let width = 1;
  while (Math.abs(value) > 128 ** width / 2 - 1) width++;
  return vintBytes(value + 128 ** width / 2 - 1, width);
}
