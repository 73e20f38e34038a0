// What the commands that read a video stream share.
import { hasPrefix } from "../lib/bits/bytes.ts";
import { DETECT_SIZE } from "../lib/container/detect.ts";
import { type ByteSink, type ByteSource, peek } from "../lib/media/source.ts";
import type { Av1Framing, VideoInjectResult, VideoRewriteOptions } from "../lib/rewrite/options.ts";
import { PartError } from "../lib/rewrite/part_error.ts";
import { probeVideo } from "../lib/rewrite/read.ts";
import { InputError } from "../lib/rule/input_error.ts";
import { type Arguments, type OptionSpec, type OptionSpecs, UsageError } from "./command.ts";
import { naming, withInput } from "./host/input.ts";
import { withOutputs } from "./host/output.ts";
import { print, printMessage, progress } from "./host/terminal.ts";

export const TRACK: OptionSpec = {
  value: "ID",
  help: "The MP4 track ID, Matroska track number or MPEG-TS PID. Default: the first HEVC or AV1 track.",
};

export const VIDEO_INPUT: OptionSpecs = {
  input: { short: "i", value: "FILE", help: "The video, or - for a pipe, if it is not given on its own." },
  track: TRACK,
};

export const LIMIT: OptionSpec = { short: "l", value: "N", help: "Read only the first N frames in decoding order." };

export const FORMATS_HELP = "The video is HEVC or AV1: raw, IVF, MP4, Matroska, WebM or MPEG-TS.";

export const REWRITE_HELP: string = `${FORMATS_HELP} The output is an elementary stream.
AV1 keeps its framing unless the output's name ends in .ivf or .obu, and its default name has one of those endings.`;

/** The option for a rewritten stream. `name` is the default without its extension. */
export function streamOutput(name: string): OptionSpec {
  return { short: "o", value: "FILE", help: `Where to write, or - for a pipe. Default: ${name}.hevc.` };
}

/** An output path, or the name without an extension that a stream gets by default. */
export type OutputName = string | { stem: string };

/** The files of one run of a command. */
export class VideoJob {
  private readonly track: number | undefined;
  /** A result goes to standard output, so messages can't. */
  private readonly piping: boolean;

  /** `otherInputs` are read too, and so can't be outputs. The first is the metadata or the second layer. */
  constructor(
    args: Arguments,
    private readonly input: string,
    private readonly outputs: readonly OutputName[],
    private readonly otherInputs: readonly string[] = [],
  ) {
    this.track = args.integer("track");
    this.piping = outputs.some((path) => path === "-" || path === "/dev/stdout" || path === "/dev/fd/1");
    if ([input, ...otherInputs].filter((path) => path === "-").length > 1) {
      throw new UsageError("Only one file can be standard input.");
    }
  }

  /** Prints the lines that the original tools print, since scripts may read them. */
  say(...lines: string[]): void {
    if (this.piping) lines.forEach(printMessage);
    else if (lines.length > 0) print(`${lines.join("\n")}\n`);
  }

  /** Opens the video and the outputs for the length of `work`. The outputs appear only if it succeeds. */
  run<T>(work: (video: ByteSource, sinks: ByteSink[], options: VideoRewriteOptions) => Promise<T>): Promise<T> {
    const { input, otherInputs, track } = this;
    return withInput(input, async (file) => {
      const { head, source } = await peek(file, DETECT_SIZE);
      const needsName = this.outputs.some((output) => typeof output !== "string");
      // A pipe can be read only once.
      const video = needsName ? await probeVideo(source.seekable ? source : head, track) : undefined;
      const extension = video?.codec !== "av1" ? "hevc" : video.container === "ivf" ? "ivf" : "obu";
      const paths = this.outputs.map((output) => typeof output === "string" ? output : `${output.stem}.${extension}`);
      const options = {
        track,
        av1Framing: framingFor(paths[0] ?? "", head),
        onProgress: progress(input === "-" ? "Reading" : input, source.size),
        onWarning: warn,
      };
      const result = await withOutputs(
        paths,
        [input, ...otherInputs],
        (sinks) => this.named(work(source, sinks, options)),
      );
      for (const path of paths.filter((path) => /\.(mkv|webm|mp4|m4v|mov|m2ts|ts)$/i.test(path))) {
        warn(`${path} is not a container, though it is named like one. Mux it with FFmpeg or mkvmerge.`);
      }
      return result;
    });
  }

  /** Says what the originals say between their two passes. `metadata` is their word for the file. */
  sayLengths({ frames, metadataFrames }: VideoInjectResult, metadata: string): void {
    if (frames === metadataFrames) return;
    this.say(
      "",
      `Warning: mismatched lengths. video ${frames}, ${metadata} ${metadataFrames}`,
      `Metadata will be ${metadataFrames < frames ? "duplicated" : "skipped"} at the end to match video length`,
      "",
    );
  }

  /** Puts the name of the file at fault in front of an error. */
  private async named<T>(work: Promise<T>): Promise<T> {
    try {
      return await work;
    } catch (error) {
      if (!(error instanceof PartError)) return naming(this.input, () => Promise.reject(error));
      return naming(this.otherInputs[0], () => Promise.reject(new InputError(error.reason)));
    }
  }
}

export function warn(message: string): void {
  printMessage(`Warning: ${message}`);
}

/** Annex B files are named .obu too, so that ending changes only IVF. */
function framingFor(path: string, head: Uint8Array): Av1Framing | undefined {
  if (/\.ivf$/i.test(path)) return "ivf";
  return /\.obu$/i.test(path) && hasPrefix(head, "DKIF") ? "obu" : undefined;
}
