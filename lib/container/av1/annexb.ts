import { MAX_LEB128_BYTES } from "../../av1/syntax/descriptors.ts";
import { isFramePart, OBU_FRAME, OBU_FRAME_HEADER, OBU_TEMPORAL_DELIMITER } from "../../av1/syntax/obu.ts";
import type { ByteSource } from "../../media/source.ts";
import { SampleWindow } from "../sample_window.ts";
import type { DemuxRequest } from "../track.ts";
import { Length, MAX_OBU_HEADER_SIZE, obuExtent, obuType } from "./framing.ts";
import { indexIn, ObuReader } from "./obu_reader.ts";
import { annexBFrameUnit, annexBSize, temporalDelimiterFirst } from "./rules.ts";
import { startsAnnexBUnit } from "./sniff.ts";

/** The three lengths, from the outermost in. */
const LENGTHS = ["temporal_unit_size", "frame_unit_size", "obu_length"];
const TEMPORAL_UNIT = 0;
const FRAME_UNIT = 1;
const OBU = 2;
const LOOK_AHEAD = MAX_LEB128_BYTES + MAX_OBU_HEADER_SIZE;

/** Reads the length-delimited format of Annex B. */
export async function demuxAv1AnnexB(source: ByteSource, request: DemuxRequest): Promise<void> {
  const sink = await request.open({ container: "av1-annexb", codec: "av1", codecName: "AV1" });
  if (!sink) return;
  const reader = new ObuReader(new SampleWindow(source, request), request, sink);
  await new AnnexBReader(reader).read();
  reader.end();
}

class AnnexBReader {
  private readonly reader: ObuReader;
  private readonly length = new Length();
  private temporalUnitEnd = 0;
  private frameUnitEnd = 0;
  private firstInTemporalUnit = false;
  private frameUnitHasFrame = false;
  /** The header byte of this stream's temporal delimiters, to search for after damage. */
  private delimiter = OBU_TEMPORAL_DELIMITER << 3;

  constructor(reader: ObuReader) {
    this.reader = reader;
  }

  async read(): Promise<void> {
    const { reader, length } = this;
    const { window } = reader;
    for (let position = 0; position >= 0;) {
      const depth = position < this.frameUnitEnd ? OBU : position < this.temporalUnitEnd ? FRAME_UNIT : TEMPORAL_UNIT;
      if (depth === TEMPORAL_UNIT) reader.endSample();
      const held = window.holds(position, LOOK_AHEAD) ? LOOK_AHEAD : await window.fetch(position, LOOK_AHEAD);
      if (held === 0 && depth === TEMPORAL_UNIT) return;
      const start = this.enter(position, depth, held);
      if (start < 0) {
        position = await this.findTemporalUnit(position + 1);
      } else if (depth === OBU) {
        const whole = reader.deliver(start, length.value, start - position);
        if (whole !== true && !await whole) return reader.truncated(position, "obu_length", "an OBU");
        position = start + length.value;
      } else {
        position = start;
      }
      if (window.checkpointDue(position) && await window.checkpoint(position)) return;
    }
  }

  /** Reads the length at `position`, and gives where what it measures starts; or reports why not, and gives -1. */
  private enter(position: number, depth: number, held: number): number {
    const { reader, length } = this;
    const field = LENGTHS[depth];
    const at = indexIn(reader.window, position);
    const known = length.read(reader.window.bytes, at, at + held);
    const start = position + length.end - at;
    const end = start + length.value;
    const outerEnd = depth === OBU ? this.frameUnitEnd : depth === FRAME_UNIT ? this.temporalUnitEnd : Infinity;
    if (known && end > outerEnd) {
      const message = `${field} is ${length.value}; it must be at most the ${
        Math.max(0, outerEnd - start)
      } bytes that are left of ${LENGTHS[depth - 1]}.`;
      reader.damaged(annexBSize, position, field, message);
    } else if (held < LOOK_AHEAD && (!known || (depth === OBU && end > position + held))) {
      reader.truncated(position, field, "a temporal unit");
    } else if (!known) {
      reader.damaged(annexBSize, position, field, `${field} does not end within 8 bytes.`);
    } else if (depth === TEMPORAL_UNIT) {
      if (length.value === 0) return this.empty(position, field);
      reader.beginSample(start, length.value);
      this.temporalUnitEnd = end;
      this.firstInTemporalUnit = true;
      return start;
    } else if (depth === FRAME_UNIT) {
      this.frameUnitEnd = end;
      this.frameUnitHasFrame = false;
      return start;
    } else {
      return length.value === 0 ? this.empty(position, field) : this.enterObu(start, length.value);
    }
    return -1;
  }

  private empty(position: number, field: string): number {
    this.reader.damaged(annexBSize, position, field, `${field} is 0, which leaves no room for an OBU.`);
    return -1;
  }

  private enterObu(start: number, size: number): number {
    const { reader } = this;
    const { bytes } = reader.window;
    const at = indexIn(reader.window, start);
    if (obuExtent(bytes, at, at + Math.min(size, MAX_OBU_HEADER_SIZE), size) !== size) {
      reader.damaged(annexBSize, start, "obu_size", `The OBU's own header and size disagree with obu_length, ${size}.`);
      return -1;
    }
    const type = obuType(bytes[at]);
    if (type === OBU_TEMPORAL_DELIMITER) {
      this.delimiter = bytes[at];
      if (!this.firstInTemporalUnit) {
        reader.report(temporalDelimiterFirst, start, "obu_type", "A temporal delimiter lies inside a temporal unit.");
      }
    } else if (this.firstInTemporalUnit) {
      reader.missingDelimiter(start);
    }
    this.firstInTemporalUnit = false;
    if (!isFramePart(type)) return start;
    const startsFrame = type === OBU_FRAME || type === OBU_FRAME_HEADER;
    if (startsFrame === this.frameUnitHasFrame) {
      const message = startsFrame
        ? "A frame unit holds the headers of two frames."
        : "A part of a frame lies in another frame unit than its header.";
      reader.report(annexBFrameUnit, start, "frame_unit_size", message);
    }
    this.frameUnitHasFrame = true;
    return start;
  }

  /** The first temporal unit from `from` on, found by its delimiter and the three lengths before that; or -1. */
  private async findTemporalUnit(from: number): Promise<number> {
    const { window } = this.reader;
    this.temporalUnitEnd = this.frameUnitEnd = 0;
    let start = -1;
    const found = await window.find(String.fromCharCode(this.delimiter), from, (at) => {
      // The last byte of obu_length is small, whether or not it is padded.
      if (window.bytes[at - 1] > MAX_OBU_HEADER_SIZE) return false;
      const earliest = Math.max(0, from - window.position, at - LENGTHS.length * MAX_LEB128_BYTES);
      for (start = at - LENGTHS.length; start >= earliest; start--) {
        if (startsAnnexBUnit(window.bytes, start, window.length)) return true;
      }
      return false;
    });
    return found < 0 ? -1 : window.position + start;
  }
}
