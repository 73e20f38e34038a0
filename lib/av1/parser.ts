import { BitstreamError } from "../bits/coder.ts";
import { BitReader } from "../bits/reader.ts";
import type { Unit } from "../media/unit.ts";
import { leb128 } from "./syntax/descriptors.ts";
import { FrameHeader, isShown } from "./syntax/frame.ts";
import { uncompressedHeader } from "./syntax/frame_header.ts";
import { OBU_FRAME, OBU_FRAME_HEADER, OBU_METADATA, OBU_SEQUENCE_HEADER, ObuHeader, obuHeader } from "./syntax/obu.ts";
import { References } from "./syntax/references.ts";
import { SequenceHeader, sequenceHeader } from "./syntax/sequence_header.ts";

/** Reads the headers of a stream's OBUs in order, of all layers, and judges nothing. Its members describe the last OBU. */
export class Av1Parser {
  readonly obu: ObuHeader = new ObuHeader();
  /** The latest sequence header. */
  sequence: SequenceHeader | undefined;
  /** The frame that the OBU starts, if it starts one and a sequence header came before. */
  frame: FrameHeader | undefined;
  /** The OBU starts a frame that is shown, at once or by show_existing_frame. */
  startsShownFrame = false;
  /** The metadata_type of a metadata OBU; otherwise -1. */
  metadataType = -1;
  /** Where the payload starts in `unit.bytes`: after obu_size, or after metadata_type. */
  payloadStart = 0;
  /** Why the OBU could not be read to the end of its header. What was read before that stands. */
  error: BitstreamError | undefined;
  private readonly references = new References();
  private readonly io = new BitReader();

  parse(unit: Pick<Unit, "bytes" | "start" | "end">): this {
    const { obu } = this;
    const io = this.io.reset(unit.bytes, unit.start, unit.end);
    this.frame = this.error = undefined;
    this.metadataType = -1;
    this.payloadStart = unit.end;
    try {
      obuHeader(io, obu);
      if (obu.obu_type === OBU_METADATA) this.metadataType = leb128(io, "metadata_type", 0);
      this.payloadStart = unit.start + (io.position >> 3);
      if (obu.obu_type === OBU_SEQUENCE_HEADER) {
        const sequence = new SequenceHeader();
        sequenceHeader(io, sequence);
        this.sequence = sequence;
      } else if (this.sequence && (obu.obu_type === OBU_FRAME || obu.obu_type === OBU_FRAME_HEADER)) {
        uncompressedHeader(io, this.frame = new FrameHeader(), this.sequence, this.references, obu);
        this.references.update(this.frame);
      }
    } catch (error) {
      if (!(error instanceof BitstreamError)) throw error;
      this.error = error;
    }
    this.startsShownFrame = this.frame !== undefined && isShown(this.frame);
    return this;
  }
}
