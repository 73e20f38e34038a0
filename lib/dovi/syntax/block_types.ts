/** What every extension block has. */
export interface RpuBlockBase {
  /** `ext_block_length`: the bytes after the level. It decides which optional fields are coded. */
  length: number;
  /** The bits between the fields and the next byte of the block, where they are not all 0. */
  ext_dm_alignment_zero_bit?: number;
  /** The bytes after those bits, where the block is longer than its fields. */
  extra_bytes?: Uint8Array;
}

/** A block of an unknown level, or one too short for the fields of its level. It is kept as it is. */
export interface RpuOpaqueBlock extends RpuBlockBase {
  /** Always 0. */
  level: 0;
  /** The coded level. */
  ext_block_level: number;
  /** The whole block. */
  data: Uint8Array;
}

/** Level 1: the luminance of the picture. */
export interface RpuLevel1 extends RpuBlockBase {
  /** `ext_block_level`. */
  level: 1;
  /** The darkest value, as a 12-bit PQ code. */
  min_pq: number;
  /** The brightest value. */
  max_pq: number;
  /** The average. */
  avg_pq: number;
}

/** Level 2: the CM v2.9 trim for one target display. */
export interface RpuLevel2 extends RpuBlockBase {
  /** `ext_block_level`. */
  level: 2;
  /** The target's peak, as a 12-bit PQ code. */
  target_max_pq: number;
  /** Gain; 2048 is neutral. */
  trim_slope: number;
  /** Lift; 2048 is neutral. */
  trim_offset: number;
  /** Gamma; 2048 is neutral. */
  trim_power: number;
  /** Chroma weight; 2048 is neutral. */
  trim_chroma_weight: number;
  /** Saturation; 2048 is neutral. */
  trim_saturation_gain: number;
  /** Tone detail weight; -1 leaves it to the display. */
  ms_weight: number;
}

/** Level 3: offsets to level 1. */
export interface RpuLevel3 extends RpuBlockBase {
  /** `ext_block_level`. */
  level: 3;
  /** Offset to `min_pq`; 2048 is none. */
  min_pq_offset: number;
  /** Offset to `max_pq`; 2048 is none. */
  max_pq_offset: number;
  /** Offset to `avg_pq`; 2048 is none. */
  avg_pq_offset: number;
}

/** Level 4: anchors for temporal filtering. */
export interface RpuLevel4 extends RpuBlockBase {
  /** `ext_block_level`. */
  level: 4;
  /** The filtered mean, as a 12-bit PQ code. */
  anchor_pq: number;
  /** The filtered deviation. */
  anchor_power: number;
}

/** Level 5: the active area. */
export interface RpuLevel5 extends RpuBlockBase {
  /** `ext_block_level`. */
  level: 5;
  /** The left bar, in pixels. */
  active_area_left_offset: number;
  /** The right bar, in pixels. */
  active_area_right_offset: number;
  /** The top bar, in pixels. */
  active_area_top_offset: number;
  /** The bottom bar, in pixels. */
  active_area_bottom_offset: number;
}

/** Level 6: the HDR10 static metadata. */
export interface RpuLevel6 extends RpuBlockBase {
  /** `ext_block_level`. */
  level: 6;
  /** Mastering display peak, in cd/m². */
  max_display_mastering_luminance: number;
  /** Mastering display black, in 0.0001 cd/m². */
  min_display_mastering_luminance: number;
  /** MaxCLL, in cd/m². */
  max_content_light_level: number;
  /** MaxFALL, in cd/m². */
  max_frame_average_light_level: number;
}

/** Level 8: the CM v4.0 trim for one target display. Its length is 10, 12, 13, 19 or 25. */
export interface RpuLevel8 extends RpuBlockBase {
  /** `ext_block_level`. */
  level: 8;
  /** A preset display, or one that a level 10 block describes. */
  target_display_index: number;
  /** Gain; 2048 is neutral. */
  trim_slope: number;
  /** Lift; 2048 is neutral. */
  trim_offset: number;
  /** Gamma; 2048 is neutral. */
  trim_power: number;
  /** Chroma weight; 2048 is neutral. */
  trim_chroma_weight: number;
  /** Saturation; 2048 is neutral. */
  trim_saturation_gain: number;
  /** Tone detail weight. */
  ms_weight: number;
  /** Mid-tone contrast. Coded from length 12. */
  target_mid_contrast: number;
  /** Highlight clipping. Coded from length 13. */
  clip_trim: number;
  /** Saturation of red. Coded from length 19. */
  saturation_vector_field0: number;
  /** Saturation of yellow. Coded from length 19. */
  saturation_vector_field1: number;
  /** Saturation of green. Coded from length 19. */
  saturation_vector_field2: number;
  /** Saturation of cyan. Coded from length 19. */
  saturation_vector_field3: number;
  /** Saturation of blue. Coded from length 19. */
  saturation_vector_field4: number;
  /** Saturation of magenta. Coded from length 19. */
  saturation_vector_field5: number;
  /** Hue of red. Coded from length 25. */
  hue_vector_field0: number;
  /** Hue of yellow. Coded from length 25. */
  hue_vector_field1: number;
  /** Hue of green. Coded from length 25. */
  hue_vector_field2: number;
  /** Hue of cyan. Coded from length 25. */
  hue_vector_field3: number;
  /** Hue of blue. Coded from length 25. */
  hue_vector_field4: number;
  /** Hue of magenta. Coded from length 25. */
  hue_vector_field5: number;
}

/** Level 9: the primaries of the mastering display. Its length is 1 or 17. */
export interface RpuLevel9 extends RpuBlockBase {
  /** `ext_block_level`. */
  level: 9;
  /** A preset, or 255 for the values that follow. */
  source_primary_index: number;
  /** Red x, in 1/32767. Coded from length 17. */
  source_primary_red_x: number;
  /** Red y, in 1/32767. Coded from length 17. */
  source_primary_red_y: number;
  /** Green x, in 1/32767. Coded from length 17. */
  source_primary_green_x: number;
  /** Green y, in 1/32767. Coded from length 17. */
  source_primary_green_y: number;
  /** Blue x, in 1/32767. Coded from length 17. */
  source_primary_blue_x: number;
  /** Blue y, in 1/32767. Coded from length 17. */
  source_primary_blue_y: number;
  /** White x, in 1/32767. Coded from length 17. */
  source_primary_white_x: number;
  /** White y, in 1/32767. Coded from length 17. */
  source_primary_white_y: number;
}

/** Level 10: a custom target display. Its length is 5 or 21. */
export interface RpuLevel10 extends RpuBlockBase {
  /** `ext_block_level`. */
  level: 10;
  /** The index by which level 8 names this display. */
  target_display_index: number;
  /** Its peak, as a 12-bit PQ code. */
  target_max_pq: number;
  /** Its black. */
  target_min_pq: number;
  /** A preset, or 255 for the values that follow. */
  target_primary_index: number;
  /** Red x, in 1/32767. Coded from length 21. */
  target_primary_red_x: number;
  /** Red y, in 1/32767. Coded from length 21. */
  target_primary_red_y: number;
  /** Green x, in 1/32767. Coded from length 21. */
  target_primary_green_x: number;
  /** Green y, in 1/32767. Coded from length 21. */
  target_primary_green_y: number;
  /** Blue x, in 1/32767. Coded from length 21. */
  target_primary_blue_x: number;
  /** Blue y, in 1/32767. Coded from length 21. */
  target_primary_blue_y: number;
  /** White x, in 1/32767. Coded from length 21. */
  target_primary_white_x: number;
  /** White y, in 1/32767. Coded from length 21. */
  target_primary_white_y: number;
}

/** Level 11: the kind of content. */
export interface RpuLevel11 extends RpuBlockBase {
  /** `ext_block_level`. */
  level: 11;
  /** 1 is cinema, 2 games, 3 sport and 4 user-generated. */
  content_type: number;
  /** Reserved. */
  reserved_3bits: number;
  /** The display should use its reference mode. */
  reference_mode_flag: number;
  /** The intended white point; 0 is D65. */
  whitepoint: number;
  /** Reserved. */
  reserved_byte2: number;
  /** Reserved. */
  reserved_byte3: number;
}

/** Level 254: the CM v4.0 algorithm. */
export interface RpuLevel254 extends RpuBlockBase {
  /** `ext_block_level`. */
  level: 254;
  /** The mode of display management. */
  dm_mode: number;
  /** Its version. */
  dm_version_index: number;
}

/** Level 255: display management debugging. */
export interface RpuLevel255 extends RpuBlockBase {
  /** `ext_block_level`. */
  level: 255;
  /** Calibration, verification or bypass. */
  dm_run_mode: number;
  /** The version to run. */
  dm_run_version: number;
  /** A debugging value. */
  dm_debug0: number;
  /** A debugging value. */
  dm_debug1: number;
  /** A debugging value. */
  dm_debug2: number;
  /** A debugging value. */
  dm_debug3: number;
}

/** An extension block of the display management data. `level` tells which. */
export type RpuBlock =
  | RpuOpaqueBlock
  | RpuLevel1
  | RpuLevel2
  | RpuLevel3
  | RpuLevel4
  | RpuLevel5
  | RpuLevel6
  | RpuLevel8
  | RpuLevel9
  | RpuLevel10
  | RpuLevel11
  | RpuLevel254
  | RpuLevel255;

/** The levels whose fields are known. */
export type KnownLevel = Exclude<RpuBlock["level"], 0>;

/** The block type of one level. */
export type BlockOf<L extends KnownLevel> = Extract<RpuBlock, { level: L }>;
