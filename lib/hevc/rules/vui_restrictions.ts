// What the VUI promises of the other parameter sets, and of the pictures.
import { expectEqual } from "../../rule/expect.ts";
import { type Report, type Rule, rule } from "../../rule/rule.ts";
import type { ActiveSets } from "../active_sets.ts";
import type { Pps } from "../syntax/pps.ts";
import type { Sps } from "../syntax/sps.ts";
import { grouped, tolerated } from "./define.ts";

const PROMISE = tolerated("E.3.1");
const PROMISE_HINT =
  "Few decoders rely on this restriction. To conform, encode without bitstream restrictions in the VUI.";

function tileStructure(pps: Pps): string {
  const { num_tile_columns_minus1: columns, num_tile_rows_minus1: rows, column_width_minus1, row_height_minus1 } = pps;
  const flags = [pps.uniform_spacing_flag, pps.loop_filter_across_tiles_enabled_flag];
  return JSON.stringify(pps.tiles_enabled_flag && [columns, rows, column_width_minus1, row_height_minus1, flags]);
}

function expectSmallRegion(report: Report, sps: Sps, region: string, samples: number): void {
  const actual = sps.vui.min_spatial_segmentation_idc;
  // A damaged SPS may give sizes that are no numbers.
  if (!(samples > Math.floor(4 * sps.PicSizeInSamplesY / (actual + 4)))) return;
  const most = Math.max(0, Math.floor(4 * sps.PicSizeInSamplesY / samples) - 4);
  const expected = `at most ${most}, since ${region} has ${grouped(samples)} luma samples`;
  report({ field: "min_spatial_segmentation_idc", actual, expected });
}

/** The samples of the widest column or the highest row. The last one may reach over the picture's edge. */
function longestSide(blocks: number[], blockSize: number, total: number): number {
  const last = total - blockSize * blocks.slice(0, -1).reduce((sum, count) => sum + count, 0);
  return blocks.slice(0, -1).reduce((longest, count) => Math.max(longest, blockSize * count), last);
}

/** `first` is the first PPS of the coded video sequence. */
export const RESTRICTED_SET_RULES: readonly Rule<{ sets: ActiveSets; first: Pps }>[] = [
  rule({
    id: "hevc/poc-timing-matches-vps",
    ...PROMISE,
    summary: "If the VPS says that picture order counts are proportional to time, the VUI " +
      "says so too, with the same number of ticks.",
    hint: "A tool has probably changed the timing in only one of the two. Players follow the container's times.",
    check({ sets: { vps, sps: { vui } } }, report): void {
      if (!vps?.vps_poc_proportional_to_timing_flag || !vui.vui_timing_info_present_flag) return;
      const [field, wanted] = vui.vui_poc_proportional_to_timing_flag
        ? ["vui_num_ticks_poc_diff_one_minus1", vps.vps_num_ticks_poc_diff_one_minus1] as const
        : ["vui_poc_proportional_to_timing_flag", 1] as const;
      expectEqual(report, field, vui[field], wanted, "as in the VPS");
    },
  }),
  rule({
    id: "hevc/tiles-fixed-structure",
    ...PROMISE,
    summary: "With tiles_fixed_structure_flag, every picture of a sequence has the same tiles.",
    hint: PROMISE_HINT,
    check({ sets: { sps, pps }, first }, report): void {
      if (!sps.vui.tiles_fixed_structure_flag || pps === first || tileStructure(pps) === tileStructure(first)) return;
      report({ field: "tiles_fixed_structure_flag", actual: 1, expected: "0, since the tiles change in the sequence" });
    },
  }),
  rule({
    id: "hevc/spatial-segmentation",
    ...PROMISE,
    summary: "If min_spatial_segmentation_idc is above 0, a sequence splits its pictures in only one way: slices, " +
      "tiles or wavefronts. The parts are no larger than that value allows.",
    hint: PROMISE_HINT,
    check({ sets: { sps, pps, tiles }, first }, report): void {
      const actual = sps.vui.min_spatial_segmentation_idc;
      if (actual === 0) return;
      const { tiles_enabled_flag: tiled, entropy_coding_sync_enabled_flag: waves } = pps;
      const { pic_width_in_luma_samples: width, pic_height_in_luma_samples: height, CtbSizeY } = sps;
      if ((tiled && waves) || tiled !== first.tiles_enabled_flag || waves !== first.entropy_coding_sync_enabled_flag) {
        const expected = "0, since the sequence mixes slices, tiles or wavefronts";
        report({ field: "min_spatial_segmentation_idc", actual, expected });
      } else if (tiled) {
        const largest = longestSide(tiles.columns, CtbSizeY, width) * longestSide(tiles.rows, CtbSizeY, height);
        expectSmallRegion(report, sps, "a tile", largest);
      } else if (waves) expectSmallRegion(report, sps, "a wavefront", (2 * height + width) * CtbSizeY);
    },
  }),
];

/** What the slices of one picture add up to. */
export interface SliceTotals {
  sps: Sps;
  /** The size of its slice NAL units. */
  bytes: number;
  /** The luma samples of its largest slice; 0 where tiles or wavefronts divide the picture. */
  largestSlice: number;
  /** Two of its slices differ in a reference picture list. */
  listsDiffer: boolean;
}

export const RESTRICTED_PICTURE_RULES: readonly Rule<SliceTotals>[] = [
  rule({
    id: "hevc/spatial-segmentation-slices",
    ...PROMISE,
    summary: "Without tiles and wavefronts, no slice is larger than min_spatial_segmentation_idc allows.",
    hint: PROMISE_HINT,
    check: ({ sps, largestSlice }, report) => expectSmallRegion(report, sps, "a slice", largestSlice),
  }),
  rule({
    id: "hevc/max-bytes-per-picture",
    ...PROMISE,
    summary: "No picture is larger than the VUI's max_bytes_per_pic_denom allows.",
    hint: PROMISE_HINT,
    check({ sps, bytes }, report): void {
      const actual = sps.vui.max_bytes_per_pic_denom;
      const rawBits = sps.PicSizeInSamplesY * (sps.BitDepthY + 2 * sps.BitDepthC / (sps.SubWidthC * sps.SubHeightC));
      if (!(8 * bytes * actual > rawBits)) return;
      const expected = `at most ${Math.floor(rawBits / (8 * bytes))}, since a picture has ${grouped(bytes)} bytes`;
      report({ field: "max_bytes_per_pic_denom", actual, expected });
    },
  }),
  rule({
    id: "hevc/restricted-ref-pic-lists",
    ...PROMISE,
    summary: "With restricted_ref_pic_lists_flag, all slices of a picture have the same reference picture lists.",
    hint: PROMISE_HINT,
    check({ listsDiffer }, report): void {
      if (!listsDiffer) return;
      const expected = "0, since two slices of a picture have different lists";
      report({ field: "restricted_ref_pic_lists_flag", actual: 1, expected });
    },
  }),
];
