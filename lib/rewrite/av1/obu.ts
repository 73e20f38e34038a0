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

/** Follows the OBUs of a stream, and reads the few bits that say where metadata is and where it belongs. */
export class ObuWatch {
  // What the last OBU was.
  type = 0;
  /** Its extension byte, or -1. */
  extension = -1;
  /** The index of its payload. */
  payload = 0;
  /** It has the header of a frame. */
  frame = false;
  /** That frame has show_frame or show_existing_frame set. */
  shown = false;
  /** The metadata that it carries, from `t35` to the OBU's end. */
  carries: "hdr10plus" | "rpu" | undefined;
  t35 = 0;
  private reducedStillPicture = false;

  next({ bytes, start, end }: Unit): void {
    const type = this.type = end > start ? obuType(bytes[start]) : 0;
    const extended = (bytes[start] & EXTENSION_FLAG) !== 0;
    this.extension = extended ? bytes[start + 1] : -1;
    let at = start + (extended ? 2 : 1);
    if (bytes[start] & HAS_SIZE_FIELD) { while (at < end && bytes[at++] >= 128); }
    this.payload = at;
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

/** A metadata OBU around a T.35 message. `extension` is the extension byte of its layer, or -1. */
export function t35Obu(message: Uint8Array, extension: number, sized: boolean): Uint8Array {
  const first = OBU_METADATA << 3 | (sized ? HAS_SIZE_FIELD : 0);
  const header = extension < 0 ? [first] : [first | EXTENSION_FLAG, extension];
  const size = sized ? encodeLeb128(message.length + 2) : [];
  return concatBytes([[...header, ...size, METADATA_TYPE_ITUT_T35], message, [TRAILING_BYTE]]);
}

/** The OBU with an obu_size, which the low-overhead format requires. */
export function withSizeField(obu: Uint8Array): Uint8Array {
  if (obu[0] & HAS_SIZE_FIELD) return obu;
  const header = obu[0] & EXTENSION_FLAG ? [obu[0] | HAS_SIZE_FIELD, obu[1]] : [obu[0] | HAS_SIZE_FIELD];
  const payload = obu.subarray(header.length);
  return concatBytes([header, encodeLeb128(payload.length), payload]);
}
