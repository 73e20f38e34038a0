// Rules for every slice segment, dependent or not, and for how the segments of a picture fit together.
import { expectEqual, expectRange } from "../../rule/expect.ts";
import { type Report, type Rule, rule } from "../../rule/rule.ts";
import type { AccessUnit } from "../access_unit.ts";
import type { ActiveSets } from "../active_sets.ts";
import type { NalHeader } from "../syntax/nal.ts";
import type { Pps } from "../syntax/pps.ts";
import type { ShortTermRefPicSet } from "../syntax/ref_pic_set.ts";
import type { SliceHeader } from "../syntax/slice_header.ts";
import type { Sps } from "../syntax/sps.ts";
import { inRange, shall, SLICE_HINT, tolerated } from "./define.ts";

const HEADER = shall("7.4.7.1");

/** A slice segment header with all that it depends on. `au` holds only the segments before it. */
export interface Segment {
  h: SliceHeader;
  nal: NalHeader;
  sps: Sps;
  pps: Pps;
  sets: ActiveSets;
  au: AccessUnit;
  /** No less than the bytes of slice data. */
  dataSize: number;
  /** Its first block, in tile scan. */
  address: number;
  /** Its collocated picture, as `AccessUnit.collocated` counts; -1 for none. */
  collocated: number;
}

export const headerIsAligned: Rule<Segment> = rule({
  id: "hevc/slice-header-alignment",
  ...shall("7.4.3.12"),
  summary: "A slice segment header ends with a 1 bit, and zeros up to the next byte.",
  hint: SLICE_HINT,
  check({ h }, report): void {
    expectEqual(report, "alignment_bit_equal_to_one", h.alignment_bit_equal_to_one, 1);
    expectEqual(report, "alignment_bit_equal_to_zero", h.alignment_bit_equal_to_zero, 0);
  },
});

/** For a segment with entry points. */
export const ENTRY_POINT_RULES: readonly Rule<Segment>[] = [
  rule({
    id: "hevc/entry-point-count",
    ...HEADER,
    summary: "A slice segment has fewer entry points than the picture has tiles or wavefront rows.",
    hint: SLICE_HINT,
    check({ h, sps, pps }, report): void {
      const rows = pps.entropy_coding_sync_enabled_flag ? sps.PicHeightInCtbsY : pps.num_tile_rows_minus1 + 1;
      expectRange(
        report,
        "num_entry_point_offsets",
        h.num_entry_point_offsets,
        0,
        rows * (pps.num_tile_columns_minus1 + 1) - 1,
      );
    },
  }),
  inRange(HEADER, "offset_len_minus1", ({ h }) => h.offset_len_minus1, 0, 31, SLICE_HINT),
];

/** For a segment with an address or an extension. */
export const SEGMENT_OPTION_RULES: readonly Rule<Segment>[] = [
  inRange(
    HEADER,
    "slice_segment_header_extension_length",
    ({ h }) => h.slice_segment_header_extension_length,
    0,
    256,
    SLICE_HINT,
  ),
  rule({
    id: "hevc/slice-address-range",
    ...HEADER,
    summary: "A slice segment starts inside the picture.",
    hint: SLICE_HINT,
    check({ h, sps }, report): void {
      if (h.slice_segment_address > 0) {
        expectRange(report, "slice_segment_address", h.slice_segment_address, 0, sps.PicSizeInCtbsY - 1);
      }
    },
  }),
];

export const SEGMENT_RULES: readonly Rule<Segment>[] = [
  rule({
    id: "hevc/slice-data-size",
    ...HEADER,
    summary: "A slice segment has data, and each of its entry points lies inside that data.",
    hint: "The slice is cut short. The file may end too soon, or have lost a piece here.",
    check({ h, dataSize }, report): void {
      let lastEntry = 0;
      for (let i = 0; i < h.num_entry_point_offsets; i++) lastEntry += h.entry_point_offset_minus1[i] + 1;
      if (lastEntry < dataSize) return;
      if (lastEntry === 0) {
        return report({ field: "slice_segment_data", message: "The slice segment ends with its header." });
      }
      const message = `The last entry point is at byte ${lastEntry} of the slice data, which has only ${dataSize}.`;
      report({ field: "entry_point_offset_minus1", message });
    },
  }),
  headerIsAligned,
];

/** These look only at the NAL unit header and the parameter sets. */
export const SEGMENT_SUB_LAYER_RULES: readonly Rule<Segment>[] = [
  rule({
    id: "hevc/temporal-id-within-sets",
    ...tolerated("7.4.3.2.1"),
    summary: "A slice is in a sub-layer that its SPS declares.",
    hint:
      "Some cameras declare one sub-layer and use several. Most players show all pictures, but a strict decoder drops the undeclared ones and plays at a lower rate.",
    check: ({ nal, sps }, report) =>
      expectRange(report, "nuh_temporal_id_plus1", nal.TemporalId + 1, 1, sps.sps_max_sub_layers_minus1 + 1),
  }),
  rule({
    id: "hevc/pps-sub-layer",
    ...HEADER,
    summary: "A slice uses no PPS from a higher sub-layer than its own.",
    hint:
      "A player that drops the higher sub-layer loses the PPS, and can't decode the picture. Put the PPS in sub-layer 0.",
    check({ nal, sets: { ppsTemporalId } }, report): void {
      if (nal.TemporalId >= ppsTemporalId) return;
      report({
        field: "nuh_temporal_id_plus1",
        actual: nal.TemporalId + 1,
        expected: `at least ${ppsTemporalId + 1}, as in its PPS`,
      });
    },
  }),
];

const AS_IN_FIRST = "as in the picture's first slice";

/** For the segments after the first that could be read, which is `au.header`. */
export const LATER_SEGMENT_RULES: readonly Rule<Segment>[] = [
  rule({
    id: "hevc/slice-addresses-increase",
    ...shall("7.4.2.4.5"),
    summary: "The slice segments of a picture come in the order of their blocks.",
    hint: "Slices are repeated or swapped, or the next picture has lost its first one.",
    check({ h, sps, au, address }, report): void {
      if (h.dependent_slice_segment_flag && sps.separate_colour_plane_flag) return;
      if (address > au.lastAddressIn(h.colour_plane_id)) return;
      report({
        field: "slice_segment_address",
        actual: h.slice_segment_address,
        expected: "after that of the slice segment before",
      });
    },
  }),
  rule({
    id: "hevc/slices-agree",
    ...shall("7.4.7.1, 7.4.8"),
    summary: "The slices of a picture agree on its output, its order count and its reference picture set.",
    hint: "If a picture has lost its first slice segment, the others look like part of the picture before.",
    check({ h, au }, report): void {
      const first = au.header!;
      expectEqual(
        report,
        "no_output_of_prior_pics_flag",
        h.no_output_of_prior_pics_flag,
        first.no_output_of_prior_pics_flag,
        AS_IN_FIRST,
      );
      if (h.dependent_slice_segment_flag) return;
      expectSameFields(report, h, first);
      if (h.long_term.length > 0) expectSameLongTerm(report, h, first);
      if (h.st_ref_pic_set && first.st_ref_pic_set && !sameSet(h.st_ref_pic_set, first.st_ref_pic_set)) {
        report({
          field: "st_ref_pic_set",
          message: "The short-term reference picture set differs from that of the picture's first slice.",
        });
      }
    },
  }),
  rule({
    id: "hevc/picture-has-one-pps",
    ...shall("7.4.2.4.2, 7.4.7.1"),
    summary: "All slice segments of a picture use the same PPS and SPS, unchanged.",
    hint: "FFmpeg and some hardware decoders refuse such a picture. Encode again with one slice in each picture.",
    check({ h, sps, pps, au }, report): void {
      if (pps === au.sets!.pps && sps === au.sets!.sps) return;
      const [actual, first] = [h.slice_pic_parameter_set_id, au.header!.slice_pic_parameter_set_id];
      const changed = pps === au.sets!.pps ? "The SPS" : `PPS ${actual}`;
      const message = actual === first ? `${changed} changes between two slice segments of a picture.` : undefined;
      report({ field: "slice_pic_parameter_set_id", actual, expected: `${first} ${AS_IN_FIRST}`, message });
    },
  }),
  rule({
    id: "hevc/collocated-picture-same",
    ...HEADER,
    summary: "All slices of a picture have the same collocated picture.",
    hint: "The encoder chose the picture separately for each slice, and decoders may then show damage. " +
      "Encode again with one slice, or without temporal motion vector prediction.",
    check({ h, au, collocated }, report): void {
      if (collocated < 0 || au.collocated < 0 || collocated === au.collocated) return;
      report({
        field: "collocated_ref_idx",
        actual: h.collocated_ref_idx,
        expected: "the index of the picture that the earlier slices name",
      });
    },
  }),
];

function expectSameFields(report: Report, h: SliceHeader, first: SliceHeader): void {
  const expect = (name: string, own: number, firsts: number): void =>
    expectEqual(report, name, own, firsts, AS_IN_FIRST);
  expect("pic_output_flag", h.pic_output_flag, first.pic_output_flag);
  expect("slice_pic_order_cnt_lsb", h.slice_pic_order_cnt_lsb, first.slice_pic_order_cnt_lsb);
  expect("short_term_ref_pic_set_sps_flag", h.short_term_ref_pic_set_sps_flag, first.short_term_ref_pic_set_sps_flag);
  expect("short_term_ref_pic_set_idx", h.short_term_ref_pic_set_idx, first.short_term_ref_pic_set_idx);
  expect("num_long_term_sps", h.num_long_term_sps, first.num_long_term_sps);
  expect("num_long_term_pics", h.num_long_term_pics, first.num_long_term_pics);
  expect("slice_temporal_mvp_enabled_flag", h.slice_temporal_mvp_enabled_flag, first.slice_temporal_mvp_enabled_flag);
}

function sameSet(a: ShortTermRefPicSet, b: ShortTermRefPicSet): boolean {
  if (a.DeltaPoc.length !== b.DeltaPoc.length) return false;
  for (let i = 0; i < a.DeltaPoc.length; i++) {
    if (a.DeltaPoc[i] !== b.DeltaPoc[i] || a.UsedByCurrPic[i] !== b.UsedByCurrPic[i]) return false;
  }
  return true;
}

function expectSameLongTerm(report: Report, h: SliceHeader, first: SliceHeader): void {
  for (let i = 0; i < Math.min(h.long_term.length, first.long_term.length); i++) {
    for (const name of LONG_TERM) {
      expectEqual(report, name, h.long_term[i][name], first.long_term[i][name], AS_IN_FIRST, i);
    }
  }
}

const LONG_TERM = [
  "lt_idx_sps",
  "poc_lsb_lt",
  "used_by_curr_pic_lt_flag",
  "delta_poc_msb_present_flag",
  "delta_poc_msb_cycle_lt",
] as const;
