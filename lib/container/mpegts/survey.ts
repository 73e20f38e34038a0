import { type ByteSource, readFully } from "../../media/source.ts";
import { StructReader } from "../../media/struct_reader.ts";
import { Findings } from "../../rule/findings.ts";
import { RateSurvey } from "../frame_rate.ts";
import {
  CLOCK_RANGE,
  CLOCK_RATE,
  decodingTime,
  findSync,
  isPesHeader,
  isScrambled,
  PACKET_SIZE,
  payloadStart,
  pidOf,
  startsUnit,
  SYNC_BYTE,
} from "./packet.ts";
import { Programs, type VideoStream } from "./programs.ts";

/** How much of a stream's start is looked at. The tables repeat several times a second. */
export const SURVEY_SIZE: number = 4 << 20;
/** A file is also sampled at this many later places. */
const PROBES = 8;
const PROBE_SIZE = 1 << 20;

/** What is known of a transport stream before it is read. */
export interface Survey {
  /** The video streams that the first tables list, so that packets before the tables are not lost. */
  streams: VideoStream[];
  /** The time from each PES packet to the next, by PID. */
  rates: Map<number, RateSurvey>;
}

/** Looks at `head`, which is the start of `source`, and at a few later places where the source can seek. */
export async function surveyStream(
  source: ByteSource,
  head: Uint8Array,
  firstSync: number,
  stride: number,
): Promise<Survey> {
  // The pass that follows reports and shows all that is met here.
  const programs = new Programs({ findings: new Findings(), structs: new StructReader() });
  const streams = new Map<number, VideoStream>();
  const rates = new Map<number, RateSurvey>();
  const scan = (bytes: Uint8Array, from: number): void => {
    const times = new Map<number, number | undefined>();
    for (let at = from; at + PACKET_SIZE <= bytes.length; at += stride) {
      if (bytes[at] !== SYNC_BYTE) at = findSync(bytes, at, bytes.length, stride);
      const pid = pidOf(bytes, at);
      if (programs.wanted[pid] && bytes === head && at + PACKET_SIZE <= bytes.length) {
        programs.packet(bytes, at, at);
        for (const [pid, stream] of programs.news) if (!streams.has(pid)) streams.set(pid, stream);
        programs.news.clear();
      } else if (startsUnit(bytes, at) && !isScrambled(bytes, at) && isPesHeader(bytes, payloadStart(bytes, at))) {
        const [before, time] = [times.get(pid), decodingTime(bytes, payloadStart(bytes, at), at + PACKET_SIZE)];
        if (time === undefined) continue;
        times.set(pid, time);
        if (!rates.has(pid)) rates.set(pid, new RateSurvey(CLOCK_RATE));
        if (before !== undefined) rates.get(pid)!.add((time - before + CLOCK_RANGE) % CLOCK_RANGE);
      }
    }
  };
  scan(head, firstSync);
  const rest = source.seekable ? (source.size ?? 0) - head.length : 0;
  const probe = new Uint8Array(Math.max(0, Math.min(rest, PROBE_SIZE)));
  for (let from = 0; from < rest; from += Math.max(PROBE_SIZE, Math.ceil(rest / PROBES))) {
    const bytes = probe.subarray(0, await readFully(source, probe, head.length + from));
    for (const survey of rates.values()) survey.gap();
    scan(bytes, findSync(bytes, 0, bytes.length, stride));
  }
  return { streams: [...streams.values()], rates };
}
