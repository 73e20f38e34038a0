import type { SliceHeader } from "../../../lib/hevc/syntax/slice_header.ts";
import type { Sps } from "../../../lib/hevc/syntax/sps.ts";
import type { Vui } from "../../../lib/hevc/syntax/vui.ts";
import type { SuiteRecipe } from "../recipe.ts";
import { accessUnits, annexB, colour, parameterSetUnits, type StreamSpec, type Values } from "./build.ts";
import { edge, level, pair, size } from "./parts.ts";
import { timed } from "./timing.ts";

const restricted = (vui: Values<Vui>): Values<Sps> => ({ vui: { bitstream_restriction_flag: 1, ...vui } });
const TWO_COLUMNS = { tiles_enabled_flag: 1, num_tile_columns_minus1: 1 };

/** The second picture comes with a new PPS, which has three tile columns in place of two. */
function changingTiles(tiles_fixed_structure_flag: number): Uint8Array {
  const sps = [level(93), size(768, 64), restricted({ tiles_fixed_structure_flag })];
  const tiled: StreamSpec = { sps, pps: { ...TWO_COLUMNS, num_tile_columns_minus1: 2 }, pictures: [{}, {}] };
  return annexB([...accessUnits({ sps, pps: TWO_COLUMNS })[0], parameterSetUnits(tiled)[2], ...accessUnits(tiled)[1]]);
}

const sized = (bytes: number): StreamSpec => timed([restricted({ max_bytes_per_pic_denom: 16 })], [{ bytes }]);

const listOf = (num_ref_idx_l0_active_minus1: number): Values<SliceHeader> => (
  { num_ref_idx_active_override_flag: 1, num_ref_idx_l0_active_minus1 }
);
const twoLists = (last: number): StreamSpec => ({
  sps: restricted({ restricted_ref_pic_lists_flag: 1 }),
  pictures: [{}, { refs: [0] }, { refs: [0, 1], slices: [listOf(1), listOf(last)] }],
});

export const suite: SuiteRecipe = {
  description: "What the VUI promises of the other parameter sets, and of the pictures.",
  vectors: [
    edge("mv-length-16", "log2_max_mv_length_vertical", [15, 16], (log2_max_mv_length_vertical) => ({
      sps: restricted({ log2_max_mv_length_vertical }),
    })),
    edge("matrix-needs-primaries", "colour_primaries", [1, 2], (primaries) => ({ sps: colour(primaries, 1, 12) })),
    edge("poc-timing-matches-vps", "vui_poc_proportional_to_timing_flag", [1, 0], (flag) => ({
      vps: {
        vps_timing_info_present_flag: 1,
        vps_num_units_in_tick: 1,
        vps_time_scale: 25,
        vps_poc_proportional_to_timing_flag: 1,
      },
      sps: { vui: { vui_poc_proportional_to_timing_flag: flag } },
    })),
    pair("tiles-fixed-structure", ["tiles that change, without the flag", changingTiles(0)], [
      "with it",
      changingTiles(1),
    ], { picture: 1 }),
    // Each tile is half of the picture: 4 ÷ (4 + 4).
    edge("spatial-segmentation", "min_spatial_segmentation_idc", [4, 5], (min_spatial_segmentation_idc) => ({
      sps: [level(90), size(512, 64), restricted({ min_spatial_segmentation_idc })],
      pps: TWO_COLUMNS,
    })),
    // 4 × 192 × 192 ÷ ((2 × 192 + 192) × 32) − 4 = 4.
    edge("spatial-segmentation", "min_spatial_segmentation_idc", [4, 5], (min_spatial_segmentation_idc) => ({
      sps: [size(192, 192), restricted({ min_spatial_segmentation_idc })],
      pps: { entropy_coding_sync_enabled_flag: 1 },
      pictures: [{ slices: Array.from({ length: 6 }, (_, row) => ({ slice_segment_address: 6 * row })) }],
    }), { variant: "wavefronts" }),
    // Each slice is half of the picture.
    edge("spatial-segmentation-slices", "min_spatial_segmentation_idc", [4, 5], (min_spatial_segmentation_idc) => ({
      sps: restricted({ min_spatial_segmentation_idc }),
      pictures: [{ slices: [{}, { slice_segment_address: 2 }] }],
    })),
    // The raw picture has 64 × 64 × 15 bits, and a sixteenth of that is 480 bytes.
    pair("max-bytes-per-picture", ["a slice of 480 bytes", sized(480)], ["of 481", sized(481)]),
    pair("restricted-ref-pic-lists", ["two slices with one list", twoLists(1)], [
      "the second list is shorter",
      twoLists(0),
    ]),
  ],
};
