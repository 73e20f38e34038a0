// Reconstruction. Every picture has one colour, so each step of H.265 8.5 and 8.6 works on one sample for each plane.
import type { Pps } from "../../../../lib/hevc/syntax/pps.ts";
import { type PredictionWeights, type SliceHeader, SliceType } from "../../../../lib/hevc/syntax/slice_header.ts";
import type { Sps } from "../../../../lib/hevc/syntax/sps.ts";

/** The value of every sample of Y, Cb and Cr. A monochrome picture has only Y. */
export type Colour = readonly number[];

/** The header of an independent slice segment, with its parameter sets. */
export interface Slice {
  sps: Sps;
  pps: Pps;
  header: SliceHeader;
}

export const clip = (min: number, max: number, value: number): number => Math.max(min, Math.min(max, value));
export const bitDepth = (sps: Sps, plane: number): number => plane === 0 ? sps.BitDepthY : sps.BitDepthC;
export const sliceQp = ({ pps, header }: Slice): number => 26 + pps.init_qp_minus26 + header.slice_qp_delta;

/** `>>` with rounding, for values past 32 bits. */
const rounded = (value: number, shift: number): number => Math.floor(value / 2 ** shift + 0.5);

/** What a block without neighbours predicts (8.4.4.2.2), and what stands in for a missing picture (8.3.3.2). */
export function grey(sps: Sps): Colour {
  return (sps.chroma_format_idc === 0 ? [0] : [0, 1, 2]).map((plane) => 2 ** (bitDepth(sps, plane) - 1));
}

/** Table 8-10, from qPi 30 on. */
const CHROMA_QP = [29, 30, 31, 32, 33, 33, 34, 34, 35, 35, 36, 36, 37, 37];
const LEVEL_SCALE = [40, 45, 51, 57, 64, 72];
const FLAT_SCALING_FACTOR = 16;

/** qP of 8.6.1 and 8.6.2. */
function quantizer(slice: Slice, cIdx: number): number {
  const { sps, pps, header } = slice;
  const qpBdOffset = 6 * (bitDepth(sps, cIdx) - 8);
  if (cIdx === 0) return clip(-qpBdOffset, 51, sliceQp(slice)) + qpBdOffset;
  const offset = cIdx === 1
    ? pps.pps_cb_qp_offset + header.slice_cb_qp_offset
    : pps.pps_cr_qp_offset + header.slice_cr_qp_offset;
  const qPi = clip(-qpBdOffset, 57, sliceQp(slice) + offset);
  const mapped = qPi < 30 ? qPi : CHROMA_QP[qPi - 30] ?? qPi - 6;
  return (sps.ChromaArrayType === 1 ? mapped : Math.min(qPi, 51)) + qpBdOffset;
}

/** The samples of an intra block without neighbours whose only coefficient is a DC of `level` (8.6.2 to 8.6.7). */
export function dcSample(slice: Slice, cIdx: number, log2Size: number, level: number): number {
  const depth = bitDepth(slice.sps, cIdx);
  const coefficient = (value: number): number => clip(-32768, 32767, value);
  const qP = quantizer(slice, cIdx);
  const scale = FLAT_SCALING_FACTOR * LEVEL_SCALE[qP % 6] * 2 ** Math.floor(qP / 6);
  const scaled = coefficient(rounded(level * scale, depth + log2Size - 5));
  const column = coefficient(rounded(64 * scaled, 7));
  const residual = rounded(64 * column, 20 - depth);
  return clip(0, 2 ** depth - 1, 2 ** (depth - 1) + residual);
}

/** The samples of a block that is predicted from the first picture of each list, which have these colours (8.5.3.3.4). */
export function predicted({ sps, pps, header }: Slice, references: Colour[]): Colour {
  const weighted = header.slice_type === SliceType.B ? pps.weighted_bipred_flag : pps.weighted_pred_flag;
  const table = weighted ? header.pred_weight_table : undefined;
  return references[0].map((_, plane) => {
    const cIdx = sps.separate_colour_plane_flag ? 0 : plane;
    const depth = bitDepth(sps, cIdx);
    const log2Denom = table ? table.luma_log2_weight_denom + (cIdx > 0 ? table.delta_chroma_log2_weight_denom : 0) : 0;
    const offsetBits = sps.range.high_precision_offsets_enabled_flag ? depth : 8;
    // The standard scales all terms up by shift1 and back, which changes nothing at whole-sample positions.
    const terms = references.map((colour, list) => {
      const [weight, offset] = weightAndOffset((list === 0 ? table?.l0 : table?.l1)?.[0], cIdx, log2Denom, offsetBits);
      return colour[plane] * weight + offset * 2 ** (depth - offsetBits + log2Denom);
    });
    return clip(0, 2 ** depth - 1, rounded(terms.reduce((a, b) => a + b), log2Denom + terms.length - 1));
  });
}

/** 7.4.7.3 */
function weightAndOffset(
  weights: PredictionWeights | undefined,
  cIdx: number,
  log2Denom: number,
  offsetBits: number,
): [weight: number, offset: number] {
  const one = 2 ** log2Denom;
  if (!(cIdx === 0 ? weights?.luma_weight_flag : weights?.chroma_weight_flag) || !weights) return [one, 0];
  if (cIdx === 0) return [one + weights.delta_luma_weight, weights.luma_offset];
  const weight = one + weights.delta_chroma_weight[cIdx - 1];
  const half = 2 ** (offsetBits - 1);
  return [
    weight,
    clip(-half, half - 1, half + weights.delta_chroma_offset[cIdx - 1] - Math.floor(half * weight / one)),
  ];
}
