// Rules for the fields of an independent slice segment header.
import { fieldName } from "../../bits/coder.ts";
import { expectAtMost, expectEqual, expectRange } from "../../rule/expect.ts";
import { type Report, type Rule, rule } from "../../rule/rule.ts";
import { isIrap } from "../syntax/nal.ts";
import { SliceType } from "../syntax/slice_header.ts";
import { inRange, shall, SLICE_HINT } from "./define.ts";
import type { Segment } from "./slice_segment.ts";
import { KEPT_REFERENCES, raiseBuffering } from "../fixes/buffering.ts";

const HEADER = shall("7.4.7.1");

/** An offset of the slice is in -12 to 12, and so is its sum with that of the PPS. */
function expectQpOffset(report: Report, name: string, offset: number, ppsOffset: number): void {
  if (offset !== 0) expectRange(report, name, offset, Math.max(-12, -12 - ppsOffset), Math.min(12, 12 - ppsOffset));
}

/** How many buffers the SPS leaves for references at this slice's sub-layer. */
function referenceRoom({ nal, sps, pps }: Segment): number {
  const filters = sps.sample_adaptive_offset_enabled_flag || !pps.pps_deblocking_filter_disabled_flag ||
    pps.deblocking_filter_override_enabled_flag;
  // TwoVersionsOfCurrDecPicFlag: a picture that refers to itself is also kept as it was before the filters.
  const unfiltered = pps.scc.pps_curr_pic_ref_enabled_flag && filters ? 1 : 0;
  return (sps.ordering.max_dec_pic_buffering_minus1[nal.TemporalId] ?? sps.maxDecPicBufferingMinus1) - unfiltered;
}

export const sliceQp: Rule<Segment> = rule({
  id: "hevc/slice-qp-range",
  ...HEADER,
  summary: "A slice's QP is in the range of the luma bit depth.",
  hint: SLICE_HINT,
  check({ h, sps, pps }, report): void {
    const start = 26 + pps.init_qp_minus26;
    expectRange(report, "slice_qp_delta", h.slice_qp_delta, -6 * sps.bit_depth_luma_minus8 - start, 51 - start);
  },
});

/** Whether a slice codes any field that `SLICE_OPTION_RULES` look at. Most code none. */
export function hasSliceOptions({ h, sps, pps }: Segment): boolean {
  return (sps.separate_colour_plane_flag | pps.pps_slice_chroma_qp_offsets_present_flag |
    pps.scc.pps_slice_act_qp_offsets_present_flag | h.deblocking_filter_override_flag) !== 0;
}

export const SLICE_OPTION_RULES: readonly Rule<Segment>[] = [
  inRange(HEADER, "colour_plane_id", ({ h }) => h.colour_plane_id, 0, 2, SLICE_HINT),
  rule({
    id: "hevc/slice-qp-offset-range",
    ...HEADER,
    summary: "Each chroma and colour transform QP offset of a slice is in the range -12 to 12. " +
      "So is its sum with the offset of the PPS.",
    hint: SLICE_HINT,
    check({ h, pps }, report): void {
      expectQpOffset(report, "slice_cb_qp_offset", h.slice_cb_qp_offset, pps.pps_cb_qp_offset);
      expectQpOffset(report, "slice_cr_qp_offset", h.slice_cr_qp_offset, pps.pps_cr_qp_offset);
      expectQpOffset(report, "slice_act_y_qp_offset", h.slice_act_y_qp_offset, pps.scc.pps_act_y_qp_offset_plus5 - 5);
      expectQpOffset(
        report,
        "slice_act_cb_qp_offset",
        h.slice_act_cb_qp_offset,
        pps.scc.pps_act_cb_qp_offset_plus5 - 5,
      );
      expectQpOffset(
        report,
        "slice_act_cr_qp_offset",
        h.slice_act_cr_qp_offset,
        pps.scc.pps_act_cr_qp_offset_plus3 - 3,
      );
    },
  }),
  rule({
    id: "hevc/slice-deblocking-range",
    ...HEADER,
    summary: "slice_beta_offset_div2 and slice_tc_offset_div2 are in the range -6 to 6.",
    hint: SLICE_HINT,
    check({ h }, report): void {
      if (!h.deblocking_filter_override_flag || h.slice_deblocking_filter_disabled_flag) return;
      expectRange(report, "slice_beta_offset_div2", h.slice_beta_offset_div2, -6, 6);
      expectRange(report, "slice_tc_offset_div2", h.slice_tc_offset_div2, -6, 6);
    },
  }),
];

/**
 * This list and the two that follow may look only at the NAL unit header, the parameter sets, slice_type and what
 * `slicePrediction` reads. They don't run again where all that repeats.
 */
export const SLICE_RULES: readonly Rule<Segment>[] = [
  inRange(HEADER, "slice_type", ({ h }) => h.slice_type, 0, 2, SLICE_HINT),
  rule({
    id: "hevc/one-buffer-is-intra",
    ...shall("7.4.3.3.3, 7.4.7.1"),
    summary: "If the DPB of a sub-layer holds only one picture, no slice of it needs a second " +
      "buffer, as a P or B slice normally does.",
    hint:
      "The SPS declares a DPB for intra pictures alone, and decoders that allocate by it fail. Encode again, with a larger DPB.",
    check(segment, report): void {
      const { h, nal, pps } = segment;
      const needed = h.slice_type < SliceType.I && !pps.scc.pps_curr_pic_ref_enabled_flag ? 1 : 0;
      if (needed + pps.scc.pps_curr_pic_ref_enabled_flag === 0 || referenceRoom(segment) >= needed) return;
      const expected = `at least 1 for ${needed ? "a P or B slice" : "a filtered picture that refers to itself"}`;
      report({ field: fieldName("sps_max_dec_pic_buffering_minus1", nal.TemporalId), actual: 0, expected });
    },
  }),
  rule({
    id: "hevc/irap-is-intra",
    ...shall("7.4.7.1, 8.3.2"),
    summary: "An IRAP picture refers to no other picture.",
    hint:
      "The picture is marked as a key frame but needs earlier pictures, so playback can't start there. Its header is damaged, or the encoder is at fault. Encode the stream again.",
    check({ h, nal, pps: { scc } }, report): void {
      if (!isIrap(nal.nal_unit_type)) return;
      const others = h.NumPicTotalCurr - scc.pps_curr_pic_ref_enabled_flag;
      if (h.slice_type < SliceType.I && !scc.pps_curr_pic_ref_enabled_flag) {
        expectEqual(report, "slice_type", h.slice_type, SliceType.I, "in an IRAP picture");
      } else expectEqual(report, "NumPicTotalCurr", others, 0, "in an IRAP picture");
    },
  }),
];

/** For a slice with long-term references. */
export const LONG_TERM_RULES: readonly Rule<Segment>[] = [
  rule({
    id: "hevc/long-term-count",
    ...HEADER,
    summary: "num_long_term_sps is at most num_long_term_ref_pics_sps, and all reference " +
      "pictures of the slice fit the DPB.",
    hint: "The encoder keeps more reference pictures than its SPS declares, or the header is damaged.",
    fix: raiseBuffering,
    check(segment, report): void {
      const { h, sps } = segment;
      expectAtMost(
        report,
        "num_long_term_sps",
        h.num_long_term_sps,
        sps.num_long_term_ref_pics_sps,
        "num_long_term_ref_pics_sps",
      );
      const room = referenceRoom(segment) - (h.st_ref_pic_set?.DeltaPoc.length ?? 0) - h.num_long_term_sps;
      if (h.num_long_term_pics <= room) return;
      const needs = [KEPT_REFERENCES, sps.maxDecPicBufferingMinus1 + h.num_long_term_pics - room] as const;
      const withNeeds: typeof report = (violation) => report({ ...violation, needs });
      expectAtMost(withNeeds, "num_long_term_pics", h.num_long_term_pics, room, "the room left in the DPB");
    },
  }),
  rule({
    id: "hevc/long-term-cycle-range",
    ...HEADER,
    summary: "delta_poc_msb_cycle_lt keeps the order count within 32 bits.",
    hint: SLICE_HINT,
    check: ({ h, sps }, report) =>
      h.long_term.forEach((entry, i) =>
        expectRange(
          report,
          "delta_poc_msb_cycle_lt",
          entry.delta_poc_msb_cycle_lt,
          0,
          2 ** 32 / sps.MaxPicOrderCntLsb,
          i,
        )
      ),
  }),
];

/** For P and B slices. */
export const INTER_SLICE_RULES: readonly Rule<Segment>[] = [
  inRange(HEADER, "five_minus_max_num_merge_cand", ({ h }) => h.five_minus_max_num_merge_cand, 0, 4, SLICE_HINT),
  rule({
    id: "hevc/active-references-range",
    ...HEADER,
    summary: "A reference picture list has at most 15 entries.",
    hint: SLICE_HINT,
    check({ h }, report): void {
      if (!h.num_ref_idx_active_override_flag) return;
      expectRange(report, "num_ref_idx_l0_active_minus1", h.num_ref_idx_l0_active_minus1, 0, 14);
      expectRange(report, "num_ref_idx_l1_active_minus1", h.num_ref_idx_l1_active_minus1, 0, 14);
    },
  }),
  rule({
    id: "hevc/inter-slice-has-reference",
    ...shall("8.3.2"),
    summary: "A P or B slice has a picture to refer to.",
    hint: SLICE_HINT,
    check({ h, nal }, report): void {
      if (h.NumPicTotalCurr > 0 || isIrap(nal.nal_unit_type)) return;
      report({
        field: "slice_type",
        actual: h.slice_type,
        expected: "2 (I) when the reference picture set has no picture in use",
      });
    },
  }),
  rule({
    id: "hevc/list-entry-range",
    ...shall("7.4.7.2"),
    summary: "Each entry of a modified reference picture list is one of the pictures in use.",
    hint: SLICE_HINT,
    check({ h: { list_entry_l0, list_entry_l1, NumPicTotalCurr } }, report): void {
      for (let i = 0; i < list_entry_l0.length; i++) {
        expectRange(report, "list_entry_l0", list_entry_l0[i], 0, NumPicTotalCurr - 1, i);
      }
      for (let i = 0; i < list_entry_l1.length; i++) {
        expectRange(report, "list_entry_l1", list_entry_l1[i], 0, NumPicTotalCurr - 1, i);
      }
    },
  }),
  rule({
    id: "hevc/collocated-is-current",
    ...HEADER,
    summary: "A picture is not its own collocated picture.",
    hint: SLICE_HINT,
    check({ h, pps, collocated }, report): void {
      if (!pps.scc.pps_curr_pic_ref_enabled_flag || collocated !== h.NumPicTotalCurr - 1) return;
      report({
        field: "collocated_ref_idx",
        actual: h.collocated_ref_idx,
        expected: "the index of another picture than the current one",
      });
    },
  }),
  rule({
    id: "hevc/collocated-ref-idx-range",
    ...HEADER,
    summary: "collocated_ref_idx is an entry of its reference picture list.",
    hint: SLICE_HINT,
    check({ h }, report): void {
      const last = h.collocated_from_l0_flag ? h.num_ref_idx_l0_active_minus1 : h.num_ref_idx_l1_active_minus1;
      expectRange(report, "collocated_ref_idx", h.collocated_ref_idx, 0, last);
    },
  }),
];
