// The variable-length codes of section 4.10.
import { BitstreamError, type Coder } from "../../bits/coder.ts";

export const MAX_LEB128_BYTES = 8;
export const MAX_UINT32 = 0xffff_ffff;

/** leb128(). A reader takes any of its encodings; a writer gives the shortest. */
export function leb128(io: Coder, name: string, value: number): number {
  const start = io.position;
  const coded = io.composite(name, value, leb128Bytes);
  if (coded < 0) {
    throw new BitstreamError(name, `${name} does not end within ${(io.position - start) >> 3} bytes.`);
  }
  return coded;
}

function leb128Bytes(io: Coder, value: number): number {
  let sum = 0;
  for (let i = 0, scale = 1; i < MAX_LEB128_BYTES; i++, scale *= 128) {
    const rest = io.reading ? 0 : Math.floor(value / scale);
    const byte = io.u("leb128_byte", 8, rest > 127 ? 128 + rest % 128 : rest);
    sum += (byte & 127) * scale;
    if (byte < 128) return sum;
  }
  return -1;
}

/** The shortest leb128() encoding of `value`. */
export function encodeLeb128(value: number): number[] {
  const bytes: number[] = [];
  for (; value > 127; value = Math.floor(value / 128)) bytes.push(128 + value % 128);
  bytes.push(value);
  return bytes;
}

/** uvlc(). It differs from an Exp-Golomb code only in its largest value, which has no suffix. */
export function uvlc(io: Coder, name: string, value: number): number {
  return io.composite(name, value, uvlcBits);
}

function uvlcBits(io: Coder, value: number): number {
  const wanted = value === MAX_UINT32 ? 32 : 31 - Math.clz32(value + 1);
  let zeros = 0;
  while (io.flag("done", zeros === wanted ? 1 : 0) === 0) zeros++;
  if (zeros >= 32) return MAX_UINT32;
  return io.u("value", zeros, value + 1 - 2 ** zeros) + 2 ** zeros - 1;
}

/** ns(n): one of the `n` values from 0 on. */
export function ns(io: Coder, name: string, n: number, value: number): number {
  return io.composite(name, value, (io, value) => {
    const width = 32 - Math.clz32(n);
    const short = (1 << width) - n;
    const v = io.u(name, width - 1, value < short ? value : (value + short) >> 1);
    return v < short ? v : 2 * v - short + io.flag("extra_bit", (value + short) & 1);
  });
}

/** byte_alignment(). Gives the bits as one number, which is 0 in a conforming stream. */
export function byteAlignment(io: Coder, value: number): number {
  const bits = -io.position & 7;
  return bits === 0 ? 0 : io.u("zero_bit", bits, value);
}

/** The list to code `count` elements in. A reader gets one of that size, since growing it costs more than reading. */
export function sized<T>(io: Coder, list: T[], count: number): T[] {
  return io.reading ? new Array(count) : list;
}
