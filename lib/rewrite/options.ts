import type { RpuConversion } from "../dovi/edit/transform.ts";

/** Options of every function that reads a video stream. */
export interface VideoOptions {
  /** The MP4 track ID, Matroska track number or MPEG-TS PID to read. Default: the first HEVC or AV1 track. */
  track?: number;
  /** Called now and then with the bytes of the video that were passed so far. */
  onProgress?: (position: number) => void;
  /** Is told, in whole sentences, what was odd about the input and what was done about it. */
  onWarning?: (message: string) => void;
}

/** Options of every function that takes metadata out of a video stream. */
export interface VideoExtractOptions extends VideoOptions {
  /** Read only this many frames, counted in decoding order. */
  limit?: number;
}

/** How an AV1 stream is framed: IVF, the low-overhead format, or Annex B. */
export type Av1Framing = "ivf" | "obu" | "av1-annexb";

/** Options of every function that writes a video stream. HEVC is written as an Annex B byte stream by default. */
export interface VideoRewriteOptions extends VideoOptions {
  /** The framing of AV1 output. Default: that of the input, or `obu` for a track of a container. */
  av1Framing?: Av1Framing;
  /**
   * Write a copy of the input's MP4 or Matroska file in which only the video track has changed, and not an elementary
   * stream. The input must be seekable, and the output a `SeekableSink`: see `randomAccess`. `demuxDovi` and
   * `muxDovi` can't do this.
   */
  keepContainer?: boolean;
  /**
   * The output will take the input's place. What loses part of the picture for good is then refused, and not only warned
   * of: taking the RPUs from profile 5 or converting them, and discarding a layer that makes the film brighter.
   */
  replacesInput?: boolean;
  /** A faster CRC-32 than the library's own, such as `crc32` of `node:zlib`. Matroska from FFmpeg needs two over all of it. */
  crc32?: (bytes: Uint8Array, previous: number) => number;
}

/** Options of every Dolby Vision function that writes a video stream. */
export interface DoviRewriteOptions extends VideoRewriteOptions {
  /** Leave HDR10+ metadata out. */
  dropHdr10Plus?: boolean;
  /** HEVC: `four` writes four-byte start codes, `annex-b` three bytes where four are not required. Default: `four`. */
  startCode?: "four" | "annex-b";
}

/** What a stream held when it was rewritten. */
export interface VideoRewriteResult {
  /** HEVC: coded pictures of the base layer. AV1: temporal units that show a frame. */
  frames: number;
  /** The HDR10+ messages that were left out. */
  hdr10PlusRemoved: number;
  /** The RPUs of the input. */
  rpus: number;
  /** The NAL units of the input's enhancement layer. */
  enhancementUnits: number;
}

/** What was done to put metadata into a stream. */
export interface VideoInjectResult extends VideoRewriteResult {
  /** How many frames the metadata has. With fewer than the video, its last is repeated; with more, the rest is unused. */
  metadataFrames: number;
}

/** What happens to the units of a stream on their way to the output. Everything else is copied. */
export interface StreamEdit extends DoviRewriteOptions {
  conversion?: RpuConversion;
  dropRpus?: boolean;
  /** Keep only the first RPU of a picture. */
  dropExtraRpus?: boolean;
  dropEnhancement?: boolean;
  /** Put a new access unit delimiter before each picture, in place of any that it has. */
  addDelimiters?: boolean;
  dropEndOfSequence?: boolean;
}
