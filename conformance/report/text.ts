import type { Layout, Span, Tone } from "../../lib/report/layout.ts";
import type { Run } from "../results.ts";
import { type Cell, entries, type Entry, leftOutLists, matrixRows, type Row, totalCell } from "./matrix.ts";
import { profileRows, PROFILES_HEADING } from "./profiles.ts";

/** Without `verbose`, a list names no more than this many vectors. */
const MAX_NAMED = 20;
/** A longer clause is cut, so that the columns stay on the screen. */
const MAX_LABEL_LENGTH = 64;
const TONES: Readonly<Record<NonNullable<Cell["tone"]>, Tone>> = { pass: "green", fail: "red", known: "yellow" };

/** A matrix with a column for each implementation, then the failures, then a line of totals for each. */
export function runText(run: Run, layout: Layout, verbose: boolean): string {
  const shortList = (lines: string[], indent: string = ""): string => {
    const more = verbose ? 0 : lines.length - MAX_NAMED;
    if (more <= 0) return lines.join("");
    return lines.slice(0, MAX_NAMED).join("") + layout.line(indent, [`and ${more} more; --verbose lists them`, "dim"]);
  };
  const entryList = (list: Entry[], tone: Tone): string => shortList(list.map((one) => entryText(one, tone, layout)));
  const totals = run.implementations.map((_, k) => totalCell(run, k));
  return [
    table("passed/run", matrixRows(run), run, layout),
    ...run.implementations.flatMap((_, k) => {
      const { failures, known, fixed } = entries(run, k);
      return [entryList(failures, "red"), entryList(verbose ? known : [], "yellow"), entryList(fixed, "green")];
    }),
    ...leftOutLists(run.leftOut).map(({ heading, items }) =>
      layout.line([heading, "yellow"]) + shortList(items.map((item) => layout.hanging(["  "], item, 4)), "  ")
    ),
    table(PROFILES_HEADING, profileRows(run), run, layout),
    totals.map(({ text, tone }) => layout.line([text, TONES[tone!]])).join(""),
  ].filter(Boolean).join("\n");
}

function table(corner: string, rows: Row[], { implementations }: Run, layout: Layout): string {
  if (rows.length === 0) return "";
  const head: Span[] = [[corner, "dim"], ...implementations.map(({ name }): Span => [shortened(name), "bold"])];
  const body = rows.flatMap(({ label, depth, cells }): Span[][] => {
    const spans = cells.map(({ text, tone }): Span => tone ? [text, TONES[tone]] : [`${text}  `, "dim"]);
    return depth === 0 ? [[], [[label, "bold"], ...spans]] : [["  ".repeat(depth) + shortened(label), ...spans]];
  });
  return layout.table([head, ...body], "", (column) => column > 0);
}

function shortened(label: string): string {
  return label.length > MAX_LABEL_LENGTH ? `${label.slice(0, MAX_LABEL_LENGTH - 1)}…` : label;
}

function entryText({ word, implementation, vector, notes }: Entry, tone: Tone, layout: Layout): string {
  const about = vector.description ? ` (${vector.description})` : "";
  return layout.line([word, tone], ` ${implementation}: `, [vector.id, "bold"], [about, "dim"]) +
    notes.map((note) => layout.hanging(["  "], note)).join("");
}
