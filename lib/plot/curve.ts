import { type Markup, markup } from "./markup.ts";
import { merge, type Points, valueAt } from "./points.ts";

/** The colours of curves, on white. A page can restyle each through its class, such as `.blue { color: ... }`. */
export const COLOURS = {
  blue: "#2563eb",
  orange: "#d9660a",
  green: "#15903f",
  magenta: "#d0309b",
  cyan: "#0a9db8",
  purple: "#5b21b6",
  red: "#dc2626",
  yellow: "#c9a000",
  grey: "#374151",
} as const;

export type CurveColour = keyof typeof COLOURS;

/** One quantity in a chart. */
export interface Curve {
  label: string;
  colour: CurveColour;
  /** `line` covers every value. `area` also tints what is below. `range` is a pale band with a line for the mean. */
  style: "line" | "area" | "range";
  points: Points;
  /** Level lines that coincide take turns, dash by dash, so that each can be seen. */
  turn?: { index: number; of: number };
}

/** Where values fall in a drawing. */
export interface Projection {
  x(frame: number): number;
  y(value: number): number;
  /** The foot of the chart. */
  bottom: number;
  /** The frame after the last. */
  end: number;
  /** The most points that are worth drawing. */
  columns: number;
}

/** A level stretch of a curve, in tenths of a unit so that paths are short and their sums exact. */
type Stair = readonly [from: number, to: number, y: number];

const DASH = 140;

/** Draws a curve as stairs, since a value holds for the whole of its frame. */
export function drawCurve(curve: Curve, projection: Projection): Markup {
  const factor = Math.max(1, Math.ceil(curve.points.max.length / projection.columns));
  const points = merge(curve.points, factor, projection.end);
  const foot = Math.round(projection.bottom * 10);
  let [area, band, line] = ["", "", ""];
  for (const [from, to] of unbrokenRuns(points)) {
    const stairsOf = (values: Points["min"]): Stair[] => stairs(points, values, from, to, projection);
    const top = stairsOf(points.max);
    const back = stairsOf(points.min).map(([left, right, y]): Stair => [right, left, y]).reverse();
    band += `${path([...top, ...back])}z`;
    if (curve.style === "area") area += `${path([...top, [top.at(-1)![1], top[0][0], foot]])}z`;
    if (curve.style === "range" || curve.turn) line += path(stairsOf(points.mean));
  }
  // A crowded curve shows more with a finer line.
  const width = curve.style !== "range" && factor > 1 ? 7 : 13;
  return markup`<g class="${curve.colour}" color="${COLOURS[curve.colour]}" transform="scale(.1)">
    <g fill="currentColor" stroke="currentColor" stroke-width="${width}" stroke-linejoin="round">
    ${area !== "" && markup`<path d="${area}" stroke="none" fill-opacity=".22"/>`}${
    strokes(curve, band, line)
  }</g></g>`;
}

function strokes({ style, turn }: Curve, band: string, line: string): Markup {
  if (turn) {
    return markup`<path d="${line}" stroke-width="20" stroke-dasharray="${DASH} ${DASH * (turn.of - 1)}"
      stroke-dashoffset="${DASH * (turn.of - turn.index)}"/>`;
  }
  if (style === "range") {
    return markup`<path d="${band}" opacity=".3" stroke-width="6"/><path d="${line}" fill="none"/>`;
  }
  return markup`<path d="${band}"/>`;
}

function* unbrokenRuns({ max }: Points): Generator<[from: number, to: number]> {
  for (let from = 0, k = 0; k <= max.length; k++) {
    if (!Number.isNaN(valueAt(max, k))) continue;
    if (k > from) yield [from, k];
    from = k + 1;
  }
}

function stairs(points: Points, values: Points["min"], from: number, to: number, projection: Projection): Stair[] {
  const edge = (k: number): number => Math.round(10 * projection.x(points.first + k * points.step));
  const result: Stair[] = [];
  for (let k = from; k < to; k++) {
    const y = Math.round(10 * projection.y(valueAt(values, k)));
    const left = result.at(-1)?.[2] === y ? result.pop()![0] : edge(k);
    result.push([left, edge(k + 1), y]);
  }
  return result;
}

function path(stairs: readonly Stair[]): string {
  const steps = stairs.map(([from, to, y], k) =>
    `${k === 0 ? `M${from} ${y}` : `v${y - stairs[k - 1][2]}`}h${to - from}`
  );
  return steps.join("");
}
