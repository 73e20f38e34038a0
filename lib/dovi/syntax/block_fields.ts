import type { Coder } from "../../bits/coder.ts";
import type {
  RpuBlock,
  RpuLevel1,
  RpuLevel10,
  RpuLevel11,
  RpuLevel2,
  RpuLevel254,
  RpuLevel255,
  RpuLevel3,
  RpuLevel4,
  RpuLevel5,
  RpuLevel6,
  RpuLevel8,
  RpuLevel9,
} from "./block_types.ts";
import { NEUTRAL_BLOCKS } from "./levels.ts";

/** Codes the fields of a block. Gives nothing for an unknown level or a length too short for them. */
export function blockFields(io: Coder, level: number, length: number, given?: RpuBlock): RpuBlock | undefined {
  switch (level) {
    case 1:
      return length < 5 ? undefined : level1(io, length, given as RpuLevel1 | undefined);
    case 2:
      return length < 11 ? undefined : level2(io, length, given as RpuLevel2 | undefined);
    case 3:
      return length < 5 ? undefined : level3(io, length, given as RpuLevel3 | undefined);
    case 4:
      return length < 3 ? undefined : level4(io, length, given as RpuLevel4 | undefined);
    case 5:
      return length < 7 ? undefined : level5(io, length, given as RpuLevel5 | undefined);
    case 6:
      return length < 8 ? undefined : level6(io, length, given as RpuLevel6 | undefined);
    case 8:
      return length < 10 ? undefined : level8(io, length, given as RpuLevel8 | undefined);
    case 9:
      return length < 1 ? undefined : level9(io, length, given as RpuLevel9 | undefined);
    case 10:
      return length < 5 ? undefined : level10(io, length, given as RpuLevel10 | undefined);
    case 11:
      return length < 4 ? undefined : level11(io, length, given as RpuLevel11 | undefined);
    case 254:
      return length < 2 ? undefined : level254(io, length, given as RpuLevel254 | undefined);
    case 255:
      return length < 6 ? undefined : level255(io, length, given as RpuLevel255 | undefined);
  }
}

function level1(io: Coder, length: number, b: RpuLevel1 = NEUTRAL_BLOCKS[1]): RpuLevel1 {
  return {
    level: 1,
    length,
    min_pq: io.u("min_pq", 12, b.min_pq),
    max_pq: io.u("max_pq", 12, b.max_pq),
    avg_pq: io.u("avg_pq", 12, b.avg_pq),
  };
}

function level2(io: Coder, length: number, b: RpuLevel2 = NEUTRAL_BLOCKS[2]): RpuLevel2 {
  return {
    level: 2,
    length,
    target_max_pq: io.u("target_max_pq", 12, b.target_max_pq),
    trim_slope: io.u("trim_slope", 12, b.trim_slope),
    trim_offset: io.u("trim_offset", 12, b.trim_offset),
    trim_power: io.u("trim_power", 12, b.trim_power),
    trim_chroma_weight: io.u("trim_chroma_weight", 12, b.trim_chroma_weight),
    trim_saturation_gain: io.u("trim_saturation_gain", 12, b.trim_saturation_gain),
    ms_weight: io.signed("ms_weight", 13, b.ms_weight),
  };
}

function level3(io: Coder, length: number, b: RpuLevel3 = NEUTRAL_BLOCKS[3]): RpuLevel3 {
  return {
    level: 3,
    length,
    min_pq_offset: io.u("min_pq_offset", 12, b.min_pq_offset),
    max_pq_offset: io.u("max_pq_offset", 12, b.max_pq_offset),
    avg_pq_offset: io.u("avg_pq_offset", 12, b.avg_pq_offset),
  };
}

function level4(io: Coder, length: number, b: RpuLevel4 = NEUTRAL_BLOCKS[4]): RpuLevel4 {
  return {
    level: 4,
    length,
    anchor_pq: io.u("anchor_pq", 12, b.anchor_pq),
    anchor_power: io.u("anchor_power", 12, b.anchor_power),
  };
}

function level5(io: Coder, length: number, b: RpuLevel5 = NEUTRAL_BLOCKS[5]): RpuLevel5 {
  return {
    level: 5,
    length,
    active_area_left_offset: io.u("active_area_left_offset", 13, b.active_area_left_offset),
    active_area_right_offset: io.u("active_area_right_offset", 13, b.active_area_right_offset),
    active_area_top_offset: io.u("active_area_top_offset", 13, b.active_area_top_offset),
    active_area_bottom_offset: io.u("active_area_bottom_offset", 13, b.active_area_bottom_offset),
  };
}

function level6(io: Coder, length: number, b: RpuLevel6 = NEUTRAL_BLOCKS[6]): RpuLevel6 {
  return {
    level: 6,
    length,
    max_display_mastering_luminance: io.u("max_display_mastering_luminance", 16, b.max_display_mastering_luminance),
    min_display_mastering_luminance: io.u("min_display_mastering_luminance", 16, b.min_display_mastering_luminance),
    max_content_light_level: io.u("max_content_light_level", 16, b.max_content_light_level),
    max_frame_average_light_level: io.u("max_frame_average_light_level", 16, b.max_frame_average_light_level),
  };
}

function level8(io: Coder, length: number, b: RpuLevel8 = NEUTRAL_BLOCKS[8]): RpuLevel8 {
  return {
    level: 8,
    length,
    target_display_index: io.u("target_display_index", 8, b.target_display_index),
    trim_slope: io.u("trim_slope", 12, b.trim_slope),
    trim_offset: io.u("trim_offset", 12, b.trim_offset),
    trim_power: io.u("trim_power", 12, b.trim_power),
    trim_chroma_weight: io.u("trim_chroma_weight", 12, b.trim_chroma_weight),
    trim_saturation_gain: io.u("trim_saturation_gain", 12, b.trim_saturation_gain),
    ms_weight: io.u("ms_weight", 12, b.ms_weight),
    target_mid_contrast: length < 12 ? 2048 : io.u("target_mid_contrast", 12, b.target_mid_contrast),
    clip_trim: length < 13 ? 2048 : io.u("clip_trim", 12, b.clip_trim),
    saturation_vector_field0: length < 19 ? 128 : io.u("saturation_vector_field0", 8, b.saturation_vector_field0),
    saturation_vector_field1: length < 19 ? 128 : io.u("saturation_vector_field1", 8, b.saturation_vector_field1),
    saturation_vector_field2: length < 19 ? 128 : io.u("saturation_vector_field2", 8, b.saturation_vector_field2),
    saturation_vector_field3: length < 19 ? 128 : io.u("saturation_vector_field3", 8, b.saturation_vector_field3),
    saturation_vector_field4: length < 19 ? 128 : io.u("saturation_vector_field4", 8, b.saturation_vector_field4),
    saturation_vector_field5: length < 19 ? 128 : io.u("saturation_vector_field5", 8, b.saturation_vector_field5),
    hue_vector_field0: length < 25 ? 128 : io.u("hue_vector_field0", 8, b.hue_vector_field0),
    hue_vector_field1: length < 25 ? 128 : io.u("hue_vector_field1", 8, b.hue_vector_field1),
    hue_vector_field2: length < 25 ? 128 : io.u("hue_vector_field2", 8, b.hue_vector_field2),
    hue_vector_field3: length < 25 ? 128 : io.u("hue_vector_field3", 8, b.hue_vector_field3),
    hue_vector_field4: length < 25 ? 128 : io.u("hue_vector_field4", 8, b.hue_vector_field4),
    hue_vector_field5: length < 25 ? 128 : io.u("hue_vector_field5", 8, b.hue_vector_field5),
  };
}

function level9(io: Coder, length: number, b: RpuLevel9 = NEUTRAL_BLOCKS[9]): RpuLevel9 {
  return {
    level: 9,
    length,
    source_primary_index: io.u("source_primary_index", 8, b.source_primary_index),
    source_primary_red_x: length < 17 ? 0 : io.u("source_primary_red_x", 16, b.source_primary_red_x),
    source_primary_red_y: length < 17 ? 0 : io.u("source_primary_red_y", 16, b.source_primary_red_y),
    source_primary_green_x: length < 17 ? 0 : io.u("source_primary_green_x", 16, b.source_primary_green_x),
    source_primary_green_y: length < 17 ? 0 : io.u("source_primary_green_y", 16, b.source_primary_green_y),
    source_primary_blue_x: length < 17 ? 0 : io.u("source_primary_blue_x", 16, b.source_primary_blue_x),
    source_primary_blue_y: length < 17 ? 0 : io.u("source_primary_blue_y", 16, b.source_primary_blue_y),
    source_primary_white_x: length < 17 ? 0 : io.u("source_primary_white_x", 16, b.source_primary_white_x),
    source_primary_white_y: length < 17 ? 0 : io.u("source_primary_white_y", 16, b.source_primary_white_y),
  };
}

function level10(io: Coder, length: number, b: RpuLevel10 = NEUTRAL_BLOCKS[10]): RpuLevel10 {
  return {
    level: 10,
    length,
    target_display_index: io.u("target_display_index", 8, b.target_display_index),
    target_max_pq: io.u("target_max_pq", 12, b.target_max_pq),
    target_min_pq: io.u("target_min_pq", 12, b.target_min_pq),
    target_primary_index: io.u("target_primary_index", 8, b.target_primary_index),
    target_primary_red_x: length < 21 ? 0 : io.u("target_primary_red_x", 16, b.target_primary_red_x),
    target_primary_red_y: length < 21 ? 0 : io.u("target_primary_red_y", 16, b.target_primary_red_y),
    target_primary_green_x: length < 21 ? 0 : io.u("target_primary_green_x", 16, b.target_primary_green_x),
    target_primary_green_y: length < 21 ? 0 : io.u("target_primary_green_y", 16, b.target_primary_green_y),
    target_primary_blue_x: length < 21 ? 0 : io.u("target_primary_blue_x", 16, b.target_primary_blue_x),
    target_primary_blue_y: length < 21 ? 0 : io.u("target_primary_blue_y", 16, b.target_primary_blue_y),
    target_primary_white_x: length < 21 ? 0 : io.u("target_primary_white_x", 16, b.target_primary_white_x),
    target_primary_white_y: length < 21 ? 0 : io.u("target_primary_white_y", 16, b.target_primary_white_y),
  };
}

function level11(io: Coder, length: number, b: RpuLevel11 = NEUTRAL_BLOCKS[11]): RpuLevel11 {
  return {
    level: 11,
    length,
    content_type: io.u("content_type", 8, b.content_type),
    reserved_3bits: io.u("reserved_3bits", 3, b.reserved_3bits),
    reference_mode_flag: io.flag("reference_mode_flag", b.reference_mode_flag),
    whitepoint: io.u("whitepoint", 4, b.whitepoint),
    reserved_byte2: io.u("reserved_byte2", 8, b.reserved_byte2),
    reserved_byte3: io.u("reserved_byte3", 8, b.reserved_byte3),
  };
}

function level254(io: Coder, length: number, b: RpuLevel254 = NEUTRAL_BLOCKS[254]): RpuLevel254 {
  return {
    level: 254,
    length,
    dm_mode: io.u("dm_mode", 8, b.dm_mode),
    dm_version_index: io.u("dm_version_index", 8, b.dm_version_index),
  };
}

function level255(io: Coder, length: number, b: RpuLevel255 = NEUTRAL_BLOCKS[255]): RpuLevel255 {
  return {
    level: 255,
    length,
    dm_run_mode: io.u("dm_run_mode", 8, b.dm_run_mode),
    dm_run_version: io.u("dm_run_version", 8, b.dm_run_version),
    dm_debug0: io.u("dm_debug0", 8, b.dm_debug0),
    dm_debug1: io.u("dm_debug1", 8, b.dm_debug1),
    dm_debug2: io.u("dm_debug2", 8, b.dm_debug2),
    dm_debug3: io.u("dm_debug3", 8, b.dm_debug3),
  };
}
