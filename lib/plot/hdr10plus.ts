import { nitsToPq } from "../media/pq.ts";
import { scanHdr10PlusJson } from "../hdr10plus/json/read.ts";
import { hdr10PlusPeak, type Hdr10PlusPeakSource, PEAK_SOURCES } from "../hdr10plus/peak.ts";
import { UNITS_PER_NIT } from "../hdr10plus/syntax/metadata.ts";
import type { Input } from "../media/source.ts";
import { InputError } from "../rule/input_error.ts";
import { checkOptions } from "../text/options.ts";
import { text } from "../text/shape.ts";
import { grouped } from "./axis.ts";
import { figureSvg, type Note } from "./figure.ts";
import { brightnessChart, framesNote } from "./frame_charts.ts";
import { chosen, FrameRange, PLOT_OPTIONS, type PlotOptions } from "./options.ts";
import { Trace } from "./trace.ts";

/** How to plot HDR10+ metadata. */
export interface Hdr10PlusPlotOptions extends PlotOptions {
  /** Which value is used as each frame's peak. The default is "histogram". */
  peakSource?: Hdr10PlusPeakSource;
}

const SOURCE_WORDS: Readonly<Record<Hdr10PlusPeakSource, string>> = {
  histogram: "the greatest value of the histogram",
  histogram99: "the last percentile of the histogram",
  "max-scl": "the greatest component of MaxSCL",
  "max-scl-luminance": "the BT.2020 luminance of MaxSCL",
};
/** The greatest value of a 17-bit luminance field, in cd/m². Far past it, the PQ curve can't be inverted. */
const MAX_NITS = (2 ** 17 - 1) / UNITS_PER_NIT;

/**
 * Plots the peak and average brightness of each frame of HDR10+ JSON, and gives the picture as SVG. Bad JSON, or a range
 * that the file does not have, throws an `InputError`.
 *
 * @example
 * ```ts
 * import { plotHdr10Plus } from "../../mod.ts";
 *
 * const LuminanceParameters = {
 *   AverageRGB: 263,
 *   MaxScl: [7768, 6589, 6912],
 *   LuminanceDistributions: { DistributionIndex: [50, 99], DistributionValues: [4, 5843] },
 * };
 * const json = new Blob([JSON.stringify({ SceneInfo: [{ LuminanceParameters }] })]);
 * const svg = await plotHdr10Plus(json, { title: "Reel 1", peakSource: "max-scl" });
 * console.log(svg.includes("MaxCLL 776.80 nits"));
 * ```
 */
export async function plotHdr10Plus(json: Input, options: Hdr10PlusPlotOptions = {}): Promise<string> {
  checkOptions(options, { ...PLOT_OPTIONS, peakSource: text });
  const source = chosen("peak source", options.peakSource ?? "histogram", PEAK_SOURCES);
  const range = new FrameRange(options);
  const [peak, average] = [new Trace(), new Trace()];
  let [scenes, lastScene] = [0, -1];
  const info = await scanHdr10PlusJson(json, ({ index, metadata, sceneId }) => {
    if (!range.includes(index)) return;
    const nits = hdr10PlusPeak(metadata, source);
    if (nits === undefined) {
      throw new InputError(`Frame ${index} has no histogram to take a peak from. Use the peak source max-scl.`);
    }
    peak.push(signal(nits, index, "peak"));
    average.push(signal(metadata.windows[0].average_maxrgb / UNITS_PER_NIT, index, "average"));
    if (sceneId !== lastScene) scenes++;
    lastScene = sceneId;
  }, { onProgress: options.onProgress });

  const span = { first: range.start, count: range.countWithin(info.frameCount) };
  const notes: Note[] = [framesNote(span, info.frameCount)];
  if (scenes > 0) notes.push(["Scenes", grouped(scenes)]);
  if (info.profile !== undefined) notes.push(["Profile", info.profile]);
  notes.push(["Peak source", SOURCE_WORDS[source]]);
  return figureSvg({ title: options.title ?? "HDR10+ plot", notes, chart: brightnessChart({ peak, average }, span) });
}

function signal(nits: number, frame: number, what: string): number {
  if (nits >= 0 && nits <= MAX_NITS) return nitsToPq(nits);
  throw new InputError(`The ${what} of frame ${frame} is ${nits} cd/m²; HDR10+ can hold 0 to ${MAX_NITS}.`);
}
