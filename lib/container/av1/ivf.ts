import { OBU_TEMPORAL_DELIMITER } from "../../av1/syntax/obu.ts";
import { asFloat } from "../../media/numbers.ts";
import type { SampleTimes } from "../../media/sample.ts";
import type { ByteSource } from "../../media/source.ts";
import { MAX_UNIT_SIZE } from "../../media/unit.ts";
import type { Ratio } from "../../media/video_format.ts";
import { InputError } from "../../rule/input_error.ts";
import { RateSurvey } from "../frame_rate.ts";
import { SampleWindow } from "../sample_window.ts";
import type { DemuxRequest } from "../track.ts";
import { hasSizeField, MAX_OBU_HEADER_SIZE, obuExtent, obuType } from "./framing.ts";
import { indexIn, ObuReader } from "./obu_reader.ts";
import { fileTruncated, ivfHeader, obuFraming } from "./rules.ts";
import { startsAnnexBUnit, startsTemporalUnit } from "./sniff.ts";

export const IVF_HEADER_SIZE = 32;
/** A frame's size in 32 bits and its timestamp in 64, both little-endian. */
export const IVF_FRAME_HEADER_SIZE = 12;
/** How many frames at the start decide whether the frame rate is constant. */
const SURVEYED_FRAMES = 128;

const CODEC_NAMES: Readonly<Record<string, string>> = { AV01: "AV1", VP80: "VP8", VP90: "VP9", H264: "H.264" };

interface IvfHeader {
  version: number;
  header_size: number;
  fourcc: string;
  width: number;
  height: number;
  /** A timestamp counts units of `scale / rate` seconds. */
  rate: number;
  scale: number;
  frame_count: number;
}

/** Reads an IVF file. */
export async function demuxIvf(source: ByteSource, request: DemuxRequest): Promise<void> {
  const window = new SampleWindow(source, request);
  if (await window.fetch(0, IVF_HEADER_SIZE) < IVF_HEADER_SIZE) {
    return request.findings.at(0).check(fileTruncated, { message: "The file ends inside the IVF header." });
  }
  const header = readHeader(window);
  request.structs.show("ivf_header", 0, header);
  const fourcc = header.fourcc.toUpperCase();
  if (fourcc !== "AV01") {
    const codecName = `${CODEC_NAMES[fourcc] ?? "another codec"} (${header.fourcc})`;
    return (await request.open({ container: "ivf", codec: undefined, codecName }))?.end();
  }
  for (const [field, wanted] of [["version", 0], ["header_size", IVF_HEADER_SIZE]] as const) {
    if (header[field] === wanted) continue;
    request.findings.at(0).check(ivfHeader, { field, actual: header[field], expected: `${wanted}` });
  }
  const start = Math.max(header.header_size, IVF_HEADER_SIZE);
  const ahead = window.survey();
  await refuseAnnexB(ahead, start);
  const frameRate = await surveyRate(ahead, start, header);
  const sink = await request.open({ container: "ivf", codec: "av1", codecName: "AV1", frameRate });
  if (!sink) return;
  const reader = new ObuReader(window, request, sink);
  await readFrames(reader, start, header);
  reader.end();
}

function readHeader({ bytes, view }: SampleWindow): IvfHeader {
  return {
    version: view.getUint16(4, true),
    header_size: view.getUint16(6, true),
    fourcc: String.fromCharCode(...bytes.subarray(8, 12)).replace(/[^ -~]/g, "?"),
    width: view.getUint16(12, true),
    height: view.getUint16(14, true),
    rate: view.getUint32(16, true),
    scale: view.getUint32(20, true),
    frame_count: view.getUint32(24, true),
  };
}

/** aomenc writes such a file for --annexb=1 without --obu. Reading it as it is would give errors that mislead. */
async function refuseAnnexB(window: SampleWindow, firstFrame: number): Promise<void> {
  const held = await window.fetch(firstFrame, 64);
  const at = firstFrame - window.position;
  const data = at + IVF_FRAME_HEADER_SIZE;
  if (startsTemporalUnit(window.bytes, data, at + held) || !startsAnnexBUnit(window.bytes, data, at + held)) return;
  throw new InputError(
    "The frames of this IVF file are in the format of AV1 Annex B, which is read only as a raw stream.",
  );
}

function timestampAt({ view }: SampleWindow, at: number): number {
  return view.getUint32(at + 4, true) + view.getInt32(at + 8, true) * 2 ** 32;
}

function timesOf(timestamp: number, { rate, scale }: IvfHeader): SampleTimes | undefined {
  if (rate === 0 || scale === 0) return;
  return {
    timescale: rate,
    decode: undefined,
    presentation: timestamp * scale,
    duration: undefined,
    shown: true,
    timeline: 0,
  };
}

/** The header gives only a time base, which may be a millisecond, so the rate comes from the timestamps. */
async function surveyRate(window: SampleWindow, position: number, header: IvfHeader): Promise<Ratio | undefined> {
  const survey = new RateSurvey(header.rate);
  const wanted = IVF_FRAME_HEADER_SIZE + 1;
  let previous: number | undefined;
  for (let n = 0; n < SURVEYED_FRAMES && await window.fetch(position, wanted) === wanted; n++) {
    const at = position - window.position;
    if (obuType(window.bytes[at + IVF_FRAME_HEADER_SIZE]) === OBU_TEMPORAL_DELIMITER) {
      const timestamp = timestampAt(window, at);
      if (previous !== undefined) survey.add((timestamp - previous) * header.scale);
      previous = timestamp;
    }
    position += IVF_FRAME_HEADER_SIZE + window.view.getUint32(at, true);
  }
  return survey.rate();
}

async function readFrames(reader: ObuReader, start: number, header: IvfHeader): Promise<void> {
  const { window } = reader;
  const lookAhead = IVF_FRAME_HEADER_SIZE + MAX_OBU_HEADER_SIZE;
  let layered = false;
  let lastTimestamp = NaN;
  for (let position = asFloat(start); position >= 0;) {
    const fetching = window.holds(position, lookAhead) ? lookAhead : window.fetch(position, lookAhead);
    const held = typeof fetching === "number" ? fetching : await fetching;
    if (held === 0) {
      if (position === start) {
        reader.report(fileTruncated, position, "frame_size", "The file ends before its first frame.");
      }
      return;
    }
    if (held < IVF_FRAME_HEADER_SIZE) {
      reader.endSample();
      return reader.truncated(position, "frame_size", "the header of an IVF frame");
    }
    const at = indexIn(window, position);
    const size = window.view.getUint32(at, true);
    const timestamp = timestampAt(window, at);
    let next = position + IVF_FRAME_HEADER_SIZE;
    const end = next + size;
    let whole = !reader.endsBefore(end) && (size === 0 || held > IVF_FRAME_HEADER_SIZE);
    if (!whole) reader.endSample();
    else if (size > 0) {
      const isDelimiter = obuType(reader.byte(next)) === OBU_TEMPORAL_DELIMITER;
      // Scalable encoders write each layer of a temporal unit as an IVF frame of its own.
      if (isDelimiter || !reader.inSample || !(layered || timestamp === lastTimestamp)) {
        reader.beginSample(next, size, timesOf(timestamp, header));
        layered = false;
        if (!isDelimiter) reader.missingDelimiter(next);
      }
      lastTimestamp = timestamp;
    }
    while (whole && next < end) {
      const wanted = Math.min(end - next, MAX_OBU_HEADER_SIZE) | 0;
      whole = window.holds(next, wanted) || await window.fetch(next, wanted) === wanted;
      if (!whole) break;
      const from = indexIn(window, next);
      const first = window.bytes[from];
      const obuSize = obuExtent(window.bytes, from, from + wanted, end - next);
      if (obuSize < 0 || obuSize > end - next) {
        const message = `An OBU does not end within the ${end - next} bytes that are left of its IVF frame.`;
        reader.damaged(obuFraming, next, "obu_size", message);
        whole = await window.reaches(end);
        break;
      }
      if (!hasSizeField(first)) {
        reader.report(obuFraming, next, "obu_has_size_field", "obu_has_size_field is 0; it must be 1 in an IVF file.");
      }
      layered ||= (first & 4) !== 0;
      const delivered = reader.deliver(next, obuSize, 0);
      whole = delivered === true || await delivered;
      next += obuSize;
    }
    if (!whole) reader.truncated(position, "frame_size", `an IVF frame of ${size} bytes`);
    position = whole ? end : await findFrame(window, position);
    if (window.checkpointDue(position) && await window.checkpoint(position)) return;
  }
}

/** The next frame after the one at `position`, whose size can't be right; or -1. */
async function findFrame(window: SampleWindow, position: number): Promise<number> {
  // The search starts a frame header early, so that the header of any match is in the window.
  const found = await window.find("\x12\0", position + 1, (at) => {
    const header = at - IVF_FRAME_HEADER_SIZE;
    if (header < 0 || window.position + header <= position) return false;
    const size = window.view.getUint32(header, true);
    return size > 2 && size <= MAX_UNIT_SIZE && startsTemporalUnit(window.bytes, at, window.length);
  });
  return found < 0 ? -1 : found - IVF_FRAME_HEADER_SIZE;
}
