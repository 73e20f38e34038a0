// The fixes of the AV1 rules, and the point at which a sequence header is changed.
import { concatBytes } from "../bits/bytes.ts";
import { BitstreamError, type Coder } from "../bits/coder.ts";
import { BitReader } from "../bits/reader.ts";
import { withTrailingBits } from "../bits/trailing_bits.ts";
import { CONTENT_LIGHT_SIZE } from "../hdr10/syntax/content_light.ts";
import { MASTERING_DISPLAY_SIZE } from "../hdr10/syntax/mastering_display.ts";
import { moveIntoPlace, UNIT } from "../media/fix_points.ts";
import { type Fix, FixPoint, safeFix, unsafeFix } from "../rule/fix.ts";
import { leb128 } from "./syntax/descriptors.ts";
import * as metadata from "./syntax/metadata.ts";
import { OBU_METADATA, OBU_PADDING, OBU_SEQUENCE_HEADER, ObuHeader, obuHeader, obuName, obuOf } from "./syntax/obu.ts";
import { SequenceHeader, sequenceHeader } from "./syntax/sequence_header.ts";

export const SEQUENCE_HEADER: FixPoint<SequenceHeader> = new FixPoint();

/** An OBU's header and payload. Throws a BitstreamError if the header is cut short. */
export function splitObu(obu: Uint8Array): { header: ObuHeader; payload: Uint8Array } {
  const [io, header] = [new BitReader(obu), new ObuHeader()];
  obuHeader(io, header);
  return { header, payload: obu.subarray(io.position >> 3) };
}

/** An OBU with the same header and another payload. */
export function withPayload(header: ObuHeader, payload: ArrayLike<number>): Uint8Array {
  return obuOf(header.obu_type, payload, { ...header, obu_size: payload.length });
}

export const endWithTrailingBits: Fix = safeFix("writes the trailing bits, except those of a frame", () => [
  UNIT.step((unit, log) => {
    try {
      const { header, payload } = splitObu(unit.bytes);
      const io = new BitReader(payload);
      if (unit.type === OBU_SEQUENCE_HEADER) sequenceHeader(io, new SequenceHeader());
      else if (unit.type === OBU_METADATA) {
        if (!passMetadata(io, payload)) return;
      } else if (payload.length === 0 || (unit.type === OBU_PADDING && payload.some(Boolean))) return;
      // Only metadata can be longer than the syntax that is known.
      const mayLose = unit.type === OBU_METADATA ? undefined : Infinity;
      const ended = withTrailingBits(concatBytes([payload, [0]]), io.position, obuName(unit.type), log, mayLose);
      if (ended) unit.bytes = withPayload(header, ended);
    } catch (error) {
      if (!(error instanceof BitstreamError)) throw error;
    }
  }),
]);

/** Reads a metadata payload to its end. Gives false if its syntax is not known and it has a last 1 bit. */
function passMetadata(io: BitReader & Coder, payload: Uint8Array): boolean {
  const type = leb128(io, "metadata_type", 0);
  if (type === metadata.METADATA_TYPE_HDR_CLL) io.bytes("metadata_hdr_cll", CONTENT_LIGHT_SIZE);
  else if (type === metadata.METADATA_TYPE_HDR_MDCV) io.bytes("metadata_hdr_mdcv", MASTERING_DISPLAY_SIZE);
  else if (type === metadata.METADATA_TYPE_SCALABILITY) metadata.metadataScalability(io, new metadata.Scalability());
  else if (type === metadata.METADATA_TYPE_TIMECODE) metadata.metadataTimecode(io, new metadata.Timecode());
  else {
    const isEnded = type === metadata.METADATA_TYPE_ITUT_T35
      ? metadata.trailingByteAt(payload, io.position >> 3, payload.length) >= 0
      : io.lastOneBit() >= io.position;
    io.position = 8 * payload.length;
    return !isEnded;
  }
  return true;
}

export const declareHighProfile: Fix = safeFix("declares the High profile", () => [
  SEQUENCE_HEADER.step((sequence) => {
    const { subsampling_x, BitDepth } = sequence.color_config;
    if (!subsampling_x && BitDepth < 12) sequence.seq_profile = 1;
  }),
]);

export const placeHdr10Plus: Fix = unsafeFix(
  "moves it before the shown frame of its temporal unit",
  () => [moveIntoPlace("hdr10plus", "place of the HDR10+ OBU", "before the shown frame")],
);
