// The tables of docs/performance.md, in Markdown.
import type { Measurement } from "./process.ts";

export const RACE_HEAD: string = head("Work", "Time", "Memory", "Against", "Its time", "Its memory", "Ratio");
export const GROWTH_HEAD: string = head("`validate` at ten times the input", "Time", "Memory");

/** `against` are the other program's name, and its measurement and ratio if it was run. */
export function raceRow(work: string, own: Measurement, ...against: [string?, Measurement?, number?]): string {
  const [name = "", theirs, ratio] = against;
  const figures = theirs
    ? [...cells(theirs), ratio!.toPrecision(ratio! < 10 ? 2 : 3)]
    : [name && "not on PATH", "", ""];
  return row(work, ...cells(own), name, ...figures);
}

export function growthRow(work: string, short: Measurement, long: Measurement): string {
  const memory = `${Math.round(short.megabytes)} to ${Math.round(long.megabytes)} MB`;
  return row(work, `×${(long.seconds / short.seconds).toFixed(1)}`, memory);
}

function cells({ seconds, megabytes }: Measurement): string[] {
  return [`${seconds.toFixed(seconds < 0.1 ? 3 : seconds < 10 ? 2 : 1)} s`, `${Math.round(megabytes)} MB`];
}

function head(...names: string[]): string {
  return `${row(...names)}\n${row(...names.map(() => "---"))}`;
}

function row(...cells: string[]): string {
  return `| ${cells.join(" | ")} |`;
}
