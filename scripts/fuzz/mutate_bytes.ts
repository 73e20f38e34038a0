import { concatBytes, hasPrefix } from "../../lib/bits/bytes.ts";
import { crc32Mpeg2 } from "../../lib/bits/crc.ts";
import { addEmulationPrevention, removeEmulationPrevention } from "../../lib/bits/emulation.ts";
import type { Random } from "./random.ts";

/** It may change `bytes`. `other` is a second seed. */
type Mutation = (bytes: Uint8Array, random: Random, other: Uint8Array) => Uint8Array;

const RPU_PREFIX = 0x19;
const TS_PACKET_SIZE = 188;

/** A number near 0 or near a power of two, of at most `bits` bits. */
function extreme(random: Random, bits: number): bigint {
  const power = random.pick([0, bits, bits - 1, random.below(bits), random.below(Math.min(bits, 8))]);
  return BigInt.asUintN(bits, (1n << BigInt(power)) - BigInt(random.below(3)));
}

function bigEndian(value: bigint, size: number): number[] {
  return Array.from({ length: size }, (_, i) => Number(value >> BigInt(8 * (size - 1 - i)) & 255n));
}

function spliced(bytes: Uint8Array, at: number, removed: number, added: ArrayLike<number>): Uint8Array {
  return concatBytes([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
}

/** Mostly over what is there, since a shift breaks every size that a container states. */
function placed(bytes: Uint8Array, random: Random, added: ArrayLike<number>): Uint8Array {
  return spliced(bytes, random.below(bytes.length), random.oneIn(4) ? random.below(2) : added.length, added);
}

function piece(bytes: Uint8Array, random: Random): Uint8Array {
  const at = random.below(bytes.length);
  return bytes.subarray(at, at + random.size(9));
}

const flipBit: Mutation = (bytes, random) => {
  bytes[random.below(bytes.length)] ^= 1 << random.below(8);
  return bytes;
};

const changeByte: Mutation = (bytes, random) => {
  const at = random.below(bytes.length);
  bytes[at] = random.pick([0, 255, bytes[at] + 1, bytes[at] - 1, random.below(256)]);
  return bytes;
};

const extremeField: Mutation = (bytes, random) => {
  const size = random.pick([2, 3, 4, 4, 4, 8]);
  const field = bigEndian(extreme(random, 8 * size), size);
  return placed(bytes, random, random.oneIn(4) ? field.reverse() : field);
};

/** Puts an extreme ue(v) at any bit, in place of one bit, which is the code for 0. */
const extremeGolomb: Mutation = (bytes, random) => {
  const code = (extreme(random, random.pick([8, 16, 33, 33, 64])) + 1n).toString(2);
  const at = random.below(bytes.length);
  const tail = Array.from(bytes.subarray(at, at + 128), (byte) => byte.toString(2).padStart(8, "0")).join("");
  const bit = random.below(8);
  const bits = tail.slice(0, bit) + "0".repeat(code.length - 1) + code + tail.slice(bit + 1);
  const shifted = bits.match(/.{1,8}/g)!.map((byte) => parseInt(byte.padEnd(8, "0"), 2));
  return spliced(bytes, at, 128, random.oneIn(2) ? shifted : shifted.slice(0, tail.length / 8));
};

const extremeLeb128: Mutation = (bytes, random) => {
  const size = 1 + random.below(9);
  const value = extreme(random, 7 * size);
  const group = (i: number): number => Number(value >> BigInt(7 * i) & 127n) | (i < size - 1 ? 128 : 0);
  return placed(bytes, random, Array.from({ length: size }, (_, i) => group(i)));
};

const extremeEbml: Mutation = (bytes, random) => {
  const size = 1 + random.below(8);
  return placed(bytes, random, bigEndian(extreme(random, 7 * size) | 1n << BigInt(7 * size), size));
};

const cutEnd: Mutation = (bytes, random) => bytes.subarray(0, random.below(bytes.length));
const cutPiece: Mutation = (bytes, random) => spliced(bytes, random.below(bytes.length), random.size(8), []);
const splice: Mutation = (bytes, random, other) => placed(bytes, random, piece(other, random));
const fill: Mutation = (bytes, random) =>
  placed(bytes, random, new Uint8Array(random.size(7)).fill(random.pick([0, 255, random.below(256)])));

const repeat: Mutation = (bytes, random) => {
  const part = piece(bytes, random);
  return spliced(bytes, part.byteOffset - bytes.byteOffset, 0, concatBytes(new Array(random.size(6)).fill(part)));
};

const PLAIN: readonly Mutation[] = [
  ...[flipBit, flipBit, flipBit, flipBit, changeByte, changeByte, changeByte, extremeField, extremeField],
  ...[extremeGolomb, extremeGolomb, extremeLeb128, extremeEbml, cutEnd, cutPiece, splice, fill, repeat],
];

function unitsOf(bytes: Uint8Array): Uint8Array[] {
  const units: Uint8Array[] = [];
  let start = -1;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] !== 0 || bytes[at + 1] !== 0 || bytes[at + 2] !== 1) continue;
    if (start >= 0) units.push(bytes.subarray(start, bytes[at - 1] === 0 ? at - 1 : at));
    start = at + 3;
  }
  return start < 0 ? [] : [...units, bytes.subarray(start)];
}

/** Changes one unit of a byte stream or an RPU file inside its emulation prevention, or moves whole units. */
const mutateUnit: Mutation = (bytes, random, other) => {
  const units = unitsOf(bytes);
  const k = random.below(units.length);
  if (random.oneIn(4)) {
    const added = random.pick([...units, ...unitsOf(other)]) ?? other;
    units.splice(k, random.below(2), ...new Array(random.size(5) - random.below(2)).fill(added));
  } else if (units.length > 0) {
    const raw = random.pick(PLAIN)(removeEmulationPrevention(units[k]).slice(), random, other);
    if (!random.oneIn(8)) mendRpu(raw);
    units[k] = addEmulationPrevention(raw);
  }
  return concatBytes(units.flatMap((unit) => [[0, 0, 0, 1], unit]));
};

/** With a wrong CRC, most commands would stop before they use what an RPU holds. */
function mendRpu(raw: Uint8Array): void {
  const start = raw[0] >> 1 === 62 ? 2 : 0;
  if (raw[start] !== RPU_PREFIX || raw.length < start + 6) return;
  raw.set([...bigEndian(BigInt(crc32Mpeg2(raw, start + 1, raw.length - 5)), 4), 0x80], raw.length - 5);
}

function mendSections(stream: Uint8Array): void {
  for (let at = 0; stream[at] === 0x47; at += TS_PACKET_SIZE) {
    const packet = stream.subarray(at, at + TS_PACKET_SIZE);
    const payload = packet[3] & 0x20 ? 5 + packet[4] : 4;
    const start = payload + 1 + packet[payload];
    const end = start + ((packet[start + 1] & 15) << 8 | packet[start + 2]) - 1;
    const isSection = packet[1] & 0x40 && !hasPrefix(packet, [0, 0, 1], payload);
    if (isSection && end > start && end + 4 <= packet.length) {
      packet.set(bigEndian(BigInt(crc32Mpeg2(packet, start, end)), 4), end);
    }
  }
}

/** A copy of `seed` with one to eight mutations. */
export function mutateBytes(seed: Uint8Array, random: Random, other: Uint8Array): Uint8Array {
  const hasUnits = hasPrefix(seed, [0, 0, 0, 1]) && !hasPrefix(seed, "ftyp", 4);
  let bytes: Uint8Array = seed.slice();
  for (let left = random.size(3); left > 0; left--) {
    bytes = (hasUnits && !random.oneIn(5) ? mutateUnit : random.pick(PLAIN))(bytes, random, other);
  }
  if (!random.oneIn(4)) mendSections(bytes);
  return bytes;
}
