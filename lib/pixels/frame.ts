import type { VideoFormat } from "../media/video_format.ts";
import type { Claims } from "./claims.ts";
import type { FrameSummary } from "./meter/frame_meter.ts";
import type { Signal } from "./meter/signal.ts";

/** Where a picture is in the input. */
export interface Place {
  /** Index in decoding order. */
  index: number;
  offset: number;
}

/** A picture in output order, with its metadata and what was measured of it. */
export interface Frame extends Place {
  /** Its number in output order, from 0. */
  number: number;
  /** Its number in an extracted RPU or HDR10+ file, which also has entries for the pictures that are never output. */
  entry: number;
  /** False if an edit list hides it. */
  shown: boolean;
  /** It is in the time range that was asked for. */
  wanted: boolean;
  format: VideoFormat;
  signal: Signal;
  claims: Claims;
  /** Undefined if it was not decoded, or is damaged. */
  summary: FrameSummary | undefined;
}

/** A part of a film, in seconds from its first shown picture. */
export interface TimeRange {
  /** Where it starts. Default: 0. */
  start?: number;
  /** The first time that is left out. Default: the end. */
  end?: number;
}

/** Allows for times that were rounded, as those of Matroska are. */
const TIME_SLACK = 0.001;

/** Whether a time is before a range (-1), in it (0) or after it (1). */
export function sideOfRange(time: number, { start = 0, end = Infinity }: TimeRange): -1 | 0 | 1 {
  return time < start - TIME_SLACK ? -1 : time < end - TIME_SLACK ? 0 : 1;
}
