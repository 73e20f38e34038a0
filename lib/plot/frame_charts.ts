// The two kinds of chart that the plot commands draw.
import { nitsToPq, pqToNits } from "../media/pq.ts";
import { type Axis, converted, frameAxis, grouped, luminanceAxis } from "./axis.ts";
import type { Chart } from "./chart.ts";
import type { Curve, CurveColour } from "./curve.ts";
import type { Note } from "./figure.ts";
import type { Trace } from "./trace.ts";

const X_TICKS = 20;

/** The frames of a plot. */
export interface Span {
  first: number;
  count: number;
}

/** Luminances as PQ signals from 0 to 1. Their means are taken on that scale, which follows what the eye sees. */
export interface Brightness {
  peak: Trace;
  average: Trace;
  minimum?: Trace;
}

export interface NamedTrace {
  name: string;
  colour: CurveColour;
  trace: Trace;
}

function chartOf({ first, count }: Span, y: Axis, curves: Curve[]): Chart {
  return { x: frameAxis("Frame", first, count, X_TICKS), y, end: first + count, curves };
}

/** Says which of the `total` frames of the input are plotted. */
export function framesNote({ first, count }: Span, total: number): Note {
  const part = count < total ? ` of ${grouped(total)} (${grouped(first)} to ${grouped(first + count - 1)})` : "";
  return ["Frames", grouped(count) + part];
}

export function brightnessChart({ peak, average, minimum }: Brightness, span: Span): Chart {
  const nits = (signal: number, digits: number = 2): string => `${pqToNits(signal).toFixed(digits)} nits`;
  const area = (label: string, colour: CurveColour, trace: Trace): Curve => (
    { label, colour, style: "area", points: trace.points(span.first) }
  );
  const curves = [
    area(`Maximum (MaxCLL ${nits(peak.max)}, mean ${nits(peak.mean)})`, "blue", peak),
    area(`Average (MaxFALL ${nits(average.max)}, mean ${nits(average.mean)})`, "purple", average),
  ];
  if (minimum) curves.push(area(`Minimum (highest ${nits(minimum.max, 6)})`, "grey", minimum));
  return chartOf(span, converted(luminanceAxis("Luminance (nits, PQ scale)", "many"), pqToNits, nitsToPq), curves);
}

export function codeChart(traces: readonly NamedTrace[], y: Axis, span: Span): Chart {
  const curves = traces.map((named): Curve => {
    const { name, colour, trace: { min, max, mean } } = named;
    const level = traces.filter(({ trace }) => min === max && trace.min === min && trace.max === max);
    return {
      label: `${name}: ${min === max ? `always ${min}` : `${min} to ${max}, mean ${Math.round(mean)}`}`,
      colour,
      style: "line",
      points: named.trace.points(span.first),
      turn: min === max ? { index: level.indexOf(named), of: level.length } : undefined,
    };
  });
  return chartOf(span, y, curves);
}
