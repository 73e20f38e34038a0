import type { Series } from "../media/series.ts";

/** What a manifest says of a rendition, or what was measured. A value that is not known is absent. */
export interface LadderValues {
  /** The codec strings. Only those of HEVC and AV1 are measured. */
  codecs?: string;
  /** As in SUPPLEMENTAL-CODECS: "dvh1.08.01/db1p". */
  supplementalCodecs?: string;
  /** "1920x1080": the display size in HLS, and the coded size in DASH. */
  size?: string;
  /** The highest frame rate in HLS, and the mean one in DASH. */
  frameRate?: number;
  /** "SDR", "HLG" or "PQ". */
  range?: string;
  /** In bit/s. HLS: the peak segment rate, with audio and subtitles. DASH: the least rate that plays without a stall. */
  bandwidth?: number;
  /** The mean rate, in bit/s. */
  averageBandwidth?: number;
}

/** One line of a package's ladder: a variant stream, a further rendition or a Representation. */
export interface Rung {
  /** The URI of its playlist, or its @id. Streams and findings have it as `rendition`. */
  name: string;
  /** What it holds. "other" is a variant stream that is not known to have video. */
  kind: "video" | "i-frames" | "enhancement" | "audio" | "text" | "images" | "other";
  /** The manifest and the line that define it. */
  at: { source: string; line: number };
  /** It may still grow. */
  live: boolean;
  /** How many segments the manifest lists. */
  segments: number;
  /** Their length in seconds. */
  duration: number;
  /** What the manifest says. */
  declared: LadderValues;
  /** What was found. */
  measured: LadderValues;
  /** With the `series` option: the bit rate of its own segments. Its steps count segments, not pictures. */
  segmentRates?: Series;
}
