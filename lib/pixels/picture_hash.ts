// The decoded picture hash of ISO/IEC 23008-2 D.3.20. FFmpeg checks only one of its three kinds, and doesn't say which
// picture fails, so they are computed here.
import { sameBytes } from "../bits/bytes.ts";
import { type PictureLayout, type Plane, planesOf } from "./decoder.ts";
import { md5 } from "./md5.ts";

/** By hash_type. */
const KINDS = [
  { field: "picture_md5", size: 16, of: md5 },
  { field: "picture_crc", size: 2, of: crc },
  { field: "picture_checksum", size: 4, of: checksum },
] as const;

/** What a decoded picture hash SEI message states. */
export interface PictureHash {
  kind: typeof KINDS[number];
  /** One for each colour component. */
  values: Uint8Array[];
}

/** Undefined for a reserved kind, or a payload that is too short. */
export function readPictureHash(payload: Uint8Array, planes: number): PictureHash | undefined {
  const kind = KINDS.at(payload[0]);
  if (!kind || payload.length < 1 + planes * kind.size) return undefined;
  const values = Array.from({ length: planes }, (_, k) => payload.subarray(1 + k * kind.size, 1 + (k + 1) * kind.size));
  return { kind, values };
}

/** The first colour component that doesn't match its hash, or -1. */
export function firstWrongPlane({ kind, values }: PictureHash, picture: Uint8Array, layout: PictureLayout): number {
  return planesOf(layout).findIndex((plane, k) =>
    !sameBytes(values[k], kind.of(picture.subarray(plane.start, plane.start + plane.size), plane))
  );
}

/** Entry `256 * k + byte` is what that byte adds to the CRC when `k` more bytes follow it. */
const CRC_TABLES = new Uint16Array(4 * 256);
for (let at = 0; at < CRC_TABLES.length; at++) {
  let value = at < 256 ? at << 8 : CRC_TABLES[at - 256];
  for (let bit = 0; bit < 8; bit++) value = value << 1 ^ (value & 0x8000 ? 0x1021 : 0);
  CRC_TABLES[at] = value;
}

function crc(bytes: Uint8Array): Uint8Array {
  // This start stands for the standard's 0xFFFF and the two zero bytes that it appends.
  let value = 0x1d0f;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    value = CRC_TABLES[768 + (value >> 8 ^ bytes[at])] ^ CRC_TABLES[512 + (value & 255 ^ bytes[at + 1])] ^
      CRC_TABLES[256 + bytes[at + 2]] ^ CRC_TABLES[bytes[at + 3]];
  }
  for (; at < bytes.length; at++) value = (value & 255) << 8 ^ CRC_TABLES[value >> 8 ^ bytes[at]];
  return Uint8Array.of(value >> 8, value);
}

function checksum(bytes: Uint8Array, { width, height }: Plane): Uint8Array {
  const wide = bytes.length > width * height;
  let sum = 0;
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const mask = x & 255 ^ y & 255 ^ x >> 8 ^ y >> 8;
      sum = sum + (bytes[at++] ^ mask) | 0;
      if (wide) sum = sum + (bytes[at++] ^ mask) | 0;
    }
  }
  return Uint8Array.of(sum >> 24, sum >> 16, sum >> 8, sum);
}
