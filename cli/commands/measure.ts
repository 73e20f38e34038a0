import { isRemote, shownUri } from "../../lib/media/resource.ts";
import { measure, type MeasureOptions } from "../../lib/pixels/measure.ts";
import type { Measurement } from "../../lib/pixels/measurement.ts";
import type { ActiveArea } from "../../lib/pixels/meter/bars.ts";
import { measurementText } from "../../lib/report/measurement.ts";
import { type Arguments, type Command, UsageError } from "../command.ts";
import { hostDecoder } from "../host/ffmpeg.ts";
import { naming } from "../host/input.ts";
import { resourceOpener } from "../host/resources.ts";
import { print, progress } from "../host/terminal.ts";
import { readFrameRate, readHttpOptions } from "./validate/setup.ts";

export const measureCommand: Command = {
  summary: "Measure MaxCLL, MaxFALL, the active area and the scene cuts from the pictures.",
  operands: "FILE|URL|-",
  maxOperands: 1,
  options: {
    format: { short: "f", value: "FORMAT", choices: ["text", "json"], help: "The output format. Default: text." },
    plot: { value: "FILE", help: "Plot the measured light and the values of the metadata, as .png or .svg." },
    start: { value: "TIME", help: "Start here: 90, 1:30 or 1:02:03.5." },
    end: { value: "TIME", help: "Stop here." },
    duration: { value: "TIME", help: "Stop after this long." },
    "active-area": { value: "L,R,T,B", help: "Measure inside these offsets, and don't look for bars." },
    transfer: {
      value: "NAME",
      choices: ["pq", "hlg"],
      help: "Override the transfer function of the video. Default for Y4M: pq.",
    },
    matrix: {
      value: "NAME",
      choices: ["bt2020", "bt709"],
      help: "Override the matrix of the video. Default for Y4M: bt2020.",
    },
    range: { value: "NAME", choices: ["limited", "full"], help: "Override the sample range of the video." },
    track: { value: "ID", help: "Measure the track with this id. Default: the first." },
    "frame-rate": { value: "RATE", help: "The frame rate, if the stream has none. It is needed for a time range." },
    ffmpeg: { value: "PROGRAM", help: "The FFmpeg program to decode with. Default: ffmpeg on PATH." },
    header: { value: "NAME:VALUE", help: "Send this HTTP header to the server of the URL. Repeatable." },
    timeout: { value: "SECONDS", help: "How long to wait for data from FFmpeg or a server. Default: 30." },
  },
  details: `
It reads PQ and HLG video: HEVC or AV1 in any container that validate reads, which needs FFmpeg 5.1 or
later, and Y4M, which needs nothing. "-" is standard input. Every pixel is measured. HLG is measured as
shown on a display of 1000 cd/m².

Exit status: 0 if every frame was measured, 1 if some were left out, 2 if none could be measured.

Examples:
  codeclint measure film.mkv
  codeclint measure --start 10:00 --duration 30 --plot light.png film.mkv
  ffmpeg -i master.mov -pix_fmt yuv420p10le -strict -1 -f yuv4mpegpipe - | codeclint measure -`,

  async run(args: Arguments): Promise<number> {
    const [uri] = args.operands;
    if (uri === undefined) throw new UsageError('Name a file, or "-" for standard input.');
    const path = shownUri(uri);
    const plot = args.text("plot");
    if (plot === "-") throw new UsageError("--plot needs a file, since the result goes to standard output.");
    const options = readOptions(args);
    const work = (): Promise<Measurement> => naming(path, () => measureInput(uri, options, args));
    const { series: _, ...measurement } = plot === undefined ? await work() : await withPlot(plot, uri, work);
    print(
      args.text("format") === "json"
        ? `${JSON.stringify({ schemaVersion: 1, path, ...measurement }, null, 2)}\n`
        : measurementText(path, measurement),
    );
    return measurement.notMeasured.length > 0 ? 1 : 0;
  },
};

/** Measures a path or a URL with the FFmpeg that `args` names, and shows the progress. */
export async function measureInput(uri: string, options: MeasureOptions, args: Arguments): Promise<Measurement> {
  const http = readHttpOptions(args);
  const decoder = hostDecoder(args.text("ffmpeg"), http.timeout);
  const file = await resourceOpener({ ...http, origin: isRemote(uri) ? uri : undefined })(uri);
  const { start = 0, end } = options;
  // The part before a range takes next to no time, so it doesn't count.
  let first: number | undefined;
  let show: ((done: number) => void) | undefined;
  const onProgress = (position: number, seconds: number = 0): void => {
    first ??= position;
    show ??= progress(shownUri(uri), end === undefined ? file.size && file.size - first : end - start);
    show(end === undefined ? position - first : seconds);
  };
  try {
    return await measure(file, { ...options, decoder, onProgress });
  } finally {
    file.close?.();
  }
}

/** The plot is opened first, so that a wrong path shows before a long run and not after it. */
async function withPlot(plot: string, uri: string, work: () => Promise<Measurement>): Promise<Measurement> {
  const [{ formatOf }, { withOutputs }, { plotMeasurement }, { plotToPng }] = await Promise.all([
    import("../plot_command.ts"),
    import("../host/output.ts"),
    import("../../lib/plot/light.ts"),
    import("../../lib/plot/png.ts"),
  ]);
  const format = formatOf(plot);
  let measurement!: Measurement;
  await withOutputs([plot], [uri], async ([sink]) => {
    measurement = await work();
    const svg = plotMeasurement(measurement, { title: uri === "-" ? undefined : shownUri(uri) });
    await sink.write(format === "svg" ? new TextEncoder().encode(svg) : await plotToPng(svg));
  });
  return measurement;
}

function readOptions(args: Arguments): MeasureOptions {
  const [start, end, duration] = ["start", "end", "duration"].map((name) => readTime(args, name));
  if (end !== undefined && duration !== undefined) throw new UsageError("Give --end or --duration, not both.");
  const stop = duration === undefined ? end : (start ?? 0) + duration;
  if (stop !== undefined && stop <= (start ?? 0)) throw new UsageError("The time range must end after it starts.");
  return {
    start,
    end: stop,
    activeArea: readArea(args.text("active-area")),
    transfer: args.text("transfer") as MeasureOptions["transfer"],
    matrix: args.text("matrix") as MeasureOptions["matrix"],
    fullRange: args.has("range") ? args.text("range") === "full" : undefined,
    track: args.integer("track"),
    frameRate: readFrameRate(args),
    series: args.has("plot"),
  };
}

function readTime(args: Arguments, name: string): number | undefined {
  const text = args.text(name);
  if (text === undefined) return undefined;
  if (/^\d{1,9}(:[0-5]?\d){0,2}(\.\d+)?$/.test(text.trim())) {
    return text.split(":").reduce((seconds, part) => 60 * seconds + Number(part), 0);
  }
  throw new UsageError(`--${name} is "${text}"; it must be a time such as 90, 1:30 or 1:02:03.5.`);
}

function readArea(text: string | undefined): ActiveArea | undefined {
  if (text === undefined) return undefined;
  if (!/^\s*\d{1,5}(\s*,\s*\d{1,5}){3}\s*$/.test(text)) {
    throw new UsageError(`--active-area is "${text}"; it must be left, right, top and bottom, such as 0,0,276,276.`);
  }
  const [left, right, top, bottom] = text.split(",").map(Number);
  return { left, right, top, bottom };
}
