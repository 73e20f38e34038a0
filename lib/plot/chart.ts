import type { Axis, Tick } from "./axis.ts";
import { type Curve, drawCurve } from "./curve.ts";
import { type Content, type Markup, markup } from "./markup.ts";
import { textWidth } from "./text_layout.ts";

/** The size of tick labels, axis titles, notes and legends. */
export const FONT_SIZE = 12;

/** Curves over frames, on one pair of axes. Later curves lie on top. */
export interface Chart {
  x: Axis;
  y: Axis;
  /** The frame after the last. */
  end: number;
  curves: Curve[];
}

/** The edges of the area that the curves fill. */
export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** The room that the labels and titles of the axes take around a `Box`. */
export const AXIS_ROOM = { left: 66, bottom: 42, right: 30 } as const;

/** Rounds a coordinate for output. */
export function tenths(value: number): number {
  return Math.round(value * 10) / 10;
}

/** Where `value` falls between two edges. What is off the axis stays at the edge. */
export function place(axis: Axis, value: number, from: number, to: number): number {
  return tenths(from + (to - from) * Math.min(1, Math.max(0, axis.position(value))));
}

/** Draws the grid, axes and curves of a chart in the current colour, with at most `columns` points to a curve. */
export function drawChart(chart: Chart, box: Box, columns: number): Markup {
  const { left, top, right, bottom } = box;
  const x = (value: number): number => place(chart.x, value, left, right);
  const y = (value: number): number => place(chart.y, value, bottom, top);
  const xTicks = spaced(chart.x.ticks, x, (label) => textWidth(label, FONT_SIZE) + FONT_SIZE);
  const yTicks = spaced(chart.y.ticks, y, () => FONT_SIZE);
  const curves = [...chart.curves.filter(({ turn }) => turn), ...chart.curves.filter(({ turn }) => !turn)];
  const lines = (xLength: number, yLength: number): Content => [
    xTicks.map(({ value }) => `M${x(value)} ${bottom}v${xLength}`),
    yTicks.map(({ value }) => `M${left} ${y(value)}h${yLength}`),
  ];
  return markup`<g fill="none" stroke="currentColor">
      <path stroke-opacity=".13" d="${lines(top - bottom, right - left)}"/>
      <path stroke-opacity=".65" d="M${left} ${top}V${bottom}H${right}${lines(4, -4)}"/>
    </g>
    ${curves.map((curve) => drawCurve(curve, { x, y, bottom, end: chart.end, columns }))}
    <g fill="currentColor" font-size="${FONT_SIZE}" text-anchor="middle">
      ${xTicks.map(({ value, label }) => markup`<text x="${x(value)}" y="${bottom + 18}">${label}</text>`)}
      <text x="${(left + right) / 2}" y="${bottom + 36}">${chart.x.title}</text>
      <text transform="translate(${left - 53} ${(top + bottom) / 2}) rotate(-90)">${chart.y.title}</text>
      <g text-anchor="end">
        ${yTicks.map(({ value, label }) => markup`<text x="${left - 8}" y="${tenths(y(value) + 4)}">${label}</text>`)}
      </g>
    </g>`;
}

/** Keeps every tick, or every second, or every third, so that no two labels touch. */
function spaced(ticks: readonly Tick[], at: (value: number) => number, room: (label: string) => number): Tick[] {
  for (let stride = 1;; stride++) {
    const kept = ticks.filter((_, k) => k % stride === 0);
    const clear = (tick: Tick, k: number): boolean => Math.abs(at(tick.value) - at(kept[k].value)) >= room(tick.label);
    if (kept.slice(1).every(clear)) return kept;
  }
}
