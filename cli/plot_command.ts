// What "hdr10plus plot" and "dovi plot" have in common.
import type { ByteSource } from "../lib/media/source.ts";
import { FrameRange, type PlotOptions } from "../lib/plot/options.ts";
import { plotToPng } from "../lib/plot/png.ts";
import { type Arguments, type OptionSpecs, UsageError } from "./command.ts";
import { naming, withInput } from "./host/input.ts";
import { withOutputs } from "./host/output.ts";
import { runtime } from "./host/runtime.ts";
import { narrator, progress } from "./host/terminal.ts";

export const PLOT_OPTIONS: OptionSpecs = {
  input: { short: "i", value: "FILE", help: "The input. It can also be given without --input." },
  output: { short: "o", value: "FILE", help: "The picture to write, or - for standard output." },
  format: { value: "FORMAT", choices: ["png", "svg"], help: "Default: svg if the output ends in .svg, or else png." },
  title: { short: "t", value: "TEXT", help: "The title at the top." },
  start: { short: "s", value: "FRAME", help: "The first frame to plot, counted from 0." },
  end: { short: "e", value: "FRAME", help: "The last frame to plot." },
};

/** Reads the input that `args` names, has `draw` make an SVG of it, and writes the picture. */
export async function writePlot(
  args: Arguments,
  kind: "JSON" | "RPU",
  defaultOutput: string,
  draw: (source: ByteSource, options: PlotOptions) => Promise<string>,
): Promise<void> {
  const input = args.input();
  const output = args.text("output") ?? `${defaultOutput}.${args.text("format") ?? "png"}`;
  const format = args.text("format") ?? formatOf(output);
  if (format === "png" && output === "-" && runtime.isTerminal("stdout")) {
    throw new UsageError(
      "Standard output is a terminal, which can't show a PNG. Pipe it to another program, or name a file.",
    );
  }
  const options = { title: args.text("title"), start: args.integer("start"), end: args.integer("end") };
  // A backward range is the fault of the arguments, so it is refused before the input's name is put to errors.
  new FrameRange(options);
  const say = narrator([output]);
  await withInput(input, (source) =>
    withOutputs([output], [input], async ([sink]) => {
      say(`Parsing ${kind} file...`);
      const svg = await naming(input, () => draw(source, { ...options, onProgress: progress(input, source.size) }));
      say("Plotting...");
      await sink.write(format === "svg" ? new TextEncoder().encode(svg) : await plotToPng(svg));
    }));
  say("Done.");
}

/** The format that the name of a plot asks for. */
export function formatOf(path: string): string {
  const other = /\.(jpe?g|bmp|gif|webp|avif|tiff?|pdf|svgz)$/i.exec(path);
  if (other) throw new UsageError(`A plot can't be written as ${other[0]}. End the output's name in .png or .svg.`);
  return /\.svg$/i.test(path) ? "svg" : "png";
}
