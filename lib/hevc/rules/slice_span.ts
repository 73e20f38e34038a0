// Rules for the blocks that a slice segment covers. Its end is known from the next segment, or the picture's end.
import { type Rule, rule } from "../../rule/rule.ts";
import type { Pps } from "../syntax/pps.ts";
import { type BlockPlace, rowsBetween, tilesBetween } from "../tiles.ts";
import { shall } from "./define.ts";

const FIELD = "slice_segment_address";
const HINT =
  "If the file is damaged or cut short, a slice segment was lost after this one. Otherwise the encoder is at fault, and the stream must be encoded again.";

/** What the header of a slice segment tells of its blocks. */
export interface SegmentStart {
  /** Offset in the file. */
  offset: number;
  pps: Pps;
  entryPoints: number;
  /** Its first block, and the first of its slice. */
  first: BlockPlace;
  firstOfSlice: BlockPlace;
}

/** A slice segment, and the block after its last. */
export interface Span {
  segment: SegmentStart;
  next: BlockPlace;
  endsSlice: boolean;
}

export const entryPointsMatchBlocks: Rule<Span> = rule({
  id: "hevc/entry-points-match-blocks",
  ...shall("7.4.7.1"),
  summary: "A slice segment has an entry point for each of its tiles or wavefront rows after the first.",
  hint: HINT,
  check({ segment: { pps, first, entryPoints }, next }, report): void {
    const byRow = pps.entropy_coding_sync_enabled_flag;
    const parts = byRow ? rowsBetween(first, next) : tilesBetween(first, next);
    if (entryPoints === parts - 1) return;
    const what = `${parts} ${byRow ? "wavefront row" : "tile"}${parts === 1 ? "" : "s"}`;
    report({
      field: "num_entry_point_offsets",
      actual: entryPoints,
      expected: `${parts - 1}, since the slice segment covers ${what}`,
    });
  },
});

export const SPAN_RULES: readonly Rule<Span>[] = [
  entryPointsMatchBlocks,
  rule({
    id: "hevc/wavefront-slice-ends-in-row",
    ...shall("7.4.3.3.1"),
    summary: "With wavefronts, a slice or slice segment that starts inside a row of blocks ends in that row.",
    hint: HINT,
    check({ segment: { pps, first, firstOfSlice }, next }, report): void {
      if (!pps.entropy_coding_sync_enabled_flag) return;
      const what = leavesRow(first, next) ? "slice segment" : leavesRow(firstOfSlice, next) ? "slice" : undefined;
      if (what) {
        report({ field: FIELD, message: `A ${what} starts inside a row of blocks and goes on into the next row.` });
      }
    },
  }),
  rule({
    id: "hevc/slice-splits-tile",
    ...shall("6.3.1"),
    summary: "A slice or slice segment lies in one tile, or is made of whole tiles.",
    hint: HINT,
    check({ segment: { first, firstOfSlice }, next, endsSlice }, report): void {
      const what = splitsTile(first, next)
        ? "slice segment"
        : endsSlice && splitsTile(firstOfSlice, next)
        ? "slice"
        : undefined;
      if (what) {
        report({ field: FIELD, message: `A ${what} lies in several tiles, and has only a part of one of them.` });
      }
    },
  }),
];

function leavesRow(first: BlockPlace, next: BlockPlace): boolean {
  return !first.startsRow && rowsBetween(first, next) > 1;
}

function splitsTile(first: BlockPlace, next: BlockPlace): boolean {
  return tilesBetween(first, next) > 1 && !(first.startsTile && next.startsTile);
}
