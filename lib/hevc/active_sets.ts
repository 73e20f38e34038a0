import type { HrdParameters } from "./syntax/hrd.ts";
import type { Pps } from "./syntax/pps.ts";
import type { Sps } from "./syntax/sps.ts";
import type { Vps } from "./syntax/vps.ts";
import type { TileGrid } from "./tiles.ts";

/** The parameter sets that a slice refers to. The object stays the same for as long as they do. */
export interface ActiveSets {
  /** Undefined if it is missing. Slices can be read without it. */
  vps: Vps | undefined;
  sps: Sps;
  pps: Pps;
  tiles: TileGrid;
  /** The HRD parameters of the base layer, from the VUI or else from the VPS. */
  hrd: HrdParameters | undefined;
  /** The clock, from the VUI or else from the VPS: a tick lasts `units / scale` seconds. */
  clock: { units: number; scale: number } | undefined;
  /** Offsets in the file. */
  spsOffset: number;
  ppsOffset: number;
  ppsTemporalId: number;
}

export function hrdOf(sps: Sps, vps: Vps | undefined): HrdParameters | undefined {
  if (sps.vui.vui_hrd_parameters_present_flag) return sps.vui.hrd_parameters;
  const hrd = vps?.hrd_parameters[vps.hrd_layer_set_idx.indexOf(0)];
  return hrd && hrd.sub_layers.length > sps.sps_max_sub_layers_minus1 ? hrd : undefined;
}

export function clockOf({ vui }: Sps, vps: Vps | undefined): ActiveSets["clock"] {
  const units = vui.vui_timing_info_present_flag ? vui.vui_num_units_in_tick : vps?.vps_num_units_in_tick;
  const scale = vui.vui_timing_info_present_flag ? vui.vui_time_scale : vps?.vps_time_scale;
  return units && scale ? { units, scale } : undefined;
}
