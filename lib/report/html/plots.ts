import { AXIS_ROOM, type Box, drawChart, place } from "../../plot/chart.ts";
import { COLOURS, type Curve } from "../../plot/curve.ts";
import { type Content, type Markup, markup } from "../../plot/markup.ts";
import type { Finding } from "../../rule/findings.ts";
import type { Severity } from "../../rule/rule.ts";
import type { FileReport, StreamReport } from "../../validate/report.ts";
import { SEVERITY_WORDS } from "../words.ts";
import { segmentCharts, streamCharts, type TitledChart } from "./charts.ts";
import { capitalized, SEVERITIES } from "./words.ts";

const WIDTH = 1080;
const HEIGHT = 250;
const BOX: Box = { left: AXIS_ROOM.left, top: 22, right: WIDTH - AXIS_ROOM.right, bottom: HEIGHT - AXIS_ROOM.bottom };
/** The characters that all the plots of a page may take. */
const BUDGET = 1_400_000;
/** About how many characters a stream's plots take for each column. */
const COLUMN_COST = 150;
const [FEWEST_COLUMNS, MOST_COLUMNS] = [128, 512];
const MAX_MARKS = 100;
/** Severities differ in shape as well as in colour. Each is drawn from its foot. */
const SHAPES: Readonly<Record<Severity, string>> = {
  error: "l-7-7 7-7 7 7z",
  warning: "h-7l7-13 7 13z",
  info: "a5.5 5.5 0 1 1 .1 0z",
};

/** A finding that has a place on a stream's timeline. */
interface Mark {
  finding: Finding;
  picture: number;
  id: string;
}

/** The element id of a finding. */
export function findingId(file: number, finding: number): string {
  return `finding-${file}-${finding}`;
}

/**
 * The plots of each stream of each file. With many files they get coarser, which loses no peak; once the budget is
 * spent, the rest go without. Files that fail are served first, then those with findings.
 */
export function plotsWithinBudget(files: readonly FileReport[]): Content[][] {
  const plotted = (stream: StreamReport): boolean => (stream.series?.length ?? 0) > 0;
  const streams = files.flatMap((file) => file.streams).filter(plotted).length;
  const columns = Math.min(MOST_COLUMNS, Math.max(FEWEST_COLUMNS, Math.floor(BUDGET / COLUMN_COST / streams)));
  const rank = (k: number): number => files[k].verdict === "fail" ? 0 : files[k].findings.length > 0 ? 1 : 2;
  const plots: Content[][] = [];
  let spent = 0;
  for (const index of [...files.keys()].sort((a, b) => rank(a) - rank(b))) {
    const file = files[index];
    plots[index] = file.streams.filter(plotted).map((stream) => {
      const heading = markup`<h3>Plots${
        file.streams.length > 1 && ` of ${stream.rendition ?? `track ${stream.track}`}`
      }</h3>`;
      if (spent >= BUDGET) {
        return markup`${heading}<p class="muted">Left out to keep this page small. Check fewer files to see them.</p>`;
      }
      const marks = marksOf(file, index, stream);
      const charts = streamCharts(stream);
      const figures = charts.map((chart) => figure(chart, marks.slice(0, MAX_MARKS), columns));
      const section = markup`${heading}${bandsKey(charts, columns)}${marksKey(marks)}${figures}`;
      spent += section.source.length;
      return section;
    });
    if (!file.ladder || spent >= BUDGET) continue;
    const figures = segmentCharts(file.ladder).map((chart) => {
      const drawn = spent < BUDGET ? figure(chart, [], columns) : undefined;
      spent += drawn?.source.length ?? 0;
      return drawn;
    });
    if (figures.length > 0) plots[index].unshift(markup`<h3>Plots of the segments</h3>${figures}`);
  }
  return plots;
}

function marksOf(file: FileReport, index: number, stream: StreamReport): Mark[] {
  return file.findings.flatMap((finding, k) => {
    const { picture, track = stream.track, rendition } = finding.at;
    const here = file.streams.length === 1 || (track === stream.track && rendition === stream.rendition);
    return here && picture !== undefined ? { finding, picture, id: findingId(index, k) } : [];
  });
}

function bandsKey(charts: readonly TitledChart[], columns: number): Content {
  return charts.some(({ chart }) => chart.end > columns) &&
    markup`<p class="legend muted">Where pictures share a point, the line is their mean and the pale band their range.</p>`;
}

function marksKey(marks: readonly Mark[]): Content {
  if (marks.length === 0) return undefined;
  const present = SEVERITIES.filter((severity) => marks.some(({ finding }) => finding.severity === severity));
  const entries = present.map((severity) => {
    const shape = markup`<path class="mark ${severity}" d="M8 14${SHAPES[severity]}"/>`;
    const word = capitalized(SEVERITY_WORDS[severity]);
    return markup`<li><svg width="16" height="14" aria-hidden="true">${shape}</svg>${word}</li>`;
  });
  const which = marks.length > MAX_MARKS ? `The first ${MAX_MARKS} findings are` : "Findings are";
  return markup`<ul class="legend"><li class="muted">${which} marked where they first occur:</li>${entries}</ul>`;
}

function figure({ title, chart }: TitledChart, marks: readonly Mark[], columns: number): Markup {
  // The list of findings says all that the marks do, so keyboards and screen readers pass over them.
  const drawn = marks.map(({ finding: { severity, rule }, picture, id }) => {
    const x = place(chart.x, picture + 0.5, BOX.left, BOX.right);
    return markup`<a class="mark ${severity}" href="#${id}" tabindex="-1"><title>${rule}, picture ${picture}</title>
      <line x1="${x}" x2="${x}" y1="${BOX.top - 4}" y2="${BOX.bottom}"/>
      <path d="M${x} ${BOX.top - 4}${SHAPES[severity]}"/></a>`;
  });
  return markup`<figure><figcaption>${title}</figcaption><div class="wide">
    <svg class="plot" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}; its figures follow">
    ${drawChart(chart, BOX, columns)}<g aria-hidden="true">${drawn.reverse()}</g></svg>
    </div><ul class="legend">${chart.curves.map(legendEntry)}</ul></figure>`;
}

function legendEntry({ colour, label }: Curve): Markup {
  return markup`<li><svg class="${colour}" color="${COLOURS[colour]}" width="18" height="8" aria-hidden="true">
    <rect width="18" height="5" rx="1" fill="currentColor"/></svg>${label}</li>`;
}
