import { Sei, type SeiMessage } from "../../../lib/hevc/syntax/sei.ts";
import type { SuiteRecipe } from "../recipe.ts";
import { accessUnits, annexB, parameterSetUnits, type StreamSpec } from "./build.ts";
import { level, pair, size } from "./parts.ts";
import { carrying, type Elements, type Limit, limits, message, raw, recovery, type Setting } from "./sei_parts.ts";

/** Two tiles side by side, at level 4. The second starts at block 8. */
const TILED = { sps: [level(120), size(512, 64)], pps: { tiles_enabled_flag: 1, num_tile_columns_minus1: 1 } };
const EACH_TILE = { mc_all_tiles_exact_sample_value_match_flag: 1, each_tile_one_tile_set_flag: 1 };
const eachTile = message(Sei.TILE_SETS, EACH_TILE);
const UNTILED: Setting = { values: EACH_TILE, sps: [], pps: {} };
/** One set of both tiles, with a level of its own. */
const LEVELLED = { bottom_right_tile_idx: [[1]], mcts_tier_level_idc_present_flag: [1], mcts_level_idc: [93] };
const MAX_LEVEL = { ...EACH_TILE, mcts_max_tier_level_idc_present_flag: 1, mcts_max_level_idc: 60 };
const tileSets: Limit[] = [
  ["mc_all_tiles_exact_sample_value_match_flag", 1, 0, UNTILED],
  ["each_tile_one_tile_set_flag", 1, 0, UNTILED],
  ["num_sets_in_message_minus1", 255, 256],
  ["mcts_id[0]", 255, 256],
  ["mcts_id[0]", 512, 511],
  ["mcts_id[0]", 2 ** 31 - 1, 2 ** 31],
  ["num_tile_rects_in_set_minus1[0]", 1, 2],
  ["num_tile_rects_in_set_minus1[0]", 0, 1, { values: LEVELLED }],
  ["top_left_tile_idx[0][0]", 1, 2, { values: { bottom_right_tile_idx: [[1]] } }],
  ["bottom_right_tile_idx[0][0]", 1, 2],
  ["mcts_level_idc[0]", 120, 123, { values: LEVELLED }],
  ["mcts_tier_flag[0]", 0, 1, { values: LEVELLED }],
  ["mcts_max_level_idc", 60, 63, { ...UNTILED, values: MAX_LEVEL }],
  ["mcts_max_tier_flag", 0, 1, { ...UNTILED, values: MAX_LEVEL }],
];
const SECOND_TILE = { slice_segment_address: 8 };
const sliced = (sei: SeiMessage[], ...slices: object[]): StreamSpec => ({
  sps: TILED.sps,
  pps: { ...TILED.pps, dependent_slice_segments_enabled_flag: 1 },
  pictures: [{ sei, slices: [{}, ...slices] }],
});

/** The second picture has a new PPS, with this many tile columns. */
function retiled(columns: number): Uint8Array {
  const sps = [level(120), size(768, 64)];
  const later = { sps, pps: { ...TILED.pps, num_tile_columns_minus1: columns - 1 }, pictures: [{}, {}] };
  const [first] = accessUnits({ sps, pps: TILED.pps, ...carrying(eachTile) });
  return annexB([...first, parameterSetUnits(later)[2], ...accessUnits(later)[1]]);
}

const userData = raw(Sei.UNREGISTERED, ...new Array(16).fill(1));
const ONE_REGION = { regional_nesting_num_rect_regions: 1, num_regions_for_sei_message: [1] };
// Offsets count chroma samples, of which the picture has 32x32.
const regional: Limit[] = [
  ["regional_nesting_num_rect_regions", 1, 0],
  ["regional_nesting_rect_region_id[1]", 1, 0, { values: { regional_nesting_num_rect_regions: 2 } }],
  ["regional_nesting_rect_left_offset[0]", 21, 22, { values: { regional_nesting_rect_right_offset: [10] } }],
  ["regional_nesting_rect_top_offset[0]", 31, 32],
  ["num_regions_for_sei_message[0]", 1, 2],
  ["regional_nesting_sei_region_idx[0][0]", 0, 1],
];
const inRegion = (nested: SeiMessage, more: Elements = {}): SeiMessage =>
  message(Sei.REGIONAL_NESTING, { ...ONE_REGION, ...more }, [nested]);
const knee = (point: number): SeiMessage => message(Sei.KNEE_FUNCTION, { input_knee_point: [point] });
const twoKnees = (id: number): StreamSpec =>
  carrying(inRegion(knee(1)), inRegion(knee(2), { regional_nesting_rect_region_id: [id] }));

/** A picture of 3 blocks, whose addresses have 2 bits. */
const REORDERED: Setting = { values: { slice_reordering_enabled_flag: [1] }, sps: [size(96, 32)] };
const extraction: Limit[] = [
  ["num_mcts_sets_minus1[0]", 2047, 2048],
  ["num_mcts_in_set_minus1[0][0]", 511, 512],
  ["output_slice_segment_address[0][0]", 2, 3, REORDERED],
  ["output_slice_segment_address[0][1]", 1, 0, {
    ...REORDERED,
    values: { ...REORDERED.values, num_slice_segments_minus1: [1] },
  }],
  ["num_vps_in_info_set_minus1[0]", 15, 16],
  ["num_sps_in_info_set_minus1[0]", 15, 16],
  ["num_pps_in_info_set_minus1[0]", 63, 64],
  ["mcts_alignment_bit_equal_to_zero[0]", 0, 1],
];
const extractionSets = (index: number = 0): SeiMessage =>
  message(Sei.MCTS_EXTRACTION_SETS, { idx_of_mcts_in_set: [[[index]]] });
const nesting = message(Sei.MCTS_NESTING, {}, [userData]);

const BOX = { ar_num_object_updates: 1, ar_bounding_box_update_flag: [1] };
const LABEL = { ar_object_label_present_flag: 1, ar_num_label_updates: 1 };
const CONFIDENT = { ar_object_confidence_info_present_flag: 1 };
const AGAIN: Setting = { after: [message(Sei.ANNOTATED_REGIONS)] };
const LONG_TEXT = [new Array(255).fill(0x61)];
const annotated: Limit[] = [
  ["ar_occluded_object_flag", 0, 1, AGAIN],
  ["ar_partial_object_flag_present_flag", 0, 1, AGAIN],
  ["ar_object_confidence_info_present_flag", 0, 1, AGAIN],
  ["ar_object_confidence_length_minus1", 0, 1, {
    values: CONFIDENT,
    after: [message(Sei.ANNOTATED_REGIONS, CONFIDENT)],
  }],
  ["ar_bit_equal_to_zero[0]", 0, 1, { values: LABEL }],
  ["ar_object_label_language[0][255]", 0, 0x61, {
    values: { ...LABEL, ar_object_label_language_present_flag: 1, ar_object_label_language: LONG_TEXT },
  }],
  ["ar_label[0][255]", 0, 0x61, { values: { ...LABEL, ar_label: LONG_TEXT } }],
  ["ar_num_label_updates", 255, 256, { values: { ...LABEL, ar_label_cancel_flag: new Array(256).fill(1) } }],
  ["ar_label_idx[0]", 255, 256, { values: LABEL }],
  ["ar_num_object_updates", 255, 256],
  ["ar_object_idx[0]", 255, 256],
  ["ar_object_label_idx[0]", 255, 256, { values: { ...LABEL, ar_object_label_update_flag: [1] } }],
  ["ar_bounding_box_left[0]", 31, 32],
  ["ar_bounding_box_top[0]", 31, 32],
  ["ar_bounding_box_width[0]", 30, 31, { values: { ar_bounding_box_left: [2] } }],
  ["ar_bounding_box_height[0]", 32, 33],
];

export const suite: SuiteRecipe = {
  description: "The SEI messages about tile sets and other parts of a picture.",
  vectors: [
    limits("sei-tile-sets", Sei.TILE_SETS, TILED, tileSets),
    pair("sei-tile-sets", ["a slice for each tile set", sliced([eachTile], SECOND_TILE)], [
      "the second depends on the first",
      sliced([eachTile], { ...SECOND_TILE, dependent_slice_segment_flag: 1 }),
    ], { variant: "dependent", field: "slice_segment_address" }),
    pair("sei-tile-sets", ["one slice for two tile sets", sliced([eachTile])], [
      "for two that have a level",
      sliced([message(Sei.TILE_SETS, MAX_LEVEL)]),
    ], { variant: "level", field: "slice_segment_address" }),
    pair("sei-tile-sets", [
      "a slice for each set that can be extracted",
      sliced([eachTile, extractionSets()], SECOND_TILE),
    ], [
      "one for both",
      sliced([eachTile, extractionSets()]),
    ], { variant: "extraction", field: "slice_segment_address" }),
    pair("sei-tile-sets", ["a new PPS with the same tiles", retiled(2)], ["with other tiles", retiled(3)], {
      variant: "layout",
      picture: 1,
    }),
    pair("sei-changes-within-sequence", ["a picture repeats its tile sets", carrying(eachTile, eachTile)], [
      "it has two that differ",
      carrying(eachTile, message(Sei.TILE_SETS, MAX_LEVEL)),
    ], { variant: "tile-sets" }),
    limits("sei-regional-nesting", Sei.REGIONAL_NESTING, { values: ONE_REGION, nested: [userData] }, regional),
    pair("sei-regional-nesting", ["a knee function in a region", carrying(inRegion(knee(1)))], [
      "a recovery point",
      carrying(inRegion(recovery(0))),
    ]),
    pair("sei-regional-nesting", ["two knee functions for two region ids", twoKnees(1)], ["for one", twoKnees(0)], {
      variant: "shared-id",
    }),
    limits("sei-mcts-extraction-sets", Sei.MCTS_EXTRACTION_SETS, { after: [eachTile] }, extraction),
    pair("sei-mcts-extraction-sets", ["tile set 511", carrying(eachTile, extractionSets(511))], [
      "tile set 512",
      carrying(eachTile, extractionSets(512)),
    ], { variant: "index", field: "idx_of_mcts_in_set[0][0][0]" }),
    pair("sei-mcts-extraction-sets", ["with tile sets", carrying(eachTile, extractionSets())], [
      "without",
      carrying(extractionSets()),
    ]),
    limits("sei-mcts-nesting", Sei.MCTS_NESTING, { after: [eachTile], nested: [userData] }, [
      ["num_associated_mcts_minus1", 511, 512],
      ["idx_of_associated_mcts[0]", 511, 512],
      ["mcts_nesting_zero_bit[0]", 0, 1],
    ]),
    pair("sei-mcts-nesting", ["with tile sets", carrying(eachTile, nesting)], ["without", carrying(nesting)]),
    limits("sei-annotated-regions", Sei.ANNOTATED_REGIONS, { values: BOX }, annotated),
  ],
};
