import { OBU_TEMPORAL_DELIMITER } from "../../av1/syntax/obu.ts";
import type { ByteSource } from "../../media/source.ts";
import { SampleWindow } from "../sample_window.ts";
import type { DemuxRequest } from "../track.ts";
import { hasSizeField, MAX_OBU_HEADER_SIZE, obuExtent, obuType } from "./framing.ts";
import { indexIn, ObuReader } from "./obu_reader.ts";
import { obuFraming } from "./rules.ts";
import { startsTemporalUnit } from "./sniff.ts";

/** Reads the low-overhead format of section 5.2. */
export async function demuxObu(source: ByteSource, request: DemuxRequest): Promise<void> {
  const sink = await request.open({ container: "obu", codec: "av1", codecName: "AV1" });
  if (!sink) return;
  const window = new SampleWindow(source, request);
  const reader = new ObuReader(window, request, sink);
  for (let position = 0; position >= 0;) {
    const held = window.holds(position, MAX_OBU_HEADER_SIZE)
      ? MAX_OBU_HEADER_SIZE
      : await window.fetch(position, MAX_OBU_HEADER_SIZE);
    if (held === 0) break;
    const at = indexIn(window, position);
    const first = window.bytes[at];
    const size = hasSizeField(first) ? obuExtent(window.bytes, at, at + held, 0) : -1;
    if (size < 0) {
      reportHeader(reader, position, first, held);
    } else {
      const isDelimiter = obuType(first) === OBU_TEMPORAL_DELIMITER;
      if (isDelimiter || !reader.inSample) reader.beginSample(position, 0);
      if (!isDelimiter && position === 0) reader.missingDelimiter(position);
      const whole = reader.deliver(position, size, 0);
      if (whole === true || await whole) {
        position += size;
        if (window.checkpointDue(position) && await window.checkpoint(position)) break;
        continue;
      }
      reader.truncated(position, "obu_size", `an OBU of ${size} bytes`);
    }
    position = await window.find("\x12\0", position + 1, (at) => startsTemporalUnit(window.bytes, at, window.length));
  }
  reader.end();
}

function reportHeader(reader: ObuReader, position: number, firstByte: number, held: number): void {
  if (!hasSizeField(firstByte)) {
    const message = "obu_has_size_field is 0; it must be 1 in the low-overhead format.";
    reader.damaged(obuFraming, position, "obu_has_size_field", message);
  } else if (held < MAX_OBU_HEADER_SIZE) {
    reader.truncated(position, "obu_size", "an OBU header");
  } else {
    reader.damaged(obuFraming, position, "obu_size", "obu_size does not end within 8 bytes.");
  }
}
