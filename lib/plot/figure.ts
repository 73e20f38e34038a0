import { printable } from "../text/printable.ts";
import { AXIS_ROOM, type Chart, drawChart, FONT_SIZE, tenths } from "./chart.ts";
import { COLOURS, type Curve } from "./curve.ts";
import { type Markup, markup } from "./markup.ts";
import { flow, textWidth, wrapText } from "./text_layout.ts";

/** A short fact for above the chart. */
export type Note = readonly [name: string, value: string];

/** A chart as a picture of its own. */
export interface Figure {
  title: string;
  notes: Note[];
  chart: Chart;
}

/** Pixels to a unit of the SVG: a PNG comes out at 3000 by 1200. */
export const PNG_ZOOM = 2;
const WIDTH = 1500;
const HEIGHT = 600;
const MARGIN = 20;
const LEFT = MARGIN + AXIS_ROOM.left;
const RIGHT = WIDTH - MARGIN - AXIS_ROOM.right;
const LINE = 18;
const TITLE_SIZE = 20;
const LONG_TITLE_SIZE = 16;
const MAX_TITLE_LINES = 3;
const SWATCH = 28;
const NOTE_GAP = 22;

/** A block of text, drawn from its own top left corner. */
interface Block {
  height: number;
  content: Markup;
}

/** Draws a figure as an SVG document. The legend is below the chart, where it hides no data. */
export function figureSvg({ title, notes, chart }: Figure): string {
  const heading = titleBlock(title);
  const facts = notesBlock(notes);
  const legend = legendBlock(chart.curves);
  const legendTop = HEIGHT - MARGIN + 4 - legend.height;
  const top = MARGIN + heading.height + facts.height + 12;
  const box = { left: LEFT, right: RIGHT, top, bottom: legendTop - AXIS_ROOM.bottom - 4 };
  const at = (y: number, block: Block): Markup => markup`<g transform="translate(${LEFT} ${y})">${block.content}</g>`;
  const svg = markup`<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" role="img"
    viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="DejaVu Sans, Verdana, sans-serif" font-size="${FONT_SIZE}"
    color="#111827" fill="#111827">
    <title>${title}</title>
    <rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>
    ${at(MARGIN, heading)}${at(MARGIN + heading.height, facts)}
    ${drawChart(chart, box, PNG_ZOOM * (RIGHT - LEFT))}${at(legendTop, legend)}
    </svg>`;
  return `${svg.source}\n`;
}

function titleBlock(title: string): Block {
  const text = printable(title.replace(/[\t\r\n]+/g, " "));
  const size = wrapText(text, TITLE_SIZE, RIGHT - LEFT, 2).length > 1 ? LONG_TITLE_SIZE : TITLE_SIZE;
  const lines = wrapText(text, size, RIGHT - LEFT, MAX_TITLE_LINES)
    .map((line, k) => markup`<text y="${size - 4 + k * (size + 5)}" font-size="${size}">${line}</text>`);
  return { height: lines.length * (size + 5), content: markup`${lines}` };
}

function notesBlock(notes: readonly Note[]): Block {
  const values = notes.map(([name, value]) =>
    wrapText(printable(value), FONT_SIZE, RIGHT - LEFT - textWidth(`${name}: `, FONT_SIZE), 1)
  );
  const widths = notes.map(([name], k) => textWidth(`${name}: ${values[k]}`, FONT_SIZE));
  const rows: Markup[][] = [];
  flow(widths, RIGHT - LEFT, NOTE_GAP).forEach(({ x, row }, k) => {
    const name = markup`<tspan dx="${x > 0 ? NOTE_GAP : 0}" fill="#5b6472">${notes[k][0]}: </tspan>`;
    (rows[row] ??= []).push(markup`${name}${values[k]}`);
  });
  const lines = rows.map((row, k) => markup`<text y="${k * LINE + 14}">${row}</text>`);
  return { height: rows.length * LINE, content: markup`${lines}` };
}

function legendBlock(curves: readonly Curve[]): Block {
  // Equal widths line the entries up in columns.
  const width = SWATCH + Math.max(...curves.map(({ label }) => textWidth(label, FONT_SIZE)));
  const places = flow(curves.map(() => width), RIGHT - LEFT, 8);
  const entries = curves.map(({ label, colour }, k) => {
    const [x, y] = [tenths(places[k].x), places[k].row * LINE + 13];
    return markup`<rect x="${x}" y="${y - 7}" width="${SWATCH - 8}" height="5" rx="1" fill="${COLOURS[colour]}"/>
      <text x="${x + SWATCH}" y="${y}">${label}</text>`;
  });
  return { height: (places.at(-1)!.row + 1) * LINE, content: markup`${entries}` };
}
