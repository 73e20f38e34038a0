import { fieldName } from "../../bits/coder.ts";
import { expectEqual, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { RpuHeader } from "../syntax/header.ts";
import { MAPPING_MMR, NLQ_LINEAR_DEADZONE, type RpuMapping } from "../syntax/mapping.ts";
import { MAX_ID } from "./header.ts";
import { BOTH, DOVI_TOOL, FFMPEG, PRACTICE, REMAKE } from "./sources.ts";

/** A mapping with the header of its RPU. */
export interface MappingSubject {
  header: RpuHeader;
  mapping: RpuMapping;
}

function maxSample(header: RpuHeader): number {
  return 2 ** (header.bl_bit_depth_minus8 + 8) - 1;
}

export const MAPPING_RULES: readonly Rule<MappingSubject>[] = [
  rule({
    id: "dovi/mapping-id",
    ...FFMPEG.practice(),
    summary: "vdr_rpu_id is at most 15.",
    hint: REMAKE,
    check: ({ mapping }, report) => expectRange(report, "vdr_rpu_id", mapping.vdr_rpu_id, 0, MAX_ID),
  }),
  rule({
    id: "dovi/mapping-colour-format",
    ...DOVI_TOOL.practice(),
    summary: "The mapping works on YCbCr 4:2:0.",
    hint: REMAKE,
    check({ mapping }, report): void {
      expectEqual(report, "mapping_color_space", mapping.mapping_color_space, 0);
      expectEqual(report, "mapping_chroma_format_idc", mapping.mapping_chroma_format_idc, 0);
    },
  }),
  rule({
    id: "dovi/mapping-partitions",
    ...FFMPEG.practice(),
    summary: "A mapping has at most 65535 partitions each way.",
    hint: REMAKE,
    check({ mapping }, report): void {
      expectRange(report, "num_x_partitions_minus1", mapping.num_x_partitions_minus1, 0, 0xfffe);
      expectRange(report, "num_y_partitions_minus1", mapping.num_y_partitions_minus1, 0, 0xfffe);
    },
  }),
  rule({
    id: "dovi/pivot-count",
    ...FFMPEG.practice(),
    summary: "A curve has at most 9 pivots.",
    hint: REMAKE,
    check({ mapping: { curves } }, report): void {
      for (let c = 0; c < 3; c++) expectRange(report, "num_pivots_minus2", curves[c].num_pivots_minus2, 0, 7, c);
    },
  }),
  rule({
    id: "dovi/pivot-range",
    ...PRACTICE.practice(),
    summary: "The pivots of a curve lie within the range of a base layer sample.",
    hint: "Each pred_pivot_value after the first is a distance from the pivot before it, not a position.",
    check({ header, mapping: { curves } }, report): void {
      const max = maxSample(header);
      for (let c = 0; c < 3; c++) {
        const values = curves[c].pred_pivot_value;
        let actual = 0;
        for (let i = 0; i < values.length; i++) actual += values[i];
        if (actual <= max) continue;
        const field = fieldName("pred_pivot_value", c);
        const message = `The values of ${field} add up to ${actual}; the last pivot should be at most ${max}.`;
        report({ field, actual, expected: `at most ${max}`, message });
      }
    },
  }),
  rule({
    id: "dovi/mapping-order",
    ...BOTH.shall(),
    summary: "A polynomial has order 1 or 2, and a multivariate regression order 1 to 3.",
    hint: REMAKE,
    check({ mapping: { curves } }, report): void {
      for (let c = 0; c < 3; c++) {
        const { pieces } = curves[c];
        for (let i = 0; i < pieces.length; i++) {
          const { mapping_idc, order_minus1 } = pieces[i];
          if (mapping_idc === MAPPING_MMR) expectRange(report, "mmr_order_minus1", order_minus1, 0, 2, c, i);
          else expectRange(report, "poly_order_minus1", order_minus1, 0, 1, c, i);
        }
      }
    },
  }),
  rule({
    id: "dovi/linear-interpolation",
    ...BOTH.practice(),
    summary: "A piece of a curve is given by coefficients, not by its values at the pivots.",
    hint: "The syntax allows it, but neither FFmpeg nor dovi_tool can read such an RPU.",
    check({ mapping: { curves } }, report): void {
      for (let c = 0; c < 3; c++) {
        const { pieces } = curves[c];
        for (let i = 0; i < pieces.length; i++) {
          expectRange(report, "linear_interp_flag", pieces[i].linear_interp_flag, 0, 0, c, i);
        }
      }
    },
  }),
  rule({
    id: "dovi/nlq-method",
    ...BOTH.shall(),
    summary: "The residual is quantised linearly with a dead zone.",
    hint: REMAKE,
    check({ mapping: { nlq } }, report): void {
      if (nlq) expectEqual(report, "nlq_method_idc", nlq.nlq_method_idc, NLQ_LINEAR_DEADZONE);
    },
  }),
  rule({
    id: "dovi/nlq-pivots",
    ...DOVI_TOOL.practice(),
    summary: "The second NLQ pivot is the largest base layer sample.",
    hint: REMAKE,
    check({ header, mapping: { nlq } }, report): void {
      if (!nlq) return;
      const [first, distance] = nlq.nlq_pred_pivot_value;
      expectEqual(report, "nlq_pred_pivot_value", distance, maxSample(header) - first, undefined, 1);
    },
  }),
];
