import { BitReader } from "./reader.ts";

/** More bits than this after a structure may be fields that were misread, and so are kept. */
const MAX_STRAY_BITS = 8;

/** Is told what became of the trailing bits. */
interface TrailingLog {
  changed(field: string, from: string, to: string): void;
  decline(why: string): void;
}

/**
 * A copy of `payload` with a 1 bit and zeros after its first `bits` bits. Undefined if it has them already, or if more
 * than `maxStrayBits` would be lost.
 */
export function withTrailingBits(
  payload: Uint8Array,
  bits: number,
  name: string,
  log: TrailingLog,
  maxStrayBits: number = MAX_STRAY_BITS,
): Uint8Array | undefined {
  const stray = new BitReader(payload).lastOneBit() - bits;
  if (stray === 0) return undefined;
  if (stray > maxStrayBits) {
    return void log.decline("Data of unknown meaning follows the last field, and it would be lost.");
  }
  const ended = new Uint8Array((bits >> 3) + 1);
  ended.set(payload.subarray(0, ended.length));
  const stopBit = 0x80 >> (bits & 7);
  ended[bits >> 3] = ended[bits >> 3] & -stopBit | stopBit;
  log.changed(`trailing bits of ${name}`, stray < 0 ? "none" : "after stray bits", "after the last field");
  return ended;
}
