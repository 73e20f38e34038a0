import { HrdParameters, SubLayerHrd } from "../../../lib/hevc/syntax/hrd.ts";
import type { Vps } from "../../../lib/hevc/syntax/vps.ts";
import type { SuiteRecipe } from "../recipe.ts";
import { patched, profile, type StreamSpec, type Values } from "./build.ts";
import { edge, extendedProfile, level, ordering, pair, range, size, UNCONSTRAINED } from "./parts.ts";

const TIMING: Values<Vps> = { vps_timing_info_present_flag: 1, vps_num_units_in_tick: 1, vps_time_scale: 25 };

function hrdFor(indices: number[]): StreamSpec {
  const hrd_parameters = indices.map(() => new HrdParameters());
  const hrds = {
    vps_num_hrd_parameters: indices.length,
    hrd_layer_set_idx: indices,
    cprms_present_flag: [1, 0],
    hrd_parameters,
  };
  return { vps: { ...TIMING, ...layerSets([1, 1, 0]), ...hrds } };
}

const layerSets = (...sets: number[][]): Values<Vps> => ({
  vps_max_layers_minus1: 1,
  vps_max_layer_id: 2,
  vps_num_layer_sets_minus1: sets.length,
  layer_id_included_flag: [[1], ...sets],
});

/** Two HRDs for two layer sets. Only the second one's fixed_pic_rate_general_flag can tell them apart. */
function twoHrds(fixed_pic_rate_general_flag: number): StreamSpec {
  const spec = hrdFor([0, 1]);
  const { hrd_parameters } = spec.vps as Values<Vps>;
  hrd_parameters![1].sub_layers[0] = patched(new SubLayerHrd(), { fixed_pic_rate_general_flag });
  return spec;
}

const general = (values: object): StreamSpec => ({ sps: { profile_tier_level: { general: values } } });

export const suite: SuiteRecipe = {
  description: "The VPS, profile_tier_level, and the ordering information of the sub-layers.",
  vectors: [
    range("vps_max_layers_minus1", 0, 62, (vps_max_layers_minus1) => ({ vps: { vps_max_layers_minus1 } })),
    range("vps_max_layer_id", 0, 62, (vps_max_layer_id) => ({ vps: { vps_max_layer_id } })),
    range(
      "vps_num_layer_sets_minus1",
      0,
      1023,
      (vps_num_layer_sets_minus1) => ({ vps: { vps_num_layer_sets_minus1 } }),
    ),
    edge(
      "vps-reserved-bits",
      "vps_reserved_0xffff_16bits",
      [0xffff, 0xfffe],
      (vps_reserved_0xffff_16bits) => ({ vps: { vps_reserved_0xffff_16bits } }),
    ),
    edge(
      "vps-temporal-nesting",
      "vps_temporal_id_nesting_flag",
      [1, 0],
      (vps_temporal_id_nesting_flag) => ({ vps: { vps_temporal_id_nesting_flag } }),
    ),
    edge("vps-external-base-layer", "vps_max_layers_minus1", [1, 0], (vps_max_layers_minus1) => ({
      sps: [ordering([0]), { ordering: { sub_layer_ordering_info_present_flag: 0 } }],
      vps: { vps_base_layer_internal_flag: 0, vps_max_layers_minus1 },
    })),
    edge("vps-timing-range", "vps_time_scale", [1, 0], (vps_time_scale) => ({ vps: { ...TIMING, vps_time_scale } })),
    edge("vps-hrd-layer-sets", "hrd_layer_set_idx[1]", [1, 2], (index) => hrdFor([0, index])),
    edge("vps-hrd-layer-sets", "hrd_layer_set_idx[1]", [1, 0], (index) => hrdFor([0, index]), { variant: "repeated" }),
    pair("vps-hrd-repeated", ["two HRDs that differ in a flag", twoHrds(1)], [
      "two HRDs that are the same",
      twoHrds(0),
    ]),
    pair("vps-layer-sets", ["a set of both layers", { vps: layerSets([1, 1, 0]) }], ["a set of three layers, of two", {
      vps: layerSets([1, 1, 1]),
    }]),
    pair("vps-layer-sets", ["a set of layer 1", { vps: layerSets([0, 1, 0]) }], ["a set of no layer", {
      vps: layerSets([0, 0, 0]),
    }], { variant: "empty" }),
    pair("vps-layer-sets", ["a set of layer 2", { vps: layerSets([0, 0, 1]) }], ["a second set of the base layer", {
      vps: layerSets([1, 0, 0]),
    }], { variant: "repeated" }),

    edge("profile-space", "general_profile_space", [0, 1], (profile_space) => general({ profile_space })),
    edge("profile-known", "general_profile_idc", [2, 12], (idc) => ({ sps: profile(idc) })),
    pair("profile-known", ["the flags of Main 4:2:2 10", { sps: extendedProfile(4, 10, 2) }], [
      "flags for 4:2:2 at 8 bits",
      { sps: extendedProfile(4, 8, 2) },
    ], { variant: "flags" }),
    edge(
      "profile-compatibility-flag",
      "general_profile_compatibility_flag[2]",
      [1, 0],
      (flag) => ({ sps: (sps) => void (sps.profile_tier_level.general.profile_compatibility_flag[2] = flag) }),
    ),
    edge(
      "profile-reserved-bits",
      "general_reserved_zero_7bits",
      [0, 1],
      (reserved_zero_7bits) => general({ reserved_zero_7bits }),
    ),
    edge("level-defined", "general_level_idc", [63, 64], (idc) => ({ sps: level(idc) })),
    pair(
      "high-tier-level",
      ["High tier at level 4", { sps: [level(120), { profile_tier_level: { general: { tier_flag: 1 } } }] }],
      ["High tier at level 3.1", { sps: [level(93), { profile_tier_level: { general: { tier_flag: 1 } } }] }],
      { field: "general_tier_flag" },
    ),

    edge(
      "sub-layer-count",
      "sps_max_sub_layers_minus1",
      [6, 7],
      (highest) => ({ sps: ordering(new Array(highest + 1).fill(1)) }),
    ),
    edge(
      "dpb-size-range",
      "sps_max_dec_pic_buffering_minus1[0]",
      [15, 16],
      (value) => ({ sps: [...UNCONSTRAINED, ordering([value])] }),
    ),
    edge("reorder-within-dpb", "sps_max_num_reorder_pics[0]", [4, 5], (value) => ({ sps: ordering([4], [value]) })),
    edge(
      "latency-range",
      "sps_max_latency_increase_plus1[0]",
      [2 ** 32 - 2, 2 ** 32 - 1],
      (value) => ({ sps: ordering([4], [0], [value]) }),
    ),
    edge(
      "ordering-never-falls",
      "sps_max_dec_pic_buffering_minus1[1]",
      [3, 2],
      (value) => ({ sps: ordering([3, value]) }),
    ),
    edge(
      "ordering-never-falls",
      "sps_max_num_reorder_pics[1]",
      [2, 1],
      (value) => ({ sps: ordering([3, 3], [2, value]) }),
      { variant: "reorder" },
    ),

    edge(
      "sub-layers-within-vps",
      "sps_max_sub_layers_minus1",
      [1, 2],
      (highest) => ({ sps: ordering(new Array(highest + 1).fill(1)), vps: { vps_max_sub_layers_minus1: 1 } }),
    ),
    edge(
      "ordering-within-vps",
      "sps_max_dec_pic_buffering_minus1[0]",
      [3, 4],
      (value) => ({ sps: ordering([value]), vps: { ordering: { max_dec_pic_buffering_minus1: [3] } } }),
    ),
    edge(
      "latency-within-vps",
      "sps_max_latency_increase_plus1[0]",
      [3, 4],
      (value) => ({ sps: ordering([4], [0], [value]), vps: { ordering: { max_latency_increase_plus1: [3] } } }),
    ),
    edge(
      "timing-matches-vps",
      "vui_time_scale",
      [25, 26],
      (vui_time_scale) => ({ vps: TIMING, sps: { vui: { vui_time_scale } } }),
    ),
    // 352x288 is more than three quarters of level 2's largest picture, so MaxDpbSize is 6.
    edge(
      "vps-dpb-size",
      "vps_max_dec_pic_buffering_minus1[0]",
      [5, 6],
      (value) => ({ sps: size(352, 288), vps: { ordering: { max_dec_pic_buffering_minus1: [value] } } }),
    ),
  ],
};
