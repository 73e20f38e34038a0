import type { Sps } from "../../../lib/hevc/syntax/sps.ts";
import type { Vui } from "../../../lib/hevc/syntax/vui.ts";
import type { SuiteRecipe } from "../recipe.ts";
import { accessUnits, annexB, colour, parameterSetUnits, type StreamSpec, type Values } from "./build.ts";
import { edge, level, pair, size } from "./parts.ts";

const restricted = (vui: Values<Vui>): Values<Sps> => ({ vui: { bitstream_restriction_flag: 1, ...vui } });
const TWO_COLUMNS = { tiles_enabled_flag: 1, num_tile_columns_minus1: 1 };

/** The second picture comes with a new PPS, which has tiles. */
function changingTiles(tiles_fixed_structure_flag: number): Uint8Array {
  const sps = [level(90), size(512, 64), restricted({ tiles_fixed_structure_flag })];
  const tiled: StreamSpec = { sps, pps: TWO_COLUMNS, pictures: [{}, {}] };
  return annexB([...accessUnits({ sps })[0], parameterSetUnits(tiled)[2], ...accessUnits(tiled)[1]]);
}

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
  ],
};
