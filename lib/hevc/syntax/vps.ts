import { boundedCount, type Coder } from "../../bits/coder.ts";
import { HrdParameters, hrdParameters } from "./hrd.ts";
import { OrderingInfo, orderingInfo } from "./ordering_info.ts";
import { ProfileTierLevel, profileTierLevel } from "./profile_tier_level.ts";
import { ExtensionData, extensionData } from "./rbsp.ts";

/** Above the legal 1024, so that a value just past it reaches its rule. */
const MAX_READABLE_LAYER_SETS = 2048;

export class Vps {
  vps_video_parameter_set_id = 0;
  vps_base_layer_internal_flag = 1;
  vps_base_layer_available_flag = 1;
  vps_max_layers_minus1 = 0;
  vps_max_sub_layers_minus1 = 0;
  vps_temporal_id_nesting_flag = 0;
  vps_reserved_0xffff_16bits = 0xffff;
  profile_tier_level: ProfileTierLevel = new ProfileTierLevel();
  ordering: OrderingInfo = new OrderingInfo("vps_");
  vps_max_layer_id = 0;
  vps_num_layer_sets_minus1 = 0;
  /** Layer set 0 is the base layer alone. */
  layer_id_included_flag: number[][] = [[1]];
  vps_timing_info_present_flag = 0;
  vps_num_units_in_tick = 0;
  vps_time_scale = 0;
  vps_poc_proportional_to_timing_flag = 0;
  vps_num_ticks_poc_diff_one_minus1 = 0;
  vps_num_hrd_parameters = 0;
  hrd_layer_set_idx: number[] = [];
  cprms_present_flag: number[] = [];
  hrd_parameters: HrdParameters[] = [];
  vps_extension_flag = 0;
  extension: ExtensionData = new ExtensionData();
}

/** 7.3.2.1. The extension describes the layers above the base, and is kept as data. */
export function videoParameterSet(io: Coder, vps: Vps): void {
  vps.vps_video_parameter_set_id = io.u("vps_video_parameter_set_id", 4, vps.vps_video_parameter_set_id);
  vps.vps_base_layer_internal_flag = io.flag("vps_base_layer_internal_flag", vps.vps_base_layer_internal_flag);
  vps.vps_base_layer_available_flag = io.flag("vps_base_layer_available_flag", vps.vps_base_layer_available_flag);
  vps.vps_max_layers_minus1 = io.u("vps_max_layers_minus1", 6, vps.vps_max_layers_minus1);
  vps.vps_max_sub_layers_minus1 = io.u("vps_max_sub_layers_minus1", 3, vps.vps_max_sub_layers_minus1);
  vps.vps_temporal_id_nesting_flag = io.flag("vps_temporal_id_nesting_flag", vps.vps_temporal_id_nesting_flag);
  vps.vps_reserved_0xffff_16bits = io.u("vps_reserved_0xffff_16bits", 16, vps.vps_reserved_0xffff_16bits);
  profileTierLevel(io, vps.profile_tier_level, vps.vps_max_sub_layers_minus1);
  orderingInfo(io, vps.ordering, vps.vps_max_sub_layers_minus1);
  vps.vps_max_layer_id = io.u("vps_max_layer_id", 6, vps.vps_max_layer_id);
  vps.vps_num_layer_sets_minus1 = io.ue("vps_num_layer_sets_minus1", vps.vps_num_layer_sets_minus1);
  boundedCount(io, "vps_num_layer_sets_minus1", vps.vps_num_layer_sets_minus1, MAX_READABLE_LAYER_SETS);
  for (let i = 1; i <= vps.vps_num_layer_sets_minus1; i++) {
    const included = vps.layer_id_included_flag[i] ??= [];
    for (let j = 0; j <= vps.vps_max_layer_id; j++) {
      included[j] = io.flag("layer_id_included_flag", included[j] ?? 0, i, j);
    }
  }
  vps.vps_timing_info_present_flag = io.flag("vps_timing_info_present_flag", vps.vps_timing_info_present_flag);
  if (vps.vps_timing_info_present_flag) timingInformation(io, vps);
  vps.vps_extension_flag = io.flag("vps_extension_flag", vps.vps_extension_flag);
  if (vps.vps_extension_flag) extensionData(io, vps.extension);
}

function timingInformation(io: Coder, vps: Vps): void {
  vps.vps_num_units_in_tick = io.u("vps_num_units_in_tick", 32, vps.vps_num_units_in_tick);
  vps.vps_time_scale = io.u("vps_time_scale", 32, vps.vps_time_scale);
  vps.vps_poc_proportional_to_timing_flag = io.flag(
    "vps_poc_proportional_to_timing_flag",
    vps.vps_poc_proportional_to_timing_flag,
  );
  if (vps.vps_poc_proportional_to_timing_flag) {
    vps.vps_num_ticks_poc_diff_one_minus1 = io.ue(
      "vps_num_ticks_poc_diff_one_minus1",
      vps.vps_num_ticks_poc_diff_one_minus1,
    );
  }
  vps.vps_num_hrd_parameters = io.ue("vps_num_hrd_parameters", vps.vps_num_hrd_parameters);
  boundedCount(io, "vps_num_hrd_parameters", vps.vps_num_hrd_parameters, MAX_READABLE_LAYER_SETS);
  for (let i = 0; i < vps.vps_num_hrd_parameters; i++) {
    vps.hrd_layer_set_idx[i] = io.ue("hrd_layer_set_idx", vps.hrd_layer_set_idx[i], i);
    const common = vps.cprms_present_flag[i] = i === 0
      ? 1
      : io.flag("cprms_present_flag", vps.cprms_present_flag[i], i);
    const inherited = common ? {} : { ...vps.hrd_parameters[i - 1], sub_layers: [] };
    vps.hrd_parameters[i] ??= Object.assign(new HrdParameters(), inherited);
    hrdParameters(io, vps.hrd_parameters[i], common, vps.vps_max_sub_layers_minus1);
  }
}
