// An RPU in the JSON of dovi_tool: its names, its order and its booleans.
import { onceForEach } from "../once.ts";
import { enhancementLayerType, rpuProfile } from "../profile.ts";
import type { RpuBlock } from "../syntax/block_types.ts";
import type { RpuBlockList, RpuDmData, RpuSignal } from "../syntax/dm.ts";
import type { RpuHeader } from "../syntax/header.ts";
import { MAPPING_MMR, MMR_TERMS, type RpuCurve, type RpuMapping, type RpuNlq } from "../syntax/mapping.ts";
import type { Rpu } from "../syntax/rpu.ts";
import { blockJson } from "./block_json.ts";

/** For each place in a list of blocks, a function that remembers the text of the block that was last there. */
type BlockTexts = ((block: RpuBlock) => string | undefined)[];

const ZEROS = [0, 0, 0, 0, 0, 0, 0, 0, 0];

/** Compressed data has no signal fields. They are shown as 0. */
const NO_SIGNAL: RpuSignal = {
  ycc_to_rgb_coef: ZEROS,
  ycc_to_rgb_offset: [0, 0, 0],
  rgb_to_lms_coef: ZEROS,
  signal_eotf: 0,
  signal_eotf_param0: 0,
  signal_eotf_param1: 0,
  signal_eotf_param2: 0,
  signal_bit_depth: 0,
  signal_color_space: 0,
  signal_chroma_format: 0,
  signal_full_range_flag: 0,
  source_min_pq: 0,
  source_max_pq: 0,
  source_diagonal: 0,
};

/** The indented JSON that `dovi info --frame` prints for an RPU. */
export function formatRpu(rpu: Rpu): string {
  return JSON.stringify(JSON.parse(rpuJsonWriter()(rpu)), null, 2);
}

/** A function that gives compact JSON for each RPU of a stream, and reuses the text of the parts that they share. */
export function rpuJsonWriter(): (rpu: Rpu) => string {
  let floats = false;
  const header = onceForEach(headerJson);
  const mapping = onceForEach((value: RpuMapping) => `,"rpu_data_mapping":${mappingJson(value, floats)}`);
  const signal = onceForEach(signalMembers);
  const [cmv29, cmv40]: BlockTexts[] = [[], []];
  return (rpu) => {
    const { dm, remaining } = rpu;
    const layer = enhancementLayerType(rpu);
    floats = rpu.header.coefficient_data_type !== 0;
    let json = `{"dovi_profile":${rpuProfile(rpu.header)}${layer ? `,"el_type":"${layer}"` : ""}`;
    json += `,"header":${header(rpu.header)}${mapping(rpu.mapping) ?? ""}`;
    if (dm) json += `,"vdr_dm_data":${dmJson(dm, signal(dm.signal ?? NO_SIGNAL)!, cmv29, cmv40)}`;
    if (remaining.length > 0) json += `,"remaining":[${Array.from(remaining, bitsOf)}]`;
    return `${json},"rpu_data_crc32":${rpu.rpu_data_crc32}}`;
  };
}

function bitsOf(byte: number): string {
  return [...byte.toString(2).padStart(8, "0")].join();
}

function headerJson(h: RpuHeader): string {
  return JSON.stringify({
    rpu_nal_prefix: 25,
    rpu_type: h.rpu_type,
    rpu_format: h.rpu_format,
    vdr_rpu_profile: h.vdr_rpu_profile,
    vdr_rpu_level: h.vdr_rpu_level,
    vdr_seq_info_present_flag: h.vdr_seq_info_present_flag === 1,
    chroma_resampling_explicit_filter_flag: h.chroma_resampling_explicit_filter_flag === 1,
    coefficient_data_type: h.coefficient_data_type,
    coefficient_log2_denom: h.coefficient_log2_denom,
    coefficient_log2_denom_length: h.coefficient_data_type === 0 ? h.coefficient_log2_denom : 32,
    vdr_rpu_normalized_idc: h.vdr_rpu_normalized_idc,
    bl_video_full_range_flag: h.bl_video_full_range_flag === 1,
    bl_bit_depth_minus8: h.bl_bit_depth_minus8,
    el_bit_depth_minus8: h.el_bit_depth_minus8,
    ext_mapping_idc_0_4: h.ext_mapping_idc_0_4,
    ext_mapping_idc_5_7: h.ext_mapping_idc_5_7,
    vdr_bit_depth_minus8: h.vdr_bit_depth_minus8,
    spatial_resampling_filter_flag: h.spatial_resampling_filter_flag === 1,
    reserved_zero_3bits: h.reserved_zero_3bits,
    el_spatial_resampling_filter_flag: h.el_spatial_resampling_filter_flag === 1,
    disable_residual_flag: h.disable_residual_flag === 1,
    vdr_dm_metadata_present_flag: h.vdr_dm_metadata_present_flag === 1,
    use_prev_vdr_rpu_flag: h.use_prev_vdr_rpu_flag === 1,
    prev_vdr_rpu_id: h.prev_vdr_rpu_id,
  });
}

function mappingJson(m: RpuMapping, floats: boolean): string {
  const { nlq } = m;
  return JSON.stringify({
    vdr_rpu_id: m.vdr_rpu_id,
    mapping_color_space: m.mapping_color_space,
    mapping_chroma_format_idc: m.mapping_chroma_format_idc,
    num_x_partitions_minus1: m.num_x_partitions_minus1,
    num_y_partitions_minus1: m.num_y_partitions_minus1,
    curves: m.curves.map((curve) => curveValue(curve, floats)),
    nlq_method_idc: nlq && (nlq.nlq_method_idc || "LinearDeadzone"),
    nlq_num_pivots_minus2: nlq && 0,
    nlq_pred_pivot_value: nlq?.nlq_pred_pivot_value,
    nlq: nlq && nlqValue(nlq),
  });
}

function curveValue({ num_pivots_minus2, pred_pivot_value, pieces }: RpuCurve, floats: boolean): object {
  const polynomials = pieces.filter((piece) => piece.mapping_idc !== MAPPING_MMR);
  const regressions = pieces.filter((piece) => piece.mapping_idc === MAPPING_MMR);
  const [poly, mmr] = [polynomials, regressions].map((kind) => kind.length > 0 ? kind : undefined);
  const integers = (values: number[]): number[] => floats ? [] : values;
  return {
    num_pivots_minus2,
    pivots: pred_pivot_value,
    mapping_idc: pieces[pieces.length - 1].mapping_idc === MAPPING_MMR ? "MMR" : "Polynomial",
    poly_order_minus1: poly?.map((piece) => piece.order_minus1),
    linear_interp_flag: poly?.map((piece) => piece.linear_interp_flag === 1),
    poly_coef_int: poly?.map((piece) => integers(piece.coef_int)),
    poly_coef: poly?.map((piece) => piece.coef),
    mmr_order_minus1: mmr?.map((piece) => piece.order_minus1),
    mmr_constant_int: mmr && integers(mmr.map((piece) => piece.coef_int[0])),
    mmr_constant: mmr?.map((piece) => piece.coef[0]),
    mmr_coef_int: mmr?.map((piece) => byOrder(piece.coef_int).map(integers)),
    mmr_coef: mmr?.map((piece) => byOrder(piece.coef)),
  };
}

function byOrder(values: number[]): number[][] {
  const orders: number[][] = [];
  for (let at = 1; at < values.length; at += MMR_TERMS) orders.push(values.slice(at, at + MMR_TERMS));
  return orders;
}

function nlqValue({ components }: RpuNlq): object {
  return {
    nlq_offset: components.map((n) => n.nlq_offset),
    vdr_in_max_int: components.map((n) => n.vdr_in_max_int),
    vdr_in_max: components.map((n) => n.vdr_in_max),
    linear_deadzone_slope_int: components.map((n) => n.linear_deadzone_slope_int),
    linear_deadzone_slope: components.map((n) => n.linear_deadzone_slope),
    linear_deadzone_threshold_int: components.map((n) => n.linear_deadzone_threshold_int),
    linear_deadzone_threshold: components.map((n) => n.linear_deadzone_threshold),
  };
}

function signalMembers(s: RpuSignal): string {
  const numbered = (name: string, values: number[]): string => values.map((v, i) => `"${name}${i}":${v}`).join();
  return [
    numbered("ycc_to_rgb_coef", s.ycc_to_rgb_coef),
    numbered("ycc_to_rgb_offset", s.ycc_to_rgb_offset),
    numbered("rgb_to_lms_coef", s.rgb_to_lms_coef),
    `"signal_eotf":${s.signal_eotf}`,
    numbered("signal_eotf_param", [s.signal_eotf_param0, s.signal_eotf_param1, s.signal_eotf_param2]),
    `"signal_bit_depth":${s.signal_bit_depth},"signal_color_space":${s.signal_color_space}`,
    `"signal_chroma_format":${s.signal_chroma_format},"signal_full_range_flag":${s.signal_full_range_flag}`,
    `"source_min_pq":${s.source_min_pq},"source_max_pq":${s.source_max_pq},"source_diagonal":${s.source_diagonal}`,
  ].join();
}

function dmJson(dm: RpuDmData, signal: string, cmv29: BlockTexts, cmv40: BlockTexts): string {
  return `{"compressed":${!dm.signal},"affected_dm_metadata_id":${dm.affected_dm_metadata_id}` +
    `,"current_dm_metadata_id":${dm.current_dm_metadata_id},"scene_refresh_flag":${dm.scene_refresh_flag},${signal}` +
    `,"cmv29_metadata":${listJson(dm.cmv29, cmv29)}${
      dm.cmv40 ? `,"cmv40_metadata":${listJson(dm.cmv40, cmv40)}` : ""
    }}`;
}

function listJson({ blocks }: RpuBlockList, known: BlockTexts): string {
  let json = `{"num_ext_blocks":${blocks.length},"ext_metadata_blocks":[`;
  for (let i = 0; i < blocks.length; i++) json += (known[i] ??= blockText(i))(blocks[i]);
  return `${json}]}`;
}

function blockText(place: number): BlockTexts[number] {
  // Joining gives one flat string, which is quicker to copy than a chain of pieces.
  return onceForEach((block: RpuBlock) => place === 0 ? blockJson(block) : ["", blockJson(block)].join());
}
