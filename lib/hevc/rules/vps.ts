import { fieldName } from "../../bits/coder.ts";
import { expectEqual, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { Vps } from "../syntax/vps.ts";
import { inRange, MAX_UE, shall, tolerated } from "./define.ts";

const VPS = shall("7.4.3.1");
const VPS_HINT =
  "The VPS is damaged, or the encoder wrote it wrongly. Some players refuse the stream, though the pictures may be intact. Take the file from its source again, or encode it again.";

/** The indices of the first two items with the same content. */
function firstRepeat(items: readonly object[]): [number, number] | undefined {
  const seen = new Map<string, number>();
  for (const [i, item] of items.entries()) {
    const content = JSON.stringify(item);
    if (seen.has(content)) return [seen.get(content)!, i];
    seen.set(content, i);
  }
}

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
    summary: "If vps_base_layer_internal_flag is 0, the VPS has more than one layer, and " +
      "declares no DPB for the base layer.",
    hint:
      "The VPS says that the base layer is coded elsewhere, as in a stream of several layers. Decoders ignore these values.",
    check(vps, report): void {
      if (vps.vps_base_layer_internal_flag) return;
      const because = "when vps_base_layer_internal_flag is 0";
      if (vps.vps_max_layers_minus1 === 0) {
        report({ field: "vps_max_layers_minus1", actual: 0, expected: `above 0 ${because}` });
      }
      const { ordering, vps_max_sub_layers_minus1: i } = vps;
      expectEqual(
        report,
        "vps_sub_layer_ordering_info_present_flag",
        ordering.sub_layer_ordering_info_present_flag,
        0,
        because,
      );
      for (
        const name of ["max_dec_pic_buffering_minus1", "max_num_reorder_pics", "max_latency_increase_plus1"] as const
      ) {
        expectEqual(report, `vps_${name}`, ordering[name][i], 0, because, i);
      }
    },
  }),
  rule({
    id: "hevc/vps-layer-sets",
    ...tolerated("7.4.3.1"),
    summary: "Each layer set has at least one layer and no more than the VPS declares, and no two sets are the same.",
    hint:
      "The encoder wrote the list wrongly, or a tool removed layers. Decoders of the base layer don't use the list.",
    check(vps, report): void {
      const field = "layer_id_included_flag";
      const sets = vps.layer_id_included_flag.map((flags) => flags.flatMap((flag, id) => flag ? [id] : []));
      const most = vps.vps_max_layers_minus1 + 1;
      const wrong = sets.findIndex(({ length }) => length === 0 || length > most);
      if (wrong >= 0) {
        return report({
          field,
          message: `Layer set ${wrong} has ${sets[wrong].length} layers; it must have 1 to ${most}.`,
        });
      }
      const same = firstRepeat(sets);
      if (same) {
        report({ field, message: `Layer sets ${same[0]} and ${same[1]} have the same layers; they must differ.` });
      }
    },
  }),
  rule({
    id: "hevc/vps-timing-range",
    ...VPS,
    summary: "vps_num_units_in_tick and vps_time_scale are above 0, and " +
      "vps_num_ticks_poc_diff_one_minus1 is at most 2^32 - 2.",
    hint: "The encoder was probably given no frame rate. Encode again with one, or with no timing information.",
    check(vps, report): void {
      if (!vps.vps_timing_info_present_flag) return;
      expectRange(report, "vps_num_units_in_tick", vps.vps_num_units_in_tick, 1, Infinity);
      expectRange(report, "vps_time_scale", vps.vps_time_scale, 1, Infinity);
      expectRange(report, "vps_num_ticks_poc_diff_one_minus1", vps.vps_num_ticks_poc_diff_one_minus1, 0, MAX_UE);
    },
  }),
  rule({
    id: "hevc/vps-hrd-repeated",
    ...tolerated("7.4.3.1"),
    summary: "No two hrd_parameters structures of a VPS have the same content.",
    hint: "The encoder wrote one buffer description for several layer sets. Playback is not harmed.",
    check(vps, report): void {
      const same = firstRepeat(vps.hrd_parameters);
      if (same) {
        report({
          field: "hrd_parameters",
          message: `hrd_parameters ${same[0]} and ${same[1]} have the same content; they must differ.`,
        });
      }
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
