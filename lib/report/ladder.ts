// The ladder of a package as cells of text, for the text and the HTML report.
import type { LadderValues, Rung } from "../validate/ladder.ts";
import { phrase, plural } from "./words.ts";

export interface LadderTable {
  headings: string[];
  rungs: { name: string; summary: string; lines: { label: "declared" | "measured"; cells: string[] }[] }[];
}

const kilobits = (rate: number | undefined): string | undefined =>
  rate === undefined ? undefined : (rate / 1000).toLocaleString("en", { maximumFractionDigits: rate < 1e6 ? 1 : 0 });

const COLUMNS: readonly (readonly [string, (values: LadderValues) => string | number | undefined])[] = [
  ["codecs", ({ codecs, supplementalCodecs }) => [codecs, supplementalCodecs].filter(Boolean).join(" + ") || undefined],
  ["size", ({ size }) => size],
  ["fps", ({ frameRate }) => frameRate],
  ["range", ({ range }) => range],
  ["peak kbit/s", ({ bandwidth }) => kilobits(bandwidth)],
  ["mean kbit/s", ({ averageBandwidth }) => kilobits(averageBandwidth)],
];

/** Leaves out the columns that have no value. */
export function ladderTable(ladder: readonly Rung[]): LadderTable {
  const columns = COLUMNS.filter(([, cell]) =>
    ladder.some(({ declared, measured }) => (cell(declared) ?? cell(measured)) !== undefined)
  );
  return {
    headings: columns.map(([heading]) => heading),
    rungs: ladder.map((rung) => ({
      name: rung.name,
      summary: phrase([rung.live && "live", rung.kind, plural(rung.segments, "segment")]),
      lines: (["declared", "measured"] as const).map((label) => (
        { label, cells: columns.map(([, cell]) => `${cell(rung[label]) ?? "-"}`) }
      )),
    })),
  };
}
