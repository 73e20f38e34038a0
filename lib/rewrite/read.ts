// The one way in: every function of this folder reads its video through `readVideo`.
import { loadDemuxer } from "../container/demux.ts";
import { DETECT_SIZE, detectFormat, type InputFormat } from "../container/detect.ts";
import { type ContainerFormat, noTrackError, type Track, type TrackSink } from "../container/track.ts";
import { type ByteSource, type Input, peek, toSource } from "../media/source.ts";
import { StructReader } from "../media/struct_reader.ts";
import type { Codec } from "../media/unit.ts";
import { Findings } from "../rule/findings.ts";
import { InputError } from "../rule/input_error.ts";
import type { IvfFrames } from "./av1/ivf_frames.ts";
import { ClearUnits, FaultWatch, type Reading } from "./guards.ts";
import { InlinedLayer } from "./hevc/block_additions.ts";
import type { VideoOptions } from "./options.ts";
import { Warnings } from "./warnings.ts";

/** The track that is read. */
export interface Video extends Track {
  codec: Codec;
  /** The first bytes of the file. */
  head: Uint8Array;
  source: ByteSource;
  /** The frames of an IVF file that is rewritten. */
  ivfFrames?: IvfFrames;
}

/** Works on the units of a track. */
export interface VideoHandler {
  units: TrackSink;
  /** Awaited after each chunk of input and after `end`: the place to write. Giving true stops the reading. */
  drain(ended: boolean, position: number): Promise<boolean | void> | boolean | void;
}

export interface VideoRequest extends Reading {
  options: VideoOptions;
  /** Read the picture data too. */
  wholeUnits?: boolean;
  /** Leave the Dolby Vision of Matroska block additions out of the units. */
  keepsLayerBeside?: boolean;
  open(video: Video): Promise<VideoHandler> | VideoHandler;
}

const NOT_VIDEO: Partial<Record<InputFormat, string>> = {
  "rpu": "a Dolby Vision RPU file",
  "hdr10plus-json": "HDR10+ JSON",
  "struct": "JSON",
};

/** Reads one track of `input` to its end. Gives the HEVC and AV1 tracks that it passed over. */
export async function readVideo(input: Input, request: VideoRequest): Promise<Track[]> {
  const { options } = request;
  const { head, source } = await peek(toSource(input), DETECT_SIZE);
  const format = detectFormat(head);
  if (NOT_VIDEO[format]) throw new InputError(`This is ${NOT_VIDEO[format]}, not a video stream.`);
  if (request.purpose === "patch" && format !== "mp4" && format !== "matroska") {
    throw new InputError("Only MP4 and Matroska can be kept as the container, and this is neither.", {
      code: "no-container",
    });
  }

  const findings = new Findings();
  const faults = new FaultWatch(findings, request);
  const offered: Track[] = [];
  let chosen: Track | undefined;
  let handler: VideoHandler | undefined;
  let passed = 0;
  const demux = await loadDemuxer(format as ContainerFormat);
  const ivfFrames = format === "ivf" && request.purpose === "rewrite"
    ? new (await import("./av1/ivf_frames.ts")).IvfFrames(source, head)
    : undefined;
  await demux(ivfFrames ?? source, {
    findings,
    structs: new StructReader(),
    wholeUnits: request.wholeUnits === true,
    ignoresFrameRate: request.purpose === "extract",
    async open(track: Track): Promise<TrackSink | undefined> {
      offered.push(track);
      const wanted = options.track === undefined || track.id === undefined || track.id === options.track;
      if (chosen || !wanted || !track.codec) return;
      chosen = track;
      handler = await request.open({ ...track, codec: track.codec, head, source, ivfFrames });
      // dovi_tool extracts an RPU from Matroska with the zeros after it.
      const keepZeros = request.purpose === "patch" || (format === "matroska" && request.purpose === "extract");
      if (format === "hevc") return handler.units;
      const inlines = format === "matroska" && track.codec === "hevc" && !request.keepsLayerBeside;
      return new ClearUnits(inlines ? new InlinedLayer(handler.units) : handler.units, keepZeros);
    },
    checkpoint(position: number): ReturnType<VideoHandler["drain"]> {
      passed = position;
      options.onProgress?.(position);
      faults.check();
      return handler?.drain(false, position);
    },
  });
  faults.check();
  if (!handler) throw noTrackError(offered, options.track);
  await handler.drain(true, passed);
  request.warnings.sumUp();
  return offered.filter((track) => track.codec && track !== chosen);
}

/** The codec and container of the track that `readVideo` would read, if the file shows them. */
export async function probeVideo(input: Input, track: number | undefined): Promise<Video | undefined> {
  let found: Video | undefined;
  const open = (video: Video): never => {
    found = video;
    throw new InputError("There is no need to read on.");
  };
  await readVideo(input, { options: { track }, warnings: new Warnings(undefined), purpose: "extract", open }).catch(
    (error) => {
      if (!(error instanceof InputError)) throw error;
    },
  );
  return found;
}

/** A sentence that points to the tracks that were not read, for when the one that was read lacks something. */
export function otherTracksHint(others: readonly Track[]): string {
  if (others.length === 0) return "";
  return ` The file has more video: choose track ${others.map(({ id }) => id).join(" or ")} with --track.`;
}
