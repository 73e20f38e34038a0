// What the commands that read a video stream share.
import type { ByteSink, ByteSource } from "../lib/media/source.ts";
import type { VideoInjectResult, VideoOptions } from "../lib/rewrite/options.ts";
import { PartError } from "../lib/rewrite/part_error.ts";
import { InputError } from "../lib/rule/input_error.ts";
import { type Arguments, type OptionSpec, type OptionSpecs, UsageError } from "./command.ts";
import { naming, withInput } from "./host/input.ts";
import { isStandardOutput, withOutputs } from "./host/output.ts";
import { print, printMessage, progress } from "./host/terminal.ts";

export const TRACK: OptionSpec = {
  value: "ID",
  help: "The MP4 track ID, Matroska track number or MPEG-TS PID. Default: the first HEVC or AV1 track.",
};

export const VIDEO_INPUT: OptionSpecs = {
  input: { short: "i", value: "FILE", help: "The video, or - for a pipe. It can also be given without --input." },
  track: TRACK,
};

export const LIMIT: OptionSpec = { short: "l", value: "N", help: "Read only the first N frames in decoding order." };

export const FORMATS_HELP = "The video is HEVC or AV1: raw, IVF, MP4, Matroska, WebM or MPEG-TS.";

/** The option for a rewritten stream. `name` is the default without its extension. */
export function streamOutput(name: string): OptionSpec {
  return { short: "o", value: "FILE", help: `Where to write, or - for a pipe. Default: ${name}.hevc.` };
}

/** The files of one run of a command. */
export class VideoJob {
  protected readonly track: number | undefined;
  /** A result goes to standard output, so messages can't. */
  private readonly piping: boolean;

  /** `otherInputs` are read too, and so can't be outputs. The first is the metadata or the second layer. */
  constructor(
    args: Arguments,
    protected readonly input: string,
    private readonly outputs: readonly string[],
    protected readonly otherInputs: readonly string[] = [],
  ) {
    this.track = args.integer("track");
    this.piping = outputs.some(isStandardOutput);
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
  run<T>(work: (video: ByteSource, sinks: ByteSink[], options: VideoOptions) => Promise<T>): Promise<T> {
    const { input, outputs, otherInputs } = this;
    return withInput(input, async (source) => {
      const produce = (sinks: ByteSink[]): Promise<T> => this.named(work(source, sinks, this.options(source)));
      const result = await withOutputs(outputs, [input, ...otherInputs], produce);
      outputs.forEach(warnIfNamedAsContainer);
      return result;
    });
  }

  protected options({ size }: ByteSource): VideoOptions {
    const onProgress = progress(this.input === "-" ? "Reading" : this.input, size);
    return { track: this.track, onProgress, onWarning: warn };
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
  protected async named<T>(work: Promise<T>): Promise<T> {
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

/** The container that a file's name promises. */
export function containerNamed(path: string): "mp4" | "matroska" | "mpegts" | undefined {
  if (/\.(mp4|m4v|mov|qt|m4s|cmfv|ismv|3gp)$/i.test(path)) return "mp4";
  if (/\.(mkv|mk3d|webm)$/i.test(path)) return "matroska";
  return /\.(ts|m2ts|mts)$/i.test(path) ? "mpegts" : undefined;
}

export function warnIfNamedAsContainer(path: string): void {
  if (!containerNamed(path)) return;
  warn(`${path} is not a container, although it has the extension of one. Mux it with mkvmerge or MP4Box.`);
}
