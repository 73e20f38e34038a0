import type { Series } from "../../media/series.ts";
import { type Axis, converted, fittedAxis, frameAxis, grouped, luminanceAxis, timeAxis } from "../../plot/axis.ts";
import type { Chart } from "../../plot/chart.ts";
import type { Curve, CurveColour } from "../../plot/curve.ts";
import { isLightSeries, lightCurves } from "../../plot/light.ts";
import { merge, overall, type Points } from "../../plot/points.ts";
import type { Rung } from "../../validate/ladder.ts";
import type { StreamReport } from "../../validate/report.ts";
import { frameRateOf } from "../stream_facts.ts";

export interface TitledChart {
  title: string;
  chart: Chart;
}

/** A series on its way into a chart. */
interface Quantity {
  label: string;
  unit: Series["unit"];
  points: Points;
}

const PALETTE: readonly CurveColour[] = ["blue", "orange", "green", "magenta", "cyan", "purple", "yellow", "grey"];
/** A shorter clip is plotted by picture, and a longer one by time. */
const LONG_SECONDS = 10;
const X_TICKS = 12;

/** The charts of a stream: one for each unit that its series have, and one for the measured light. */
export function streamCharts(stream: StreamReport): TitledChart[] {
  const series = stream.series ?? [];
  const end = Math.max(1, stream.pictures, ...series.map(({ max, step }) => (max.length - 1) * step + 1));
  const rate = frameRateOf(stream);
  const x = rate && end / rate >= LONG_SECONDS
    ? timeAxis(end, rate, X_TICKS)
    : frameAxis(stream.video ? "Picture" : "Frame", 0, end, X_TICKS);
  const quantities = series.filter((one) => !isLightSeries(one)).map(
    ({ id, label, unit, step, min, mean, max }): Quantity => {
      const points = { first: 0, step, min, mean, max };
      if (id === "picture-size" && rate) return bitRates(points, rate, end);
      return {
        label: id.endsWith("-fullness") && label.endsWith("buffer") ? `${label} fullness` : label,
        unit,
        points,
      };
    },
  ).filter(({ points }) => !Number.isNaN(overall(points, end).max));
  const charts = [...new Set(quantities.map(({ unit }) => unit))]
    .map((unit) => chartOf(quantities.filter((quantity) => quantity.unit === unit), x, end));
  const curves = lightCurves(series, 0, end);
  if (curves.length === 0) return charts;
  const y = luminanceAxis("cd/m² (PQ scale)", "few");
  return [...charts, { title: "Measured light, and the values of the metadata", chart: { x, y, end, curves } }];
}

/** For each rendition of a package, the bit rate of its segments, beside what the manifest declares. */
export function segmentCharts(ladder: readonly Rung[]): TitledChart[] {
  return ladder.flatMap(({ name, kind, segments, segmentRates: rates, declared: { bandwidth }, measured }) => {
    if (!rates || kind === "text" || kind === "images") return [];
    const level = (label: string, value: number | undefined): Quantity[] => {
      const values = rates.mean.map(() => value!);
      return value
        ? [{ label, unit: "bit/s", points: { first: 0, step: rates.step, min: values, mean: values, max: values } }]
        : [];
    };
    const quantities: Quantity[] = [
      { label: "Its own segments", unit: "bit/s", points: { first: 0, ...rates } },
      ...level("Declared bandwidth", bandwidth),
      ...level("Measured bandwidth", bandwidth === undefined ? undefined : measured.bandwidth),
    ];
    return {
      ...chartOf(quantities, frameAxis("Segment", 0, segments, X_TICKS), segments),
      title: `Bit rate of each segment: ${name}`,
    };
  });
}

/** The size of one picture says little of a long stream's rate, so there each point is the mean of a second or more. */
function bitRates(sizes: Points, rate: number, end: number): Quantity {
  const factor = end / rate < LONG_SECONDS ? 1 : Math.max(1, Math.round(rate / sizes.step));
  const { step, mean } = merge(sizes, factor, end);
  const rates = Array.from(mean, (size) => (size ?? NaN) * 8 * rate);
  // A last point of a few pictures, one of them a key picture, would show a peak that the stream doesn't have.
  const rest = end - (rates.length - 1) * step;
  if (rates.length > 1 && rest < step) {
    rates.fill((rates.at(-2)! * step + rates.at(-1)! * rest) / (step + rest), -2);
  }
  return {
    label: step === 1 ? "Bit rate of each picture" : `Bit rate over each ${step} pictures`,
    unit: "bit/s",
    points: { first: 0, step, min: rates, mean: rates, max: rates },
  };
}

function chartOf(quantities: readonly Quantity[], x: Axis, end: number): TitledChart {
  const { unit } = quantities[0];
  const figures = quantities.map(({ points }) => overall(points, end));
  const low = Math.min(...figures.map(({ min }) => min));
  const high = Math.max(...figures.map(({ max }) => max));
  const { prefix, divisor } = magnitude(unit === "bit/s" || unit === "bytes" ? high : 1);
  const shownUnit = unit === "bytes" && prefix !== "" ? `${prefix}B` : prefix + unit;
  const curves = quantities.map(({ label, points }, k): Curve => {
    const [min, mean, max] = [figures[k].min, figures[k].mean, figures[k].max].map((value) => rounded(value / divisor));
    const range = min === max ? `${max} ${shownUnit}` : `${min} to ${max} ${shownUnit}, mean ${mean}`;
    return { label: `${label}: ${range}`, colour: PALETTE[k % PALETTE.length], style: "range", points };
  });
  const y = unit === "cd/m²" ? luminanceAxis("cd/m² (PQ scale)", "few") : fittedAxis(
    shownUnit,
    low / divisor,
    unit === "%" ? Math.max(100, high) : high / divisor,
    Number(unit === "pictures"),
  );
  const titles: Partial<Record<Series["unit"], string>> = { "bit/s": "Bit rate", "cd/m²": "Brightness" };
  return {
    title: titles[unit] ?? [...new Set(quantities.map(({ label }) => label))].join(", "),
    chart: { x, y: converted(y, (value) => value / divisor, (value) => value * divisor), end, curves },
  };
}

/** The power of a thousand that suits `value`, with its prefix. */
function magnitude(value: number): { prefix: string; divisor: number } {
  const power = Math.min(4, Math.max(0, Math.floor(Math.log10(Math.abs(value)) / 3)));
  return { prefix: ["", "k", "M", "G", "T"][power], divisor: 1000 ** power };
}

/** A number to about four digits: "23.98", "10,000". */
function rounded(value: number): string {
  return Math.abs(value) >= 1000 ? grouped(Math.round(value)) : String(Number(value.toPrecision(4)));
}
