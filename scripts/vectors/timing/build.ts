// Builds one stream with the same times in each container: timedFile("matroska", { shownAt: [0, 80, 40] }).
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { hevcTrack } from "../container/track.ts";
import { accessUnits, type StreamSpec } from "../hevc/build.ts";
import { matroskaFile } from "../matroska/build.ts";
import { mp4File } from "../mp4/build.ts";
import { transportStream } from "../mpegts/build.ts";

export type Layout = "mp4" | "fragmented" | "matroska" | "mpegts";
export const LAYOUTS: readonly Layout[] = ["mp4", "fragmented", "matroska", "mpegts"];

/** A stream with a delimiter before each picture, as MPEG-TS needs. Order count 0 is an IDR picture. */
export function inOrder(pocs: number[], sps?: StreamSpec["sps"]): StreamSpec {
  const pictures = pocs.map((poc) => ({ poc, delimiter: 0, type: poc === 0 ? Nal.IDR_N_LP : Nal.TRAIL_R }));
  return { sps, pictures };
}

/** `count` pictures that are output as they are decoded. */
export function plain(count: number, sps?: StreamSpec["sps"]): StreamSpec {
  return inOrder(Array.from({ length: count }, (_, i) => i), sps);
}

/** An SPS patch for a clock of `scale` / `units` ticks a second. */
export function clock(scale: number, units: number = 1): StreamSpec["sps"] {
  return { vui: { vui_time_scale: scale, vui_num_units_in_tick: units } };
}

/** Times from 0 on. Each run has so many pictures, which each last so many milliseconds. */
export function paced(...runs: [count: number, step: number][]): number[] {
  let time = 0;
  return runs.flatMap(([count, step]) => Array.from({ length: count }, () => (time += step) - step));
}

export interface TimedSpec {
  /** The presentation time of each picture in decoding order, in milliseconds. */
  shownAt: number[];
  /** Default: pictures that are output as they are decoded, on a clock of 25 ticks a second. */
  stream?: StreamSpec;
}

export function timedFile(layout: Layout, { shownAt, stream = plain(shownAt.length) }: TimedSpec): Uint8Array {
  if (layout === "matroska") return matroskaFile({ track: hevcTrack(stream), timestamps: shownAt, defaultDuration: 0 });
  const decodedAt = shownAt.toSorted((a, b) => a - b);
  const delay = Math.max(...decodedAt.map((time, i) => time - shownAt[i]));
  if (layout === "mpegts") {
    const times = shownAt.map((time) => 90 * (time + delay));
    return transportStream({ units: accessUnits(stream), times, decodingTimes: decodedAt.map((time) => 90 * time) });
  }
  const steps = decodedAt.slice(1).map((time, i) => time - decodedAt[i]);
  return mp4File({
    track: hevcTrack(stream),
    layout: layout === "mp4" ? "faststart" : layout,
    timescale: 1000,
    durations: [...steps, steps.at(-1) ?? 40],
    compositionOffsets: delay > 0 ? shownAt.map((time, i) => time + delay - decodedAt[i]) : undefined,
  });
}
