// Scaling lists and short-term reference picture sets, which several structures hold.
import { expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { ShortTermRefPicSet } from "../syntax/ref_pic_set.ts";
import type { ScalingList } from "../syntax/scaling_list.ts";
import type { Sps } from "../syntax/sps.ts";
import { encoderHint, shall } from "./define.ts";
import { KEPT_REFERENCES, raiseBuffering } from "../fixes/buffering.ts";

const SCALING = shall("7.4.5");
const RPS = shall("7.4.8");
const MAX_POC_STEP = 2 ** 15 - 1;

export const SCALING_LIST_RULES: readonly Rule<ScalingList>[] = [
  rule({
    id: "hevc/scaling-list-reference",
    ...SCALING,
    summary: "A scaling list is predicted from one that comes before it.",
    hint: encoderHint("copies a scaling list that does not exist", "Encode again with the default lists."),
    check({ sizeId, matrixId, scaling_list_pred_matrix_id_delta: delta }, report): void {
      expectRange(
        report,
        "scaling_list_pred_matrix_id_delta",
        delta,
        0,
        sizeId === 3 ? matrixId / 3 : matrixId,
        sizeId,
        matrixId,
      );
    },
  }),
  rule({
    id: "hevc/scaling-list-value-range",
    ...SCALING,
    summary: "scaling_list_dc_coef_minus8 is in the range -7 to 247, and scaling_list_delta_coef -128 to 127.",
    hint: encoderHint("was given a scaling list with a value outside 1 to 255", "Correct the list, and encode again."),
    check(list, report): void {
      expectRange(
        report,
        "scaling_list_dc_coef_minus8",
        list.scaling_list_dc_coef_minus8,
        -7,
        247,
        list.sizeId - 2,
        list.matrixId,
      );
      for (const delta of list.scaling_list_delta_coef) {
        expectRange(report, "scaling_list_delta_coef", delta, -128, 127);
      }
    },
  }),
  rule({
    id: "hevc/scaling-factor-zero",
    ...SCALING,
    summary: "No coefficient of a scaling list is 0.",
    hint: encoderHint("was given a scaling list with a 0 in it", "Use values from 1 to 255, and encode again."),
    check({ sizeId, matrixId, scaling_list_dc_coef_minus8: dc, scaling_list_delta_coef: deltas }, report): void {
      let coefficient = sizeId > 1 ? dc + 8 : 8;
      const i = deltas.findIndex((delta) => (coefficient = (coefficient + delta) & 255) === 0);
      if (i >= 0) {
        report({
          field: "scaling_list_delta_coef",
          message: `ScalingList[${sizeId}][${matrixId}][${i}] is 0; it must be above 0.`,
        });
      }
    },
  }),
];

export const REF_PIC_SET_RULES: readonly Rule<{ set: ShortTermRefPicSet; sps: Sps }>[] = [
  rule({
    id: "hevc/ref-pic-set-size",
    ...RPS,
    summary: "A short-term reference picture set fits the DPB, beside the current picture.",
    hint: "The SPS declares too small a DPB, and decoders that allocate by it fail.",
    fix: raiseBuffering,
    check({ set, sps }, report): void {
      const [count, room] = [set.DeltaPoc.length, sps.maxDecPicBufferingMinus1];
      // The clause bounds the coded counts. A predicted set has none, and meets the DPB only when a picture uses it.
      if (count <= room || set.inter_ref_pic_set_prediction_flag) return;
      const message =
        `A short-term reference picture set has ${count} pictures; it must have at most sps_max_dec_pic_buffering_minus1, ${room}.`;
      report({ field: "num_negative_pics", actual: count, message, needs: [KEPT_REFERENCES, count] });
    },
  }),
  rule({
    id: "hevc/ref-pic-set-delta-range",
    ...RPS,
    summary: "Each step in a short-term reference picture set is in the range 0 to 32767.",
    hint: encoderHint("refers to a picture that is too far away"),
    check({ set }, report): void {
      expectRange(report, "abs_delta_rps_minus1", set.abs_delta_rps_minus1, 0, MAX_POC_STEP);
      for (let i = 0; i < set.num_negative_pics; i++) {
        expectRange(report, "delta_poc_s0_minus1", set.delta_poc_s0_minus1[i], 0, MAX_POC_STEP, i);
      }
      for (let i = 0; i < set.num_positive_pics; i++) {
        expectRange(report, "delta_poc_s1_minus1", set.delta_poc_s1_minus1[i], 0, MAX_POC_STEP, i);
      }
    },
  }),
];
