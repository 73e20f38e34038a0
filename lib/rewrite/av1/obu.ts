import { encodeLeb128 } from "../../av1/syntax/descriptors.ts";
import { METADATA_TYPE_ITUT_T35, TRAILING_BYTE } from "../../av1/syntax/metadata.ts";
import { OBU_FRAME, OBU_FRAME_HEADER, OBU_METADATA, OBU_SEQUENCE_HEADER } from "../../av1/syntax/obu.ts";
import { concatBytes } from "../../bits/bytes.ts";
import { obuType } from "../../container/av1/framing.ts";
import { isDoviT35 } from "../../dovi/syntax/t35.ts";
import { isHdr10PlusT35 } from "../../hdr10plus/syntax/t35.ts";
import type { Unit } from "../../media/unit.ts";

const EXTENSION_FLAG = 4;
const HAS_SIZE_FIELD = 2;

/** The bytes of a unit, as it is read or while its frame waits. */
export type UnitBytes = Pick<Unit, "bytes" | "start" | "end">;

/** Follows the OBUs of a stream, and reads the few bits that say where metadata is and where it belongs. */
export class ObuWatch {
  // What the last OBU was.
  type = 0;
  /** Its extension byte, or -1. */
  extension = -1;
  /** It has the header of a frame. */
  frame = false;
  /** That frame has show_frame or show_existing_frame set. */
  shown = false;
  /** The metadata that it carries, from `t35` to the OBU's end. */
  carries: "hdr10plus" | "rpu" | undefined;
  t35 = 0;
  private reducedStillPicture = false;

  next({ bytes, start, end }: UnitBytes): void {
    const type = this.type = end > start ? obuType(bytes[start]) : 0;
    this.extension = extensionOf(bytes, start);
    let at = payloadStart(bytes, start, end);
    this.frame = this.shown = false;
    this.carries = undefined;
    if (at >= end) return;
    if (type === OBU_SEQUENCE_HEADER) this.reducedStillPicture = (bytes[at] & 0x08) !== 0;
    else if (type === OBU_FRAME || type === OBU_FRAME_HEADER) {
      this.frame = true;
      // A frame header starts with show_existing_frame, frame_type (two bits) and show_frame.
      this.shown = this.reducedStillPicture || (bytes[at] & 0x90) !== 0;
    } else if (type === OBU_METADATA && (bytes[at] & 0x7f) === METADATA_TYPE_ITUT_T35) {
      while (at < end && bytes[at++] >= 128);
      this.t35 = at;
      this.carries = isHdr10PlusT35(bytes, at, end) ? "hdr10plus" : isDoviT35(bytes, at, end) ? "rpu" : undefined;
    }
  }
}

/** The extension byte of the OBU at `start`, or -1. */
export function extensionOf(bytes: Uint8Array, start: number): number {
  return bytes[start] & EXTENSION_FLAG ? bytes[start + 1] : -1;
}

/** The index after the header and the obu_size of the OBU at `start`. */
export function payloadStart(bytes: Uint8Array, start: number, end: number): number {
  let at = start + (bytes[start] & EXTENSION_FLAG ? 2 : 1);
  if (bytes[start] & HAS_SIZE_FIELD) { while (at < end && bytes[at++] >= 128); }
  return at;
}

/** A metadata OBU around a T.35 message. `extension` is the extension byte of its layer, or -1. */
export function t35Obu(message: Uint8Array, extension: number): Uint8Array {
  const first = OBU_METADATA << 3 | HAS_SIZE_FIELD;
  const header = extension < 0 ? [first] : [first | EXTENSION_FLAG, extension];
  return concatBytes([[...header, ...encodeLeb128(message.length + 2), METADATA_TYPE_ITUT_T35], message, [
    TRAILING_BYTE,
  ]]);
}

/** The OBU without an obu_size, which Annex B has no need for. */
export function withoutSizeField(obu: Uint8Array): Uint8Array {
  const first = obu[0] & ~HAS_SIZE_FIELD;
  return concatBytes([
    first & EXTENSION_FLAG ? [first, obu[1]] : [first],
    obu.subarray(payloadStart(obu, 0, obu.length)),
  ]);
}

/** The OBU with an obu_size, which the low-overhead format requires. */
export function withSizeField(obu: Uint8Array): Uint8Array {
  if (obu[0] & HAS_SIZE_FIELD) return obu;
  const header = obu[0] & EXTENSION_FLAG ? [obu[0] | HAS_SIZE_FIELD, obu[1]] : [obu[0] | HAS_SIZE_FIELD];
  const payload = obu.subarray(header.length);
  return concatBytes([header, encodeLeb128(payload.length), payload]);
}
