// Measured light over what the metadata claims, for `measure --plot` and the HTML report.
import type { Series } from "../media/series.ts";
import { inNits } from "../pixels/light_tally.ts";
import type { Measurement } from "../pixels/measurement.ts";
import { describeArea } from "../pixels/meter/bars.ts";
import { InputError } from "../rule/input_error.ts";
import { checkOptions } from "../text/options.ts";
import { text } from "../text/shape.ts";
import { frameAxis, grouped, luminanceAxis } from "./axis.ts";
import type { Curve, CurveColour } from "./curve.ts";
import { figureSvg, type Note } from "./figure.ts";
import type { PlotOptions } from "./options.ts";
import { overall } from "./points.ts";

const X_TICKS = 20;

/** Claims are warm, and measurements cold. */
const LOOKS: Readonly<Record<string, readonly [CurveColour, Curve["style"]]>> = {
  "light-max-cll": ["red", "line"],
  "light-max-fall": ["grey", "line"],
  "light-dovi-peak": ["orange", "line"],
  "light-dovi-average": ["yellow", "line"],
  "light-hdr10plus-peak": ["magenta", "line"],
  "light-hdr10plus-average": ["green", "line"],
  "light-peak": ["blue", "range"],
  "light-average": ["cyan", "range"],
};

export function isLightSeries({ id }: Series): boolean {
  return Object.hasOwn(LOOKS, id);
}

/** The curves of the series that decoding gives, for the frames from `first` up to `end`. */
export function lightCurves(series: readonly Series[], first: number, end: number): Curve[] {
  return series.filter(isLightSeries).map(({ id, label, step, min, mean, max }) => {
    const points = { first, step, min, mean, max };
    const figures = overall(points, end);
    const range = `${figures.min === figures.max ? "" : "up to "}${inNits(figures.max)}`;
    return { label: `${label}: ${range}`, colour: LOOKS[id][0], style: LOOKS[id][1], points };
  });
}

/**
 * Plots the measured light of each frame over what the metadata claims, and gives the picture as SVG. The measurement
 * must have been made with the `series` option.
 *
 * @example
 * ```ts
 * import { measure, plotMeasurement } from "../../mod.ts";
 *
 * const y4m = new Blob(["YUV4MPEG2 W16 H16 F24:1 Cmono10\nFRAME\n", new Uint16Array(16 * 16).fill(502)]);
 * const svg = plotMeasurement(await measure(y4m, { series: true }), { title: "Reel 1" });
 * console.log(svg.includes("92 cd/m²"));
 * ```
 */
export function plotMeasurement(measurement: Measurement, options: Pick<PlotOptions, "title"> = {}): string {
  checkOptions(options, { title: text });
  const { series, firstFrame: first, frames, framesLeftOut, maxCLL, maxFALL, withoutOutliers } = measurement;
  if (!series) {
    throw new InputError('To plot a measurement, make it with the option "series".', { code: "wrong-argument" });
  }
  const count = frames + framesLeftOut;
  const notes: Note[] = [
    ["Frames", grouped(frames)],
    ["Scenes", grouped(measurement.sceneCuts.length)],
    ["MaxCLL", `${inNits(maxCLL)} (${inNits(withoutOutliers.maxCLL)} without outliers)`],
    ["MaxFALL", `${inNits(maxFALL)} (${inNits(withoutOutliers.maxFALL)} without outliers)`],
    ["Active area", describeArea(measurement.activeArea)],
  ];
  const chart = {
    x: frameAxis("Frame", first, count, X_TICKS),
    y: luminanceAxis("cd/m² (PQ scale)", "many"),
    end: first + count,
    curves: lightCurves(series, first, first + count),
  };
  return figureSvg({ title: options.title ?? "Measured light", notes, chart });
}
