// The one way through: a demuxer gives units, an edit changes them, and a writer frames them again.
import type { Track, TrackSink } from "../container/track.ts";
import type { ByteSink, ByteSource, Input } from "../media/source.ts";
import { InputError } from "../rule/input_error.ts";
import type { Edit, EditNeeds } from "./edit.ts";
import { HevcUnits } from "./hevc/units.ts";
import type { DoviRewriteOptions } from "./options.ts";
import { readVideo, type Video, type VideoHandler } from "./read.ts";
import type { Stage, StageSetup } from "./stage.ts";
import type { Warnings } from "./warnings.ts";
import { AnnexBWriter } from "./writers/annexb.ts";
import type { UnitWriter, Writer } from "./writers/writer.ts";

/** What to do with one track. */
export interface RewriteJob {
  options: DoviRewriteOptions;
  warnings: Warnings;
  needs?: EditNeeds;
  /** Called once the track is known. */
  edit(video: Video): Promise<Edit> | Edit;
  /** `writerFor` gives the usual one. */
  writer(video: Video, edit: Edit): Promise<Writer> | Writer;
}

/** What a rewrite did. */
export interface Rewritten {
  frames: number;
  /** The HEVC and AV1 tracks that were passed over. */
  others: Track[];
  /** The container that was written, to read it back. */
  written: ByteSource | undefined;
}

/** Rewrites one track of `input` in one pass. */
export async function rewrite(input: Input, job: RewriteJob): Promise<Rewritten> {
  const { options, warnings, needs = {} } = job;
  let stage!: Stage;
  let writer!: Writer;
  const others = await readVideo(input, {
    options,
    warnings,
    purpose: options.keepContainer ? "patch" : "rewrite",
    wholeUnits: needs.wholeUnits ?? !options.keepContainer,
    keepsLayerBeside: options.keepContainer && !needs.inlinesLayer,
    async open(video: Video): Promise<VideoHandler> {
      const edit = await job.edit(video);
      writer = await job.writer(video, edit);
      const setup = { video, edit, writer, needs, warnings };
      stage = await stageFor(setup);
      stage.configure = (entry) => {
        edit.configure?.(entry);
        writer.configure?.(entry);
      };
      return { units: await completed(stage, setup), drain: (ended) => stage.drain(ended) };
    },
  });
  if (writer.empty) {
    const why = stage.frames === 0 ? "The stream has no pictures" : "Nothing of the stream is left";
    throw new InputError(`${why}, so there is nothing to write.`);
  }
  return { frames: stage.frames, others, written: writer.readBack?.() };
}

/** The writer that the options of `job` ask for. `dropTrack` is left out of a container. */
export async function writerFor(
  { options, needs = {}, warnings }: Pick<RewriteJob, "options" | "needs" | "warnings">,
  video: Video,
  edit: Edit,
  output: ByteSink,
  dropTrack?: number,
): Promise<Writer> {
  if (options.keepContainer) {
    const { PatchWriter } = await import("./writers/patches.ts");
    return new PatchWriter(video, output, {
      undecided: edit.undecided?.bind(edit),
      entry: edit.entry?.bind(edit),
      dropsAddition: edit.dropsAddition?.bind(edit),
      changesSync: needs.changesSync,
      changesTimes: needs.changesTimes,
      dropTrack,
      crc32: options.crc32,
      onWarning: (message) => warnings.say(message),
    });
  }
  if (video.codec === "hevc") {
    return new AnnexBWriter(video, { main: output }, needs.keepFraming ? "own" : options.startCode);
  }
  const { Av1Writer } = await import("./writers/av1.ts");
  return new Av1Writer(video, output, options.av1Framing, needs.keepFraming === true);
}

export function requireHevc(video: Video): void {
  if (video.codec === "hevc") return;
  throw new InputError(
    "This is AV1. Only HEVC carries Dolby Vision in two layers; for AV1, extract or inject the RPUs.",
  );
}

async function stageFor(setup: StageSetup): Promise<Stage> {
  const { video, edit, writer } = setup;
  if (video.codec === "av1") return new (await import("./av1/frames.ts")).Av1Frames(setup);
  if (takesUnits(writer) && !edit.frame && !edit.displayed) return new HevcUnits(edit, writer);
  return new (await import("./hevc/frames.ts")).HevcFrames(setup);
}

function takesUnits(writer: Writer): writer is UnitWriter {
  return "unit" in writer;
}

/** Gives `sink` what a container keeps outside its samples, if an elementary stream is written. */
async function completed(sink: TrackSink, { video, writer, needs }: StageSetup): Promise<TrackSink> {
  const { container, codec } = video;
  if (writer.keepsSamples) return sink;
  if (container === "matroska" && codec === "av1") {
    sink = new (await import("./av1/block_additions.ts")).InlinedAdditions(sink);
  }
  // Some IVF files lack their temporal delimiters.
  const incomplete = container === "mp4" || container === "matroska" || (container === "ivf" && !needs.keepFraming);
  return incomplete ? new (await import("./elementary.ts")).ElementaryStream(codec, sink) : sink;
}
