import { expectEqual, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { Pps } from "../syntax/pps.ts";
import { encoderHint, inRange, shall, tolerated } from "./define.ts";

const PPS = shall("7.4.3.3.1");
const RANGE = shall("7.4.3.3.2");
const SCC = shall("7.4.3.3.3");

export const PPS_RULES: readonly Rule<Pps>[] = [
  inRange(PPS, "pps_pic_parameter_set_id", (pps) => pps.pps_pic_parameter_set_id, 0, 63),
  inRange(PPS, "pps_seq_parameter_set_id", (pps) => pps.pps_seq_parameter_set_id, 0, 15),
  inRange(PPS, "num_ref_idx_l0_default_active_minus1", (pps) => pps.num_ref_idx_l0_default_active_minus1, 0, 14),
  inRange(PPS, "num_ref_idx_l1_default_active_minus1", (pps) => pps.num_ref_idx_l1_default_active_minus1, 0, 14),
  inRange(PPS, "pps_cb_qp_offset", (pps) => pps.pps_cb_qp_offset, -12, 12),
  inRange(PPS, "pps_cr_qp_offset", (pps) => pps.pps_cr_qp_offset, -12, 12),
  inRange(PPS, "pps_beta_offset_div2", (pps) => pps.pps_beta_offset_div2, -6, 6),
  inRange(PPS, "pps_tc_offset_div2", (pps) => pps.pps_tc_offset_div2, -6, 6),
  rule({
    id: "hevc/tiles-more-than-one",
    ...PPS,
    summary: "A PPS that enables tiles has more than one.",
    hint: encoderHint("turned tiles on and made only one", "Encode again with tiles off."),
    check(pps, report): void {
      if (pps.num_tile_columns_minus1 + pps.num_tile_rows_minus1 > 0) return;
      expectEqual(report, "tiles_enabled_flag", pps.tiles_enabled_flag, 0, "when there is one column and one row");
    },
  }),
  rule({
    id: "hevc/pps-reserved-extension",
    ...tolerated("7.4.3.3.1"),
    summary: "pps_extension_4bits is 0.",
    hint: "These extensions are reserved. Decoders ignore their data.",
    check: (pps, report) => expectEqual(report, "pps_extension_4bits", pps.pps_extension_4bits, 0),
  }),
  inRange(RANGE, "chroma_qp_offset_list_len_minus1", ({ range }) => range.chroma_qp_offset_list_len_minus1, 0, 5),
  rule({
    id: "hevc/chroma-qp-offset-list-range",
    ...RANGE,
    summary: "Each entry of the chroma QP offset lists is in the range -12 to 12.",
    hint: encoderHint("was given too large a chroma QP offset", "Encode again with offsets from -12 to 12."),
    check({ range }, report): void {
      range.cb_qp_offset_list.forEach((offset, i) => expectRange(report, "cb_qp_offset_list", offset, -12, 12, i));
      range.cr_qp_offset_list.forEach((offset, i) => expectRange(report, "cr_qp_offset_list", offset, -12, 12, i));
    },
  }),
  inRange(SCC, "pps_act_y_qp_offset_plus5", ({ scc }) => scc.pps_act_y_qp_offset_plus5, -7, 17),
  inRange(SCC, "pps_act_cb_qp_offset_plus5", ({ scc }) => scc.pps_act_cb_qp_offset_plus5, -7, 17),
  inRange(SCC, "pps_act_cr_qp_offset_plus3", ({ scc }) => scc.pps_act_cr_qp_offset_plus3, -9, 15),
];
