// The decoder configuration records, which MP4 keeps in hvcC and av1C and Matroska in CodecPrivate.
import { BitstreamError, boundedCount, type Coder } from "../bits/coder.ts";
import type { BitReader } from "../bits/reader.ts";

/** The NAL units of one type in an HEVC record. */
export interface NalUnitArray {
  array_completeness: number;
  NAL_unit_type: number;
  nalUnit: Uint8Array[];
}

/** HEVCDecoderConfigurationRecord of ISO/IEC 14496-15. */
export interface HevcConfiguration {
  configurationVersion: number;
  general_profile_space: number;
  general_tier_flag: number;
  general_profile_idc: number;
  general_profile_compatibility_flags: number;
  general_constraint_indicator_flags: number;
  general_level_idc: number;
  min_spatial_segmentation_idc: number;
  parallelismType: number;
  chroma_format_idc: number;
  bit_depth_luma_minus8: number;
  bit_depth_chroma_minus8: number;
  avgFrameRate: number;
  constantFrameRate: number;
  numTemporalLayers: number;
  temporalIdNested: number;
  lengthSizeMinusOne: number;
  arrays: NalUnitArray[];
}

/** The size of an HEVC record without its arrays. */
export const HEVC_CONFIGURATION_HEAD = 23;
/** A stream has at most 64 PPSs in each of its layers. */
const MAX_UNITS_IN_ARRAY = 4096;

/** ISO/IEC 14496-15 8.3.3.1 */
export function hevcConfiguration(io: Coder, r: HevcConfiguration): void {
  r.configurationVersion = io.u("configurationVersion", 8, r.configurationVersion);
  r.general_profile_space = io.u("general_profile_space", 2, r.general_profile_space);
  r.general_tier_flag = io.flag("general_tier_flag", r.general_tier_flag);
  r.general_profile_idc = io.u("general_profile_idc", 5, r.general_profile_idc);
  r.general_profile_compatibility_flags = io.u(
    "general_profile_compatibility_flags",
    32,
    r.general_profile_compatibility_flags,
  );
  r.general_constraint_indicator_flags = io.u(
    "general_constraint_indicator_flags",
    48,
    r.general_constraint_indicator_flags,
  );
  r.general_level_idc = io.u("general_level_idc", 8, r.general_level_idc);
  io.u("reserved", 4, 15);
  r.min_spatial_segmentation_idc = io.u("min_spatial_segmentation_idc", 12, r.min_spatial_segmentation_idc);
  io.u("reserved", 6, 63);
  r.parallelismType = io.u("parallelismType", 2, r.parallelismType);
  io.u("reserved", 6, 63);
  r.chroma_format_idc = io.u("chroma_format_idc", 2, r.chroma_format_idc);
  io.u("reserved", 5, 31);
  r.bit_depth_luma_minus8 = io.u("bit_depth_luma_minus8", 3, r.bit_depth_luma_minus8);
  io.u("reserved", 5, 31);
  r.bit_depth_chroma_minus8 = io.u("bit_depth_chroma_minus8", 3, r.bit_depth_chroma_minus8);
  r.avgFrameRate = io.u("avgFrameRate", 16, r.avgFrameRate);
  r.constantFrameRate = io.u("constantFrameRate", 2, r.constantFrameRate);
  r.numTemporalLayers = io.u("numTemporalLayers", 3, r.numTemporalLayers);
  r.temporalIdNested = io.flag("temporalIdNested", r.temporalIdNested);
  r.lengthSizeMinusOne = io.u("lengthSizeMinusOne", 2, r.lengthSizeMinusOne);
  r.arrays ??= [];
  const numOfArrays = io.u("numOfArrays", 8, r.arrays.length);
  for (let j = 0; j < numOfArrays; j++) {
    const array = r.arrays[j] ??= { array_completeness: 0, NAL_unit_type: 0, nalUnit: [] };
    array.array_completeness = io.flag("array_completeness", array.array_completeness, j);
    io.flag("reserved", 0);
    array.NAL_unit_type = io.u("NAL_unit_type", 6, array.NAL_unit_type, j);
    const numNalus = boundedCount(io, "numNalus", io.u("numNalus", 16, array.nalUnit.length, j), MAX_UNITS_IN_ARRAY);
    for (let i = 0; i < numNalus; i++) {
      const nalUnitLength = io.u("nalUnitLength", 16, array.nalUnit[i]?.length, j, i);
      array.nalUnit[i] = io.bytes("nalUnit", nalUnitLength, array.nalUnit[i]);
    }
  }
}

/** AV1CodecConfigurationRecord, without the configOBUs that follow it. */
export interface Av1Configuration {
  marker: number;
  version: number;
  seq_profile: number;
  seq_level_idx_0: number;
  seq_tier_0: number;
  high_bitdepth: number;
  twelve_bit: number;
  monochrome: number;
  chroma_subsampling_x: number;
  chroma_subsampling_y: number;
  chroma_sample_position: number;
  initial_presentation_delay_present: number;
  initial_presentation_delay_minus_one: number;
}

/** The size of an AV1 record without its OBUs. */
export const AV1_CONFIGURATION_HEAD = 4;

/** AV1-ISOBMFF 2.3.3 */
export function av1Configuration(io: Coder, r: Av1Configuration): void {
  r.marker = io.flag("marker", r.marker);
  r.version = io.u("version", 7, r.version);
  r.seq_profile = io.u("seq_profile", 3, r.seq_profile);
  r.seq_level_idx_0 = io.u("seq_level_idx_0", 5, r.seq_level_idx_0);
  r.seq_tier_0 = io.flag("seq_tier_0", r.seq_tier_0);
  r.high_bitdepth = io.flag("high_bitdepth", r.high_bitdepth);
  r.twelve_bit = io.flag("twelve_bit", r.twelve_bit);
  r.monochrome = io.flag("monochrome", r.monochrome);
  r.chroma_subsampling_x = io.flag("chroma_subsampling_x", r.chroma_subsampling_x);
  r.chroma_subsampling_y = io.flag("chroma_subsampling_y", r.chroma_subsampling_y);
  r.chroma_sample_position = io.u("chroma_sample_position", 2, r.chroma_sample_position);
  io.u("reserved", 3, 0);
  r.initial_presentation_delay_present = io.flag(
    "initial_presentation_delay_present",
    r.initial_presentation_delay_present,
  );
  const name = r.initial_presentation_delay_present ? "initial_presentation_delay_minus_one" : "reserved";
  r.initial_presentation_delay_minus_one = io.u(name, 4, r.initial_presentation_delay_minus_one);
}

/** Reads a structure as far as it goes. With an `error`, `value` lacks the fields from there on. */
export function readPartly<T>(
  io: BitReader,
  syntax: (io: Coder, value: T) => void,
  value: T = {} as T,
): { value: T; error?: undefined } | { value: Partial<T>; error: BitstreamError } {
  try {
    syntax(io, value);
    return { value };
  } catch (error) {
    if (error instanceof BitstreamError) return { value, error };
    throw error;
  }
}
