// Finds where OBUs end, without reading their fields.
import { MAX_LEB128_BYTES } from "../../av1/syntax/descriptors.ts";
import { isReservedObu } from "../../av1/syntax/obu.ts";

/** An OBU header with its extension and the longest obu_size. */
export const MAX_OBU_HEADER_SIZE: number = 2 + MAX_LEB128_BYTES;

/** A length in leb128(), reused from one read to the next. */
export class Length {
  value = 0;
  /** The index after its last byte. */
  end = 0;

  /** Gives false if it does not end before `limit` and within eight bytes. */
  read(bytes: Uint8Array, at: number, limit: number): boolean {
    const stop = Math.min(limit, at + MAX_LEB128_BYTES);
    this.value = 0;
    for (let scale = 1; at < stop; scale *= 128) {
      const byte = bytes[at++];
      this.value += (byte & 127) * scale;
      this.end = at;
      if (byte < 128) return true;
    }
    return false;
  }
}

export function obuType(firstByte: number): number {
  return firstByte >> 3 & 15;
}

export function hasSizeField(firstByte: number): boolean {
  return (firstByte & 2) !== 0;
}

/** Whether a byte is what an encoder would write as an OBU header. */
export function isUsualObuHeader(firstByte: number): boolean {
  return (firstByte & 0x81) === 0 && !isReservedObu(obuType(firstByte));
}

const obuSize = new Length();

/**
 * The size of the OBU at `at` with its header, or -1 if the header does not end before `limit`. An OBU without a size
 * field takes all of `room`. The result may exceed `room`.
 */
export function obuExtent(bytes: Uint8Array, at: number, limit: number, room: number): number {
  const header = bytes[at] & 4 ? 2 : 1;
  if (at + header > limit) return -1;
  if (!hasSizeField(bytes[at])) return room;
  return obuSize.read(bytes, at + header, limit) ? obuSize.end - at + obuSize.value : -1;
}
