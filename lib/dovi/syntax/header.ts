import type { Coder } from "../../bits/coder.ts";

/** The only `rpu_type` whose contents are known. */
export const VDR_RPU_TYPE = 2;

/** rpu_data_header(), up to the mapping. */
export interface RpuHeader {
  /** 2 for Dolby Vision. Of any other type, only `rpu_format` is read. */
  rpu_type: number;
  /** The bit depths and layer flags are coded when bits 8 to 10 are 0. */
  rpu_format: number;
  /** 0 for profile 5; 1 for profiles 4, 7 and 8. */
  vdr_rpu_profile: number;
  /** Always 0. */
  vdr_rpu_level: number;
  /** When 0, the fields from here to `disable_residual_flag` are those of the RPU before. */
  vdr_seq_info_present_flag: number;
  /** Explicit chroma resampling filters are used. */
  chroma_resampling_explicit_filter_flag: number;
  /** 0: coefficients have an integer part and a fraction. 1: they are 32-bit floats. */
  coefficient_data_type: number;
  /** The bits of a coefficient's fraction. */
  coefficient_log2_denom: number;
  /** How values are normalised before mapping. */
  vdr_rpu_normalized_idc: number;
  /** The base layer is full range. */
  bl_video_full_range_flag: number;
  /** Base layer bit depth, less 8. */
  bl_bit_depth_minus8: number;
  /** Enhancement layer bit depth, less 8: the low 8 bits of the coded value. */
  el_bit_depth_minus8: number;
  /** Bits 8 to 12 of the coded `el_bit_depth_minus8`. */
  ext_mapping_idc_0_4: number;
  /** The bits above those. */
  ext_mapping_idc_5_7: number;
  /** Bit depth of the reconstructed signal, less 8. */
  vdr_bit_depth_minus8: number;
  /** The base layer is upsampled. */
  spatial_resampling_filter_flag: number;
  /** 1 when the display management data is compressed. FFmpeg calls it dm_compression. */
  reserved_zero_3bits: number;
  /** The enhancement layer is upsampled. */
  el_spatial_resampling_filter_flag: number;
  /** There is no residual, and so no NLQ data. */
  disable_residual_flag: number;
  /** Display management data follows the mapping. */
  vdr_dm_metadata_present_flag: number;
  /** The mapping of an earlier RPU applies. */
  use_prev_vdr_rpu_flag: number;
  /** The `vdr_rpu_id` of that mapping. */
  prev_vdr_rpu_id: number;
}

/** The header of a profile 8 RPU. */
export function profile8Header(): RpuHeader {
  return {
    rpu_type: VDR_RPU_TYPE,
    rpu_format: 18,
    vdr_rpu_profile: 1,
    vdr_rpu_level: 0,
    vdr_seq_info_present_flag: 1,
    chroma_resampling_explicit_filter_flag: 0,
    coefficient_data_type: 0,
    coefficient_log2_denom: 23,
    vdr_rpu_normalized_idc: 1,
    bl_video_full_range_flag: 0,
    bl_bit_depth_minus8: 2,
    el_bit_depth_minus8: 2,
    ext_mapping_idc_0_4: 0,
    ext_mapping_idc_5_7: 0,
    vdr_bit_depth_minus8: 4,
    spatial_resampling_filter_flag: 0,
    reserved_zero_3bits: 0,
    el_spatial_resampling_filter_flag: 0,
    disable_residual_flag: 1,
    vdr_dm_metadata_present_flag: 1,
    use_prev_vdr_rpu_flag: 0,
    prev_vdr_rpu_id: 0,
  };
}

/** Whether the mapping has NLQ data. */
export function hasNlq(header: RpuHeader): boolean {
  return (header.rpu_format & 0x700) === 0 && header.disable_residual_flag === 0;
}

/** Whether the display management data leaves out the colour fields and the static blocks. */
export function hasCompressedDm(header: RpuHeader): boolean {
  return header.reserved_zero_3bits === 1;
}

/** Codes a header. For a reader, `given` supplies the sequence fields that the header leaves out. */
export function rpuHeader(io: Coder, given: RpuHeader): RpuHeader {
  const h = { ...given };
  h.rpu_type = io.u("rpu_type", 6, h.rpu_type);
  h.rpu_format = io.u("rpu_format", 11, h.rpu_format);
  if (h.rpu_type !== VDR_RPU_TYPE) return h;
  h.vdr_rpu_profile = io.u("vdr_rpu_profile", 4, h.vdr_rpu_profile);
  h.vdr_rpu_level = io.u("vdr_rpu_level", 4, h.vdr_rpu_level);
  h.vdr_seq_info_present_flag = io.flag("vdr_seq_info_present_flag", h.vdr_seq_info_present_flag);
  if (h.vdr_seq_info_present_flag) sequenceInfo(io, h);
  h.vdr_dm_metadata_present_flag = io.flag("vdr_dm_metadata_present_flag", h.vdr_dm_metadata_present_flag);
  h.use_prev_vdr_rpu_flag = io.flag("use_prev_vdr_rpu_flag", h.use_prev_vdr_rpu_flag);
  h.prev_vdr_rpu_id = h.use_prev_vdr_rpu_flag ? io.ue("prev_vdr_rpu_id", h.prev_vdr_rpu_id) : 0;
  return h;
}

function sequenceInfo(io: Coder, h: RpuHeader): void {
  h.chroma_resampling_explicit_filter_flag = io.flag(
    "chroma_resampling_explicit_filter_flag",
    h.chroma_resampling_explicit_filter_flag,
  );
  h.coefficient_data_type = io.u("coefficient_data_type", 2, h.coefficient_data_type);
  h.coefficient_log2_denom = h.coefficient_data_type ? 0 : io.ue("coefficient_log2_denom", h.coefficient_log2_denom);
  h.vdr_rpu_normalized_idc = io.u("vdr_rpu_normalized_idc", 2, h.vdr_rpu_normalized_idc);
  h.bl_video_full_range_flag = io.flag("bl_video_full_range_flag", h.bl_video_full_range_flag);
  if ((h.rpu_format & 0x700) !== 0) return;
  h.bl_bit_depth_minus8 = io.ue("bl_bit_depth_minus8", h.bl_bit_depth_minus8);
  const packed = io.ue(
    "el_bit_depth_minus8",
    h.ext_mapping_idc_5_7 * 0x2000 + h.ext_mapping_idc_0_4 * 0x100 + h.el_bit_depth_minus8,
  );
  h.el_bit_depth_minus8 = packed & 0xff;
  h.ext_mapping_idc_0_4 = (packed >> 8) & 0x1f;
  h.ext_mapping_idc_5_7 = Math.floor(packed / 0x2000);
  h.vdr_bit_depth_minus8 = io.ue("vdr_bit_depth_minus8", h.vdr_bit_depth_minus8);
  h.spatial_resampling_filter_flag = io.flag("spatial_resampling_filter_flag", h.spatial_resampling_filter_flag);
  h.reserved_zero_3bits = io.u("reserved_zero_3bits", 3, h.reserved_zero_3bits);
  h.el_spatial_resampling_filter_flag = io.flag(
    "el_spatial_resampling_filter_flag",
    h.el_spatial_resampling_filter_flag,
  );
  h.disable_residual_flag = io.flag("disable_residual_flag", h.disable_residual_flag);
}
