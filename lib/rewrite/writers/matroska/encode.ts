// EBML numbers and headers. Each keeps the width that it had, and grows only if the value needs more.
import { concatBytes } from "../../../bits/bytes.ts";
import { ID } from "./ids.ts";

export function bigEndian(value: number, width: number): Uint8Array {
  const bytes = new Uint8Array(width);
  for (let i = width - 1; i >= 0; i--, value = Math.floor(value / 256)) bytes[i] = value & 255;
  return bytes;
}

export function uintBytes(value: number, width: number = 1): Uint8Array {
  while (value >= 256 ** width) width++;
  return bigEndian(value, width);
}

export function intBytes(value: number, width: number = 1): Uint8Array {
  while (value >= 256 ** width / 2 || value < -(256 ** width) / 2) width++;
  return bigEndian(value, width);
}

/** A variable-size integer. It is never all ones, which would mean an unknown size. */
export function vintBytes(value: number, width: number = 1): Uint8Array {
  while (value >= 128 ** width - 1) width++;
  const bytes = bigEndian(value, width);
  bytes[0] |= 0x100 >> width;
  return bytes;
}

/** The header of an element, no shorter than the `oldSize` bytes that it had. */
export function headerBytes(id: number, size: number, oldSize: number = 0): Uint8Array {
  const idBytes = uintBytes(id);
  return concatBytes([idBytes, vintBytes(size, Math.max(1, oldSize - idBytes.length))]);
}

/** The body of a CRC-32 element, which is the only little-endian number in the format. */
export function crcBytes(crc: number): Uint8Array {
  return bigEndian(crc, 4).reverse();
}

/** A Void element of `size` bytes in all: 0 for none, or at least 2. */
export function voidBytes(size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  let headerSize = 2;
  while (vintBytes(Math.max(0, size - headerSize)).length >= headerSize) headerSize++;
  if (size > 0) bytes.set(headerBytes(ID.Void, size - headerSize, headerSize));
  return bytes;
}
