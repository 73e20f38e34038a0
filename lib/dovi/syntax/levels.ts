import type { BlockOf, KnownLevel, RpuBlock } from "./block_types.ts";

/** A block of each level at its shortest length, with neutral values. The members are in coded order. */
export const NEUTRAL_BLOCKS: { readonly [L in KnownLevel]: Readonly<BlockOf<L>> } = {
  1: { level: 1, length: 5, min_pq: 0, max_pq: 0, avg_pq: 0 },
  2: {
    level: 2,
    length: 11,
    target_max_pq: 2081,
    trim_slope: 2048,
    trim_offset: 2048,
    trim_power: 2048,
    trim_chroma_weight: 2048,
    trim_saturation_gain: 2048,
    ms_weight: 2048,
  },
  3: { level: 3, length: 5, min_pq_offset: 2048, max_pq_offset: 2048, avg_pq_offset: 2048 },
  4: { level: 4, length: 3, anchor_pq: 0, anchor_power: 0 },
  5: {
    level: 5,
    length: 7,
    active_area_left_offset: 0,
    active_area_right_offset: 0,
    active_area_top_offset: 0,
    active_area_bottom_offset: 0,
  },
  6: {
    level: 6,
    length: 8,
    max_display_mastering_luminance: 0,
    min_display_mastering_luminance: 0,
    max_content_light_level: 0,
    max_frame_average_light_level: 0,
  },
  8: {
    level: 8,
    length: 10,
    target_display_index: 1,
    trim_slope: 2048,
    trim_offset: 2048,
    trim_power: 2048,
    trim_chroma_weight: 2048,
    trim_saturation_gain: 2048,
    ms_weight: 2048,
    target_mid_contrast: 2048,
    clip_trim: 2048,
    saturation_vector_field0: 128,
    saturation_vector_field1: 128,
    saturation_vector_field2: 128,
    saturation_vector_field3: 128,
    saturation_vector_field4: 128,
    saturation_vector_field5: 128,
    hue_vector_field0: 128,
    hue_vector_field1: 128,
    hue_vector_field2: 128,
    hue_vector_field3: 128,
    hue_vector_field4: 128,
    hue_vector_field5: 128,
  },
  9: {
    level: 9,
    length: 1,
    source_primary_index: 0,
    source_primary_red_x: 0,
    source_primary_red_y: 0,
    source_primary_green_x: 0,
    source_primary_green_y: 0,
    source_primary_blue_x: 0,
    source_primary_blue_y: 0,
    source_primary_white_x: 0,
    source_primary_white_y: 0,
  },
  10: {
    level: 10,
    length: 5,
    target_display_index: 20,
    target_max_pq: 2081,
    target_min_pq: 0,
    target_primary_index: 2,
    target_primary_red_x: 0,
    target_primary_red_y: 0,
    target_primary_green_x: 0,
    target_primary_green_y: 0,
    target_primary_blue_x: 0,
    target_primary_blue_y: 0,
    target_primary_white_x: 0,
    target_primary_white_y: 0,
  },
  11: {
    level: 11,
    length: 4,
    content_type: 0,
    reserved_3bits: 0,
    reference_mode_flag: 0,
    whitepoint: 0,
    reserved_byte2: 0,
    reserved_byte3: 0,
  },
  254: { level: 254, length: 2, dm_mode: 0, dm_version_index: 0 },
  255: {
    level: 255,
    length: 6,
    dm_run_mode: 0,
    dm_run_version: 0,
    dm_debug0: 0,
    dm_debug1: 0,
    dm_debug2: 0,
    dm_debug3: 0,
  },
};

/** The levels of the first list of blocks. */
export const CM_V29_LEVELS: readonly number[] = [1, 2, 4, 5, 6, 255];
/** The levels of the second list. */
export const CM_V40_LEVELS: readonly number[] = [3, 8, 9, 10, 11, 254];

/** The lengths that a block of a known level is defined for. */
export function definedLengths(level: KnownLevel): readonly number[] {
  if (level === 8) return [10, 12, 13, 19, 25];
  return level === 9 ? [1, 17] : level === 10 ? [5, 21] : [NEUTRAL_BLOCKS[level].length];
}

/** A block of `level` with `fields`, and neutral values for the others. */
export function newBlock<L extends KnownLevel>(level: L, fields?: Partial<BlockOf<L>>): BlockOf<L> {
  return { ...NEUTRAL_BLOCKS[level], ...fields } as BlockOf<L>;
}

/** The coded `ext_block_level` of any block. */
export function codedLevel(block: RpuBlock): number {
  return block.level === 0 ? block.ext_block_level : block.level;
}
