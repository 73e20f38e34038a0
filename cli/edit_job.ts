// What inject, inject-rpu, remove and convert share: they write one video, in the input's container or raw.
import { DETECT_SIZE, detectFormat, type InputFormat } from "../lib/container/detect.ts";
import { type ByteSink, type ByteSource, peek } from "../lib/media/source.ts";
import type { Av1Framing, VideoRewriteOptions, VideoRewriteResult } from "../lib/rewrite/options.ts";
import { probeVideo } from "../lib/rewrite/read.ts";
import { InputError } from "../lib/rule/input_error.ts";
import { type Arguments, type OptionSpecs, UsageError } from "./command.ts";
import { naming, withInput } from "./host/input.ts";
import { inPlace, withOutputs } from "./host/output.ts";
import { progress } from "./host/terminal.ts";
import { containerNamed, FORMATS_HELP, streamOutput, VideoJob, warn, warnIfNamedAsContainer } from "./video_job.ts";

export const EDIT_HELP: string = `${FORMATS_HELP}

To keep the container, use the same kind of extension for the output: .mp4, .m4v or .mov for MP4 and MOV, and .mkv or
.webm for Matroska and WebM. The output is then a copy of the file in which only the video's metadata has changed. Any
other output is an elementary stream. AV1 keeps its framing, unless the output ends in .ivf or .obu. The default name
for AV1 has one of those extensions.`;

/** The options that say where the video goes. `stem` is the default name without its extension. */
export function editOutput(stem: string): OptionSpecs {
  return {
    output: streamOutput(stem),
    "in-place": { help: "Replace the input, after the new file has been written and checked." },
  };
}

type Work<T> = (video: ByteSource, sink: ByteSink, options: VideoRewriteOptions) => Promise<T>;

/** One run of a command that edits a video. */
export class EditJob extends VideoJob {
  private readonly output: string | undefined;
  private readonly inPlace: boolean;

  /** `stem` is the default name of the output without its extension. */
  constructor(args: Arguments, private readonly stem: string, otherInputs: readonly string[] = []) {
    super(args, args.input(), args.all("output").slice(-1), otherInputs);
    this.output = args.text("output");
    this.inPlace = args.has("in-place");
    if (this.inPlace && this.output !== undefined) throw new UsageError("Give --in-place or --output, not both.");
    if (this.inPlace && this.input === "-") throw new UsageError("--in-place needs a file, not a pipe.");
  }

  /** Opens the video and the output for the length of `work`. The output appears only if it succeeds. */
  edit<T extends VideoRewriteResult>(work: Work<T>): Promise<T> {
    return withInput(this.input, async (file) => {
      const { head, source } = await peek(file, DETECT_SIZE);
      const format = await naming(this.input, () => Promise.resolve(detectFormat(head)));
      const run = format === "matroska" ? withSystemCrc(work) : work;
      if (this.inPlace) return this.replace(source, format, run);
      // A pipe can be read only once.
      return this.write(source, format, this.output ?? await this.defaultName(source.seekable ? source : head), run);
    });
  }

  private async write<T>(source: ByteSource, format: InputFormat, path: string, work: Work<T>): Promise<T> {
    const keepContainer = isPatchable(format) && containerNamed(path) === format;
    const options = { ...this.options(source), keepContainer, av1Framing: framingFor(path, format) };
    const result = await withOutputs(
      [path],
      [this.input, ...this.otherInputs],
      ([sink]) => this.named(work(source, sink, options)),
      // A stream from a container may be far smaller than the file.
      { size: keepContainer ? source.size : undefined },
    );
    if (keepContainer) return result;
    if (isPatchable(format) && containerNamed(path)) {
      const extension = format === "mp4" ? ".mp4" : ".mkv";
      warn(
        `${path} is not a container, although it has the extension of one. ` +
          `To keep the input's container, end the name in ${extension}.`,
      );
    } else warnIfNamedAsContainer(path);
    return result;
  }

  private replace<T extends VideoRewriteResult>(source: ByteSource, format: InputFormat, work: Work<T>): Promise<T> {
    const { input } = this;
    if (format === "mpegts") {
      throw new InputError(`${input}: MPEG-TS can't be written, so it can't be replaced. Write a raw stream with -o.`, {
        code: "no-container",
      });
    }
    const options = { ...this.options(source), keepContainer: isPatchable(format), replacesInput: true };
    return inPlace(input, this.otherInputs, (sink) => this.named(work(source, sink, options)), {
      size: source.size,
      async verify(written: ByteSource, { frames }: T): Promise<void> {
        const { checkWritten } = await import("../lib/rewrite/read_back.ts");
        const onProgress = progress(`Checking ${input}`, written.size);
        await naming(input, () => checkWritten(source, written, { frames, onProgress }));
      },
    });
  }

  private async defaultName(input: ByteSource | Uint8Array): Promise<string> {
    const video = await probeVideo(input, this.track);
    return `${this.stem}.${video?.codec !== "av1" ? "hevc" : video.container === "ivf" ? "ivf" : "obu"}`;
  }
}

/** zlib uses the processor's own instructions, and is about six times as fast. Node before 20.15 doesn't offer it. */
function withSystemCrc<T>(work: Work<T>): Work<T> {
  return async (video, sink, options) =>
    work(video, sink, options.keepContainer ? { ...options, crc32: (await import("node:zlib")).crc32 } : options);
}

function isPatchable(format: InputFormat): boolean {
  return format === "mp4" || format === "matroska";
}

/** Annex B files are named .obu too, so that ending changes only IVF. */
function framingFor(path: string, format: InputFormat): Av1Framing | undefined {
  if (/\.ivf$/i.test(path)) return "ivf";
  return /\.obu$/i.test(path) && format === "ivf" ? "obu" : undefined;
}
