import type { ByteSource } from "../media/source.ts";
import type { StructReader } from "../media/struct_reader.ts";
import type { Codec, Unit } from "../media/unit.ts";
import type { Ratio } from "../media/video_format.ts";
import type { Findings } from "../rule/findings.ts";
import { InputError, OtherMediaError } from "../rule/input_error.ts";
import type { EditList, Sample, SampleEntry } from "../media/sample.ts";

/** The file formats that hold coded video. */
export type ContainerFormat = "hevc" | "obu" | "av1-annexb" | "ivf" | "mp4" | "matroska" | "mpegts";

/** A video track, or the one stream of a raw file. */
export interface Track {
  container: ContainerFormat;
  /** MP4 track ID, Matroska track number or MPEG-TS PID. Raw files have none. */
  id?: number;
  /** Undefined for a codec that is not checked. */
  codec: Codec | undefined;
  /** The codec in words, for a track that is skipped: "H.264 (avc1)". */
  codecName: string;
  /** The container's frame rate, where it states a constant one. */
  frameRate?: Ratio;
  /** MP4: its handler is not that of video, as for the alpha or depth of an iPhone clip. Such tracks are offered last. */
  auxiliary?: boolean;
  /** MP4: every sample entry of its codec, also those that no sample has used yet. */
  entries?: readonly SampleEntry[];
  /** MP4: its edit list, if it has one. */
  editList?: EditList;
}

/** Says why none of a file's video tracks can be used. `wanted` is the id that was asked for. */
export function noTrackError(tracks: readonly Track[], wanted: number | undefined): InputError {
  if (tracks.length === 0) return new OtherMediaError("The file has no video track.");
  const names = tracks.map(({ id, codecName }) => id === undefined ? codecName : `track ${id} is ${codecName}`).join(
    ", ",
  );
  return wanted === undefined
    ? new OtherMediaError(`The file has no HEVC or AV1 track: ${names}.`)
    : new InputError(`The file has no HEVC or AV1 track with the id ${wanted}: ${names}.`);
}

/** Receives the units of one track in decoding order. All calls are synchronous, and all arguments are reused. */
export interface TrackSink {
  /** A sample entry comes into force. Its own units follow, marked `outOfBand`. */
  configure?(entry: SampleEntry): void;
  /** A sample starts. Raw HEVC and MPEG-TS have no samples. */
  beginSample?(sample: Sample): void;
  unit(unit: Unit): void;
  endSample?(): void;
  /** The track has a sample that can't be delivered: it is scrambled, in another file, or packed in an unknown way. */
  missSample?(): void;
  /** The track has no sample at all, though the file is sound and no init segment. */
  empty?(): void;
  /** The track has no more units. */
  end(): void;
}

/** What a demuxer is asked to do. */
export interface DemuxRequest {
  /** Offered each video track before any of its units. Returns nothing to skip the track. */
  open(track: Track): Promise<TrackSink | undefined> | TrackSink | undefined;
  /** Takes the faults of the container itself. */
  findings: Findings;
  structs: StructReader;
  /** Deliver every unit whole. Otherwise picture data past `UNIT_HEAD_SIZE` may be left out. */
  wholeUnits: boolean;
  /** `Track.frameRate` is not used, so a demuxer need not read ahead to find it. */
  ignoresFrameRate?: boolean;
  /**
   * Awaited after each chunk of input, with the bytes passed so far. Returning true stops the demuxer early.
   * The demuxer of raw HEVC leaves the bytes of its units as they are until then.
   */
  checkpoint?(position: number): Promise<boolean | void> | boolean | void;
}

/** Reads a file to its end, and ends every sink that it opened. Throws an InputError only if it can't be read at all. */
export type Demuxer = (source: ByteSource, request: DemuxRequest) => Promise<void>;
