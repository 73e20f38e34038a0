import { BitstreamError, boundedCount, type Coder } from "../../bits/coder.ts";
import { hasNlq, type RpuHeader } from "./header.ts";

export const MAPPING_POLYNOMIAL = 0;
export const MAPPING_MMR = 1;
export const NLQ_LINEAR_DEADZONE = 0;
/** The coefficients of one MMR order. */
export const MMR_TERMS = 7;

// What can be read. Each is above the legal range, so that a value just past that range reaches the rules.
const MAX_PIVOTS_MINUS2 = 62;
const MAX_POLY_ORDER_MINUS1 = 7;
const MAX_FIELD_BITS = 52;

/** The mapping between two pivots. */
export interface RpuMappingPiece {
  /** 0: polynomial. 1: multivariate multiple regression (MMR). */
  mapping_idc: number;
  /** `poly_order_minus1` or `mmr_order_minus1`. */
  order_minus1: number;
  /** A first-order polynomial is given by its values at the pivots. */
  linear_interp_flag: number;
  /**
   * Integer parts, in coded order: `poly_coef_int`; or `mmr_constant_int` and then seven `mmr_coef_int` for each order;
   * or `pred_linear_interp_value_int`. All are 0 when coefficients are floats.
   */
  coef_int: number[];
  /** The fraction that goes with each integer part, or the bits of each float. */
  coef: number[];
}

/** The mapping of one colour component. */
export interface RpuCurve {
  /** The number of pivots, less 2. */
  num_pivots_minus2: number;
  /** The first pivot, and then the distance of each from the one before. */
  pred_pivot_value: number[];
  /** One fewer than the pivots. */
  pieces: RpuMappingPiece[];
}

/** How the residual of one colour component is dequantised. */
export interface RpuNlqComponent {
  /** The enhancement layer value that stands for no residual. */
  nlq_offset: number;
  /** Integer part of the largest residual. */
  vdr_in_max_int: number;
  /** Its fraction. */
  vdr_in_max: number;
  /** Integer part of the slope. */
  linear_deadzone_slope_int: number;
  /** Its fraction. */
  linear_deadzone_slope: number;
  /** Integer part of the threshold. */
  linear_deadzone_threshold_int: number;
  /** Its fraction. */
  linear_deadzone_threshold: number;
}

/** Non-linear quantisation of the enhancement layer. */
export interface RpuNlq {
  /** 0: linear with a dead zone. */
  nlq_method_idc: number;
  /** The first pivot and the distance to the second. */
  nlq_pred_pivot_value: number[];
  /** Luma and the two chroma components. */
  components: RpuNlqComponent[];
}

/** How the base layer is mapped to the Dolby Vision signal. */
export interface RpuMapping {
  /** The id by which a later RPU can reuse this mapping. */
  vdr_rpu_id: number;
  /** Always 0, YCbCr. */
  mapping_color_space: number;
  /** Always 0, 4:2:0. */
  mapping_chroma_format_idc: number;
  /** Horizontal partitions, less 1. */
  num_x_partitions_minus1: number;
  /** Vertical partitions, less 1. */
  num_y_partitions_minus1: number;
  /** Luma and the two chroma components. */
  curves: RpuCurve[];
  /** Present when there is a residual. */
  nlq: RpuNlq | undefined;
}

/** How coefficients are coded. */
interface Precision {
  hasInteger: boolean;
  bits: number;
}

/** The rest of rpu_data_header(), rpu_data_mapping() and rpu_data_nlq(). A reader needs no `given`. */
export function rpuMapping(io: Coder, header: RpuHeader, given?: RpuMapping): RpuMapping {
  const vdr_rpu_id = io.ue("vdr_rpu_id", given?.vdr_rpu_id ?? 0);
  const mapping_color_space = io.ue("mapping_color_space", given?.mapping_color_space ?? 0);
  const mapping_chroma_format_idc = io.ue("mapping_chroma_format_idc", given?.mapping_chroma_format_idc ?? 0);
  const blBits = boundedCount(io, "bl_bit_depth_minus8", header.bl_bit_depth_minus8, MAX_FIELD_BITS - 8) + 8;
  const curves: RpuCurve[] = [];
  for (let c = 0; c < 3; c++) curves.push(curvePivots(io, blBits, c, given?.curves[c]));
  const nlq = hasNlq(header) ? nlqPivots(io, blBits, given?.nlq) : undefined;
  const num_x_partitions_minus1 = io.ue("num_x_partitions_minus1", given?.num_x_partitions_minus1 ?? 0);
  const num_y_partitions_minus1 = io.ue("num_y_partitions_minus1", given?.num_y_partitions_minus1 ?? 0);

  const precision = precisionOf(io, header);
  for (let c = 0; c < 3; c++) {
    const { num_pivots_minus2: last, pieces } = curves[c];
    for (let i = 0; i <= last; i++) pieces.push(piece(io, precision, c, i, i === last, given?.curves[c].pieces[i]));
  }
  for (let c = 0; nlq && c < 3; c++) {
    nlq.components.push(nlqComponent(io, header, precision, nlq.nlq_method_idc, c, given?.nlq?.components[c]));
  }
  return {
    vdr_rpu_id,
    mapping_color_space,
    mapping_chroma_format_idc,
    num_x_partitions_minus1,
    num_y_partitions_minus1,
    curves,
    nlq,
  };
}

function precisionOf(io: Coder, { coefficient_data_type: type, coefficient_log2_denom }: RpuHeader): Precision {
  if (type > 1 && io.reading) {
    throw new BitstreamError("coefficient_data_type", `coefficient_data_type is ${type}; it must be 0 or 1.`);
  }
  if (type !== 0) return { hasInteger: false, bits: 32 };
  return { hasInteger: true, bits: boundedCount(io, "coefficient_log2_denom", coefficient_log2_denom, MAX_FIELD_BITS) };
}

function curvePivots(io: Coder, bits: number, c: number, given?: RpuCurve): RpuCurve {
  const num_pivots_minus2 = io.ue("num_pivots_minus2", given?.num_pivots_minus2 ?? 0, c);
  const count = boundedCount(io, "num_pivots_minus2", num_pivots_minus2, MAX_PIVOTS_MINUS2) + 2;
  const pred_pivot_value = new Array<number>(count);
  for (let i = 0; i < count; i++) {
    pred_pivot_value[i] = io.u("pred_pivot_value", bits, given?.pred_pivot_value[i] ?? 0, c, i);
  }
  return { num_pivots_minus2, pred_pivot_value, pieces: [] };
}

function nlqPivots(io: Coder, bits: number, given?: RpuNlq): RpuNlq {
  return {
    nlq_method_idc: io.u("nlq_method_idc", 3, given?.nlq_method_idc ?? 0),
    nlq_pred_pivot_value: [
      io.u("nlq_pred_pivot_value", bits, given?.nlq_pred_pivot_value[0] ?? 0, 0),
      io.u("nlq_pred_pivot_value", bits, given?.nlq_pred_pivot_value[1] ?? 0, 1),
    ],
    components: [],
  };
}

function piece(
  io: Coder,
  { hasInteger, bits }: Precision,
  c: number,
  i: number,
  isLast: boolean,
  given?: RpuMappingPiece,
): RpuMappingPiece {
  const mapping_idc = io.ue("mapping_idc", given?.mapping_idc ?? 0, c, i);
  if (mapping_idc > MAPPING_MMR && io.reading) {
    const field = `mapping_idc[${c}][${i}]`;
    throw new BitstreamError(field, `${field} is ${mapping_idc}; it must be 0 (polynomial) or 1 (MMR).`);
  }
  const isMmr = mapping_idc === MAPPING_MMR;
  const order_minus1 = isMmr
    ? io.u("mmr_order_minus1", 2, given?.order_minus1 ?? 0, c, i)
    : io.ue("poly_order_minus1", given?.order_minus1 ?? 0, c, i);
  boundedCount(io, "poly_order_minus1", order_minus1, MAX_POLY_ORDER_MINUS1);
  const linear_interp_flag = isMmr || order_minus1 > 0
    ? 0
    : io.flag("linear_interp_flag", given?.linear_interp_flag ?? 0, c, i);

  const count = isMmr ? 1 + MMR_TERMS * (order_minus1 + 1) : linear_interp_flag ? (isLast ? 2 : 1) : order_minus1 + 2;
  const coef_int = new Array<number>(count);
  const coef = new Array<number>(count);
  for (let k = 0; k < count; k++) {
    const integer = given?.coef_int[k] ?? 0;
    const fraction = given?.coef[k] ?? 0;
    if (linear_interp_flag) {
      coef_int[k] = hasInteger ? io.ue("pred_linear_interp_value_int", integer, c, i + k) : 0;
      coef[k] = io.u("pred_linear_interp_value", bits, fraction, c, i + k);
    } else {
      const isConstant = isMmr && k === 0;
      const integerName = isConstant ? "mmr_constant_int" : isMmr ? "mmr_coef_int" : "poly_coef_int";
      coef_int[k] = hasInteger ? io.se(integerName, integer, c, i) : 0;
      coef[k] = io.u(isConstant ? "mmr_constant" : isMmr ? "mmr_coef" : "poly_coef", bits, fraction, c, i);
    }
  }
  return { mapping_idc, order_minus1, linear_interp_flag, coef_int, coef };
}

/** The parameters of a minimal enhancement layer, which adds nothing to the picture. */
export const NO_RESIDUAL: Readonly<RpuNlqComponent> = {
  nlq_offset: 0,
  vdr_in_max_int: 1,
  vdr_in_max: 0,
  linear_deadzone_slope_int: 0,
  linear_deadzone_slope: 0,
  linear_deadzone_threshold_int: 0,
  linear_deadzone_threshold: 0,
};

function nlqComponent(
  io: Coder,
  header: RpuHeader,
  { hasInteger, bits }: Precision,
  method: number,
  c: number,
  n: RpuNlqComponent = NO_RESIDUAL,
): RpuNlqComponent {
  const elBits = boundedCount(io, "el_bit_depth_minus8", header.el_bit_depth_minus8, MAX_FIELD_BITS - 8) + 8;
  const linear = method === NLQ_LINEAR_DEADZONE;
  const whole = linear && hasInteger;
  return {
    nlq_offset: io.u("nlq_offset", elBits, n.nlq_offset, c),
    vdr_in_max_int: hasInteger ? io.ue("vdr_in_max_int", n.vdr_in_max_int, c) : 0,
    vdr_in_max: io.u("vdr_in_max", bits, n.vdr_in_max, c),
    linear_deadzone_slope_int: whole ? io.ue("linear_deadzone_slope_int", n.linear_deadzone_slope_int, c) : 0,
    linear_deadzone_slope: linear ? io.u("linear_deadzone_slope", bits, n.linear_deadzone_slope, c) : 0,
    linear_deadzone_threshold_int: whole
      ? io.ue("linear_deadzone_threshold_int", n.linear_deadzone_threshold_int, c)
      : 0,
    linear_deadzone_threshold: linear ? io.u("linear_deadzone_threshold", bits, n.linear_deadzone_threshold, c) : 0,
  };
}
