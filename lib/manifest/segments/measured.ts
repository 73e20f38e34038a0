// What was found in a rendition, for the checks to compare with what its manifest says.
import type { ContainerFormat } from "../../container/track.ts";
import type { Colour, VideoFormat } from "../../media/video_format.ts";
import type { Finding, FindingLocation, NotChecked } from "../../rule/findings.ts";
import type { StreamReport } from "../../validate/report.ts";
import type { Rendition } from "../model.ts";

/** The type of stream access point of a segment that can't be decoded from its start. */
export const NO_ACCESS = 7;

/** The video of one segment. Times are in seconds, and NaN where the container has none. */
export class SegmentVideo {
  /** How many pictures or samples have a time. */
  timed = 0;
  /** Its first picture: the index in the rendition, and the offset in its file. -1 until there is one. */
  picture = -1;
  byte = -1;
  /** The type of stream access point: 1, 2 with leading pictures, 3 if those need the segment before; 0 if unknown. */
  access = 0;
  /** HEVC: the type of its first picture. */
  nalType = -1;
  /** It starts with a key picture, but a transport stream doesn't repeat the parameter sets there. */
  lacksParameterSets = false;
  /** The decoding time of its first and its last sample. */
  decode = NaN;
  lastDecode = NaN;
  /** The presentation times: of the first sample in decoding order, the lowest and the highest. */
  first = NaN;
  earliest = Infinity;
  latest = -Infinity;
  /** The sum of the samples' own durations, where the container has them. */
  span = 0;
  /** What an edit list takes from the presentation times. */
  shift = 0;

  constructor(readonly container: ContainerFormat) {}
}

/** One HEVC or AV1 track, over one stretch of segments. */
export interface Video {
  stream: StreamReport;
  container: ContainerFormat;
  /** Each format that its pictures have. */
  formats: VideoFormat[];
  containerColour?: Partial<Colour>;
  /** The compatibility brand that the container's Dolby Vision record stands for. */
  recordBrand?: string;
  /** Its pictures were read, and no metadata was hidden, so what it doesn't show it doesn't have. */
  complete: boolean;
}

export interface Measured {
  rendition: Rendition;
  /** The size of each segment; NaN where it is not known. */
  sizes: Float64Array;
  segments: (SegmentVideo | undefined)[];
  /** The different kinds of video in it. */
  videos: Video[];
  /** Some of it is media without HEVC or AV1, and some of it could not be read. */
  hasOtherMedia: boolean;
  hasUnread: boolean;
  /** The offsets at which intra pictures start and end in each file, if an I-frame playlist may refer to them. */
  intraPictures?: Map<string, number[]>;
  /** What the checks of the video itself found, over all of it. */
  streams: StreamReport[];
  findings: Finding[];
  notChecked: NotChecked[];
  /** The name in reports of the file that holds a segment. */
  nameOf(index: number): string;
}

/** The line of the manifest that names a segment. */
export function lineOf({ rendition: { at, segments } }: Measured, index: number): FindingLocation {
  return { source: at.source, line: segments[index].line };
}

/** Where the first picture of a segment is. */
export function startOf(measured: Measured, index: number): FindingLocation {
  const { picture, byte } = measured.segments[index]!;
  return picture < 0 ? lineOf(measured, index) : { source: measured.nameOf(index), byte, picture };
}

/** How long one picture of a segment lasts, on average; NaN if that can't be told. */
export function frameOf({ timed, span, latest, earliest }: SegmentVideo): number {
  return span > 0 ? span / timed : timed > 1 ? (latest - earliest) / (timed - 1) : NaN;
}

export type Measurements = ReadonlyMap<Rendition, Measured>;
