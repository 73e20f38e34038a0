// The AV1 streams that the container suites share.
import { INTRA_ONLY_FRAME, KEY_FRAME } from "../../../lib/av1/syntax/frame.ts";
import {
  METADATA_TYPE_HDR_CLL,
  METADATA_TYPE_HDR_MDCV,
  METADATA_TYPE_ITUT_T35,
} from "../../../lib/av1/syntax/metadata.ts";
import { encodeCodedDisplay, encodeContentLight } from "../../../lib/hdr10/syntax/convert.ts";
import { encodeHdr10Plus } from "../../../lib/hdr10plus/syntax/t35.ts";
import { hdrColour, type Metadata, StreamWriter, type TemporalUnit, temporalUnits } from "../av1/build.ts";
import { AV1_P3 } from "../hdr10/build.ts";
import { messageOf } from "../hdr10plus/build.ts";
import { type Av1Carriage, av1Track, type CodedTrack } from "./track.ts";

export const DISPLAY: Metadata = { type: METADATA_TYPE_HDR_MDCV, payload: encodeCodedDisplay(AV1_P3) };
export const LIGHT: Metadata = {
  type: METADATA_TYPE_HDR_CLL,
  payload: encodeContentLight({ maxCll: 1000, maxFall: 400 }),
};
export const HDR10_PLUS: Metadata = { type: METADATA_TYPE_ITUT_T35, payload: encodeHdr10Plus(messageOf()) };

/** One temporal unit in BT.2020 and PQ, with this metadata. */
export function hdrUnits(...metadata: Metadata[]): TemporalUnit[] {
  return temporalUnits({ frames: 1, sequence: hdrColour, metadata: () => metadata });
}

/** A track of a key frame, and then the temporal units that `rest` writes. */
export function afterKeyFrame(rest: (writer: StreamWriter) => TemporalUnit[], carriage?: Av1Carriage): CodedTrack {
  const writer = new StreamWriter();
  return av1Track([[writer.sequenceHeader(), writer.frame({ frame_type: KEY_FRAME })], ...rest(writer)], carriage);
}

/** A key frame and an intra-only frame. */
export const INTRA_ONLY: CodedTrack = afterKeyFrame((writer) => [[writer.frame({ frame_type: INTRA_ONLY_FRAME })]]);
