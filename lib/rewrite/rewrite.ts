// The one way through: units are copied as they come, or held until the metadata of their frame is known.
import type { TrackSink } from "../container/track.ts";
import type { ByteSink, Input } from "../media/source.ts";
import type { Codec } from "../media/unit.ts";
import { InputError } from "../rule/input_error.ts";
import { type HeldStream, refuseLongWait } from "./held_stream.ts";
import { HevcCopier } from "./hevc/copier.ts";
import type { StreamEdit, VideoRewriteResult } from "./options.ts";
import { Output } from "./output.ts";
import { otherTracksHint, readVideo, type Video, type VideoHandler } from "./read.ts";
import { type RpuPass, rpuPass, type RpuRoute } from "./rpu_pass.ts";
import { Warnings } from "./warnings.ts";

/** The metadata to inject, frame by frame in display order. After its last frame it gives that one again. */
export interface MetadataFeed {
  readonly kind: "hdr10plus" | "rpu";
  /** Called before the rest. */
  open(codec: Codec): void;
  /** A NAL unit for HEVC, a T.35 message for AV1; or undefined until `load` has been awaited. It may be kept. */
  next(): Uint8Array | undefined;
  load?(): Promise<void>;
}

/** What to do with a stream, and where to put it. */
export interface RewriteJob {
  edit: StreamEdit;
  output?: ByteSink;
  /** Takes the enhancement layer and the RPUs out of an HEVC stream. */
  layer?: ByteSink;
  feed?: MetadataFeed;
}

/** Rewrites one track of `input` in one pass. `hint` points to the tracks that were passed over. */
export async function rewrite(input: Input, job: RewriteJob): Promise<{ counts: VideoRewriteResult; hint: string }> {
  const { edit, feed } = job;
  const warnings = new Warnings(edit.onWarning);
  const [out, layer] = [job.output, job.layer].map((sink) => sink && new Output(sink));
  let counts: VideoRewriteResult | undefined;
  const others = await readVideo(input, {
    options: edit,
    warnings,
    purpose: "rewrite",
    async open(video: Video): Promise<VideoHandler> {
      if (layer) requireHevc(video);
      const rpus = await keptRpus(edit, video.codec, warnings);
      if (video.codec === "hevc" && !feed) {
        // The raw demuxer leaves its buffer alone from a unit to the checkpoint after it.
        const copier = new HevcCopier(edit, { main: out, layer, stable: video.container === "hevc" }, rpus, warnings);
        counts = copier.counts;
        return handler(video, copier, async (ended) => {
          if (out && (ended || out.due)) await out.flush();
          if (layer && (ended || layer.due)) await layer.flush();
        });
      }
      feed?.open(video.codec);
      const stream: HeldStream = video.codec === "hevc"
        ? new (await import("./hevc/held.ts")).HeldHevc(feed!.kind, edit, warnings)
        : new (await import("./av1/held.ts")).HeldAv1(video, feed?.kind, edit, rpus);
      counts = stream.counts;
      return handler(video, stream, (ended) => writeHeld(stream, feed, out!, ended));
    },
  });
  if (out?.written === 0) {
    const why = counts!.frames === 0 ? "The stream has no pictures" : "Nothing of the stream is left";
    throw new InputError(`${why}, so there is nothing to write.`);
  }
  return { counts: counts!, hint: otherTracksHint(others) };
}

export function requireHevc(video: Video): void {
  if (video.codec === "hevc") return;
  throw new InputError(
    "This is AV1. Only HEVC carries Dolby Vision in two layers; for AV1, extract or inject the RPUs.",
  );
}

/** What converts or checks the RPUs that an edit keeps. The HDR10+ commands copy them unseen. */
export async function keptRpus(edit: StreamEdit, codec: Codec, warnings: Warnings): Promise<RpuPass | undefined> {
  const route: RpuRoute = codec === "av1"
    ? { from: "t35", to: "t35" }
    : { from: "nal", to: "nal", counting: " Frames are counted in decoding order." };
  return edit.conversion && await rpuPass(edit.conversion, route, warnings);
}

/** Makes `sink` see an elementary stream, whatever the container is. */
export async function handler(video: Video, sink: TrackSink, drain: VideoHandler["drain"]): Promise<VideoHandler> {
  if (video.container === "matroska" && video.codec === "av1") {
    sink = new (await import("./av1/block_additions.ts")).InlinedAdditions(sink);
  }
  // Some IVF files lack their temporal delimiters.
  const incomplete = video.container === "mp4" || video.container === "matroska" || video.container === "ivf";
  const units = incomplete ? new (await import("./elementary.ts")).ElementaryStream(video.codec, sink) : sink;
  return { units, drain };
}

async function writeHeld(
  stream: HeldStream,
  feed: MetadataFeed | undefined,
  out: Output,
  ended: boolean,
): Promise<void> {
  const { decoded, displayed } = stream;
  for (const frame of displayed) {
    while (!(frame.metadata = feed!.next())) await feed!.load!();
    frame.waiting = false;
  }
  displayed.length = 0;
  let written = 0;
  for (; written < decoded.length && !decoded[written].waiting; written++) {
    stream.write(decoded[written], out);
    if (out.due) await out.flush();
  }
  decoded.splice(0, written);
  refuseLongWait(stream);
  if (ended) await out.flush();
}
