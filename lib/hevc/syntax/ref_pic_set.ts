import { BitstreamError, boundedCount, type Coder } from "../../bits/coder.ts";

/** Above the legal 15, so that a value just past it reaches its rule. */
export const MAX_READABLE_REFERENCES = 64;

export class ShortTermRefPicSet {
  inter_ref_pic_set_prediction_flag = 0;
  delta_idx_minus1 = 0;
  delta_rps_sign = 0;
  abs_delta_rps_minus1 = 0;
  used_by_curr_pic_flag: number[] = [];
  use_delta_flag: number[] = [];
  num_negative_pics = 0;
  num_positive_pics = 0;
  delta_poc_s0_minus1: number[] = [];
  used_by_curr_pic_s0_flag: number[] = [];
  delta_poc_s1_minus1: number[] = [];
  used_by_curr_pic_s1_flag: number[] = [];
  /** Derived: DeltaPocS0 and then DeltaPocS1, so the earlier pictures and then the later ones, nearest first. */
  DeltaPoc: number[] = [];
  /** Derived: UsedByCurrPicS0 and then UsedByCurrPicS1. */
  UsedByCurrPic: number[] = [];
}

/** 7.3.7, and the derivation of 7.4.8. `index` is `count` for the set of a slice header. */
export function shortTermRefPicSet(
  io: Coder,
  set: ShortTermRefPicSet,
  index: number,
  spsSets: readonly ShortTermRefPicSet[],
  count: number,
): void {
  if (index !== 0) {
    set.inter_ref_pic_set_prediction_flag = io.flag(
      "inter_ref_pic_set_prediction_flag",
      set.inter_ref_pic_set_prediction_flag,
    );
  }
  if (!set.inter_ref_pic_set_prediction_flag) return explicitSet(io, set);

  if (index === count) set.delta_idx_minus1 = io.ue("delta_idx_minus1", set.delta_idx_minus1);
  if (set.delta_idx_minus1 >= index && io.reading) {
    const message = `delta_idx_minus1 is ${set.delta_idx_minus1}; it must be in the range 0 to ${index - 1}.`;
    throw new BitstreamError("delta_idx_minus1", message);
  }
  const reference = spsSets[Math.max(0, index - set.delta_idx_minus1 - 1)];
  set.delta_rps_sign = io.flag("delta_rps_sign", set.delta_rps_sign);
  set.abs_delta_rps_minus1 = io.ue("abs_delta_rps_minus1", set.abs_delta_rps_minus1);
  for (let j = 0; j <= reference.DeltaPoc.length; j++) {
    set.used_by_curr_pic_flag[j] = io.flag("used_by_curr_pic_flag", set.used_by_curr_pic_flag[j], j);
    set.use_delta_flag[j] = set.used_by_curr_pic_flag[j] ? 1 : io.flag("use_delta_flag", set.use_delta_flag[j], j);
  }
  derivePredictedSet(set, reference);
}

function explicitSet(io: Coder, set: ShortTermRefPicSet): void {
  set.num_negative_pics = io.ue("num_negative_pics", set.num_negative_pics);
  set.num_positive_pics = io.ue("num_positive_pics", set.num_positive_pics);
  const before = boundedCount(io, "num_negative_pics", set.num_negative_pics, MAX_READABLE_REFERENCES);
  const after = boundedCount(io, "num_positive_pics", set.num_positive_pics, MAX_READABLE_REFERENCES);
  // Most streams code a set in every slice, and a list that grows from empty takes room for seventeen entries.
  const deltas: number[] = set.DeltaPoc = new Array(before + after);
  const used: number[] = set.UsedByCurrPic = new Array(before + after);
  if (io.reading) {
    set.delta_poc_s0_minus1 = new Array(before);
    set.used_by_curr_pic_s0_flag = new Array(before);
    set.delta_poc_s1_minus1 = new Array(after);
    set.used_by_curr_pic_s1_flag = new Array(after);
  }
  for (let i = 0, delta = 0; i < before; i++) {
    set.delta_poc_s0_minus1[i] = io.ue("delta_poc_s0_minus1", set.delta_poc_s0_minus1[i], i);
    set.used_by_curr_pic_s0_flag[i] = io.flag("used_by_curr_pic_s0_flag", set.used_by_curr_pic_s0_flag[i], i);
    deltas[i] = delta -= set.delta_poc_s0_minus1[i] + 1;
    used[i] = set.used_by_curr_pic_s0_flag[i];
  }
  for (let i = 0, delta = 0; i < after; i++) {
    set.delta_poc_s1_minus1[i] = io.ue("delta_poc_s1_minus1", set.delta_poc_s1_minus1[i], i);
    set.used_by_curr_pic_s1_flag[i] = io.flag("used_by_curr_pic_s1_flag", set.used_by_curr_pic_s1_flag[i], i);
    deltas[before + i] = delta += set.delta_poc_s1_minus1[i] + 1;
    used[before + i] = set.used_by_curr_pic_s1_flag[i];
  }
}

/** The reference set and its own picture, shifted by deltaRps. The standard's six loops amount to this sort. */
function derivePredictedSet(set: ShortTermRefPicSet, reference: ShortTermRefPicSet): void {
  const deltaRps = (1 - 2 * set.delta_rps_sign) * (set.abs_delta_rps_minus1 + 1);
  const entries = [...reference.DeltaPoc, 0]
    .map((delta, j) => ({ delta: delta + deltaRps, j }))
    .filter(({ delta, j }) => delta !== 0 && set.use_delta_flag[j])
    .sort((a, b) => Math.sign(a.delta) - Math.sign(b.delta) || Math.abs(a.delta) - Math.abs(b.delta));
  set.DeltaPoc = entries.map(({ delta }) => delta);
  set.UsedByCurrPic = entries.map(({ j }) => set.used_by_curr_pic_flag[j]);
}
