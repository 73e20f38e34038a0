import { fieldName } from "../../bits/coder.ts";
import { expectEqual, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { Vps } from "../syntax/vps.ts";
import { inRange, MAX_UE, shall, tolerated } from "./define.ts";

const VPS = shall("7.4.3.1");
const VPS_HINT =
  "The VPS is damaged, or the encoder wrote it wrongly. Some players refuse the stream, though the pictures may be intact. Take the file from its source again, or encode it again.";

export const VPS_RULES: readonly Rule<Vps>[] = [
  inRange(VPS, "vps_max_layers_minus1", (vps) => vps.vps_max_layers_minus1, 0, 62, VPS_HINT),
  inRange(VPS, "vps_max_layer_id", (vps) => vps.vps_max_layer_id, 0, 62, VPS_HINT),
  inRange(VPS, "vps_num_layer_sets_minus1", (vps) => vps.vps_num_layer_sets_minus1, 0, 1023, VPS_HINT),
  rule({
    id: "hevc/vps-reserved-bits",
    ...VPS,
    summary: "vps_reserved_0xffff_16bits is 0xFFFF.",
    hint: VPS_HINT,
    check: (vps, report) => expectEqual(report, "vps_reserved_0xffff_16bits", vps.vps_reserved_0xffff_16bits, 0xffff),
  }),
  rule({
    id: "hevc/vps-temporal-nesting",
    ...VPS,
    summary: "A VPS with one sub-layer has vps_temporal_id_nesting_flag 1.",
    hint: VPS_HINT,
    check(vps, report): void {
      if (vps.vps_max_sub_layers_minus1 > 0) return;
      expectEqual(
        report,
        "vps_temporal_id_nesting_flag",
        vps.vps_temporal_id_nesting_flag,
        1,
        "when there is one sub-layer",
      );
    },
  }),
  rule({
    id: "hevc/vps-external-base-layer",
    ...tolerated("7.4.3.1"),
    summary: "A VPS whose base layer comes from outside has more layers, and declares no DPB for that one.",
    hint:
      "The VPS says that the base layer is coded elsewhere, as in a stream of several layers. Decoders ignore these values.",
    check(vps, report): void {
      if (vps.vps_base_layer_internal_flag) return;
      const because = "when vps_base_layer_internal_flag is 0";
      if (vps.vps_max_layers_minus1 === 0) {
        report({ field: "vps_max_layers_minus1", actual: 0, expected: `above 0 ${because}` });
      }
      const { sub_layer_ordering_info_present_flag, max_dec_pic_buffering_minus1 } = vps.ordering;
      expectEqual(report, "vps_sub_layer_ordering_info_present_flag", sub_layer_ordering_info_present_flag, 0, because);
      expectEqual(
        report,
        "vps_max_dec_pic_buffering_minus1",
        max_dec_pic_buffering_minus1.at(-1)!,
        0,
        because,
        vps.vps_max_sub_layers_minus1,
      );
    },
  }),
  rule({
    id: "hevc/vps-timing-range",
    ...VPS,
    summary: "The VPS's tick and time scale are above 0, and its ticks per POC step fit 32 bits.",
    hint: "The encoder was probably given no frame rate. Encode again with one, or with no timing information.",
    check(vps, report): void {
      if (!vps.vps_timing_info_present_flag) return;
      expectRange(report, "vps_num_units_in_tick", vps.vps_num_units_in_tick, 1, Infinity);
      expectRange(report, "vps_time_scale", vps.vps_time_scale, 1, Infinity);
      expectRange(report, "vps_num_ticks_poc_diff_one_minus1", vps.vps_num_ticks_poc_diff_one_minus1, 0, MAX_UE);
    },
  }),
  rule({
    id: "hevc/vps-hrd-layer-sets",
    ...VPS,
    summary: "Each hrd_parameters structure of a VPS is for a layer set that exists, and no two are for the same.",
    hint: VPS_HINT,
    check(vps, report): void {
      const last = vps.vps_num_layer_sets_minus1;
      expectRange(report, "vps_num_hrd_parameters", vps.vps_num_hrd_parameters, 0, last + 1);
      vps.hrd_layer_set_idx.forEach((actual, i, all) => {
        expectRange(report, "hrd_layer_set_idx", actual, 1 - vps.vps_base_layer_internal_flag, last, i);
        const same = all.indexOf(actual);
        if (same < i) {
          report({
            field: fieldName("hrd_layer_set_idx", i),
            actual,
            expected: `other than hrd_layer_set_idx[${same}]`,
          });
        }
      });
    },
  }),
];
