import { expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import { WEIGHT_NAMES } from "../syntax/pred_weight_table.ts";
import type { PredWeightTable } from "../syntax/slice_header.ts";
import type { Sps } from "../syntax/sps.ts";
import { encoderHint, shall, SLICE_HINT } from "./define.ts";

const WEIGHTS = shall("7.4.7.3");

export const WEIGHT_RULES: readonly Rule<{ table: PredWeightTable; sps: Sps }>[] = [
  rule({
    id: "hevc/weight-denominator-range",
    ...WEIGHTS,
    summary: "The luma and chroma weight denominators are 2^0 to 2^7.",
    hint: SLICE_HINT,
    check({ table: { luma_log2_weight_denom: luma, delta_chroma_log2_weight_denom: delta } }, report): void {
      expectRange(report, "luma_log2_weight_denom", luma, 0, 7);
      if (delta !== 0) expectRange(report, "delta_chroma_log2_weight_denom", delta, -luma, 7 - luma);
    },
  }),
  rule({
    id: "hevc/weight-range",
    ...WEIGHTS,
    summary: "Each weight difference is in the range -128 to 127, and each offset in the range of its precision.",
    hint: encoderHint(
      "wrote a weight that is too large",
      "Encode again without weighted prediction (x265: --no-weightp --no-weightb).",
    ),
    check({ table, sps }, report): void {
      const precise = sps.range.high_precision_offsets_enabled_flag;
      const luma = precise ? 2 ** (sps.BitDepthY - 1) : 128;
      const chroma = 4 * (precise ? 2 ** (sps.BitDepthC - 1) : 128);
      for (let list = 0; list < 2; list++) {
        const names = WEIGHT_NAMES[list];
        const weights = list === 0 ? table.l0 : table.l1;
        for (let i = 0; i < weights.length; i++) {
          const w = weights[i];
          expectRange(report, names.delta_luma_weight, w.delta_luma_weight, -128, 127, i);
          expectRange(report, names.luma_offset, w.luma_offset, -luma, luma - 1, i);
          for (let j = 0; j < w.delta_chroma_weight.length; j++) {
            expectRange(report, names.delta_chroma_weight, w.delta_chroma_weight[j], -128, 127, i, j);
            expectRange(report, names.delta_chroma_offset, w.delta_chroma_offset[j], -chroma, chroma - 1, i, j);
          }
        }
      }
    },
  }),
  rule({
    id: "hevc/weight-flag-count",
    ...WEIGHTS,
    summary: "A slice has at most 24 weights, with each pair of chroma weights counted as two.",
    hint: encoderHint(
      "weights too many references",
      "Encode again with fewer references, or without weighted prediction.",
    ),
    check({ table }, report): void {
      let count = 0;
      for (const w of table.l0) count += w.luma_weight_flag + 2 * w.chroma_weight_flag;
      for (const w of table.l1) count += w.luma_weight_flag + 2 * w.chroma_weight_flag;
      expectRange(report, "sumWeightFlags", count, 0, 24);
    },
  }),
];
