import type { Coder } from "../../bits/coder.ts";
import type { Pps } from "./pps.ts";
import { candidateOf, PredictionWeights, type PredWeightTable, type SliceHeader, SliceType } from "./slice_header.ts";
import type { Sps } from "./sps.ts";

/** The element names of each list. */
export const WEIGHT_NAMES: readonly Readonly<Record<keyof PredictionWeights, string>>[] = [0, 1].map((list) => ({
  luma_weight_flag: `luma_weight_l${list}_flag`,
  chroma_weight_flag: `chroma_weight_l${list}_flag`,
  delta_luma_weight: `delta_luma_weight_l${list}`,
  luma_offset: `luma_offset_l${list}`,
  delta_chroma_weight: `delta_chroma_weight_l${list}`,
  delta_chroma_offset: `delta_chroma_offset_l${list}`,
}));

/** 7.3.6.3 */
export function predWeightTable(io: Coder, table: PredWeightTable, h: SliceHeader, sps: Sps, pps: Pps): void {
  const chroma = sps.ChromaArrayType !== 0;
  const currentToo = pps.scc.pps_curr_pic_ref_enabled_flag;
  table.luma_log2_weight_denom = io.ue("luma_log2_weight_denom", table.luma_log2_weight_denom);
  if (chroma) {
    table.delta_chroma_log2_weight_denom = io.se(
      "delta_chroma_log2_weight_denom",
      table.delta_chroma_log2_weight_denom,
    );
  }
  listWeights(io, table.l0, 0, h, chroma, currentToo);
  if (h.slice_type === SliceType.B) listWeights(io, table.l1, 1, h, chroma, currentToo);
}

function listWeights(
  io: Coder,
  weights: PredictionWeights[],
  list: 0 | 1,
  h: SliceHeader,
  chroma: boolean,
  currentToo: number,
): void {
  const names = WEIGHT_NAMES[list];
  const count = (list === 0 ? h.num_ref_idx_l0_active_minus1 : h.num_ref_idx_l1_active_minus1) + 1;
  // The current picture, as a reference of its own, has no weights.
  const weighted = (i: number): boolean => !currentToo || candidateOf(h, list, i, currentToo) !== h.NumPicTotalCurr - 1;
  for (let i = 0; i < count; i++) {
    const w = weights[i] ??= new PredictionWeights();
    if (weighted(i)) w.luma_weight_flag = io.flag(names.luma_weight_flag, w.luma_weight_flag, i);
  }
  for (let i = 0; chroma && i < count; i++) {
    const w = weights[i];
    if (weighted(i)) w.chroma_weight_flag = io.flag(names.chroma_weight_flag, w.chroma_weight_flag, i);
  }
  for (let i = 0; i < count; i++) {
    const w = weights[i];
    if (w.luma_weight_flag) {
      w.delta_luma_weight = io.se(names.delta_luma_weight, w.delta_luma_weight, i);
      w.luma_offset = io.se(names.luma_offset, w.luma_offset, i);
    }
    for (let j = 0; w.chroma_weight_flag && j < 2; j++) {
      w.delta_chroma_weight[j] = io.se(names.delta_chroma_weight, w.delta_chroma_weight[j], i, j);
      w.delta_chroma_offset[j] = io.se(names.delta_chroma_offset, w.delta_chroma_offset[j], i, j);
    }
  }
}
