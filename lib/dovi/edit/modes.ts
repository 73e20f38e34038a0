import { InputError } from "../../rule/input_error.ts";
import { bt2020Signal, hlgMapping, identityMapping } from "../defaults.ts";
import { onceForEach } from "../once.ts";
import { enhancementLayerType, rpuProfile } from "../profile.ts";
import type { RpuSignal } from "../syntax/dm.ts";
import { profile8Header, type RpuHeader } from "../syntax/header.ts";
import { NLQ_LINEAR_DEADZONE, NO_RESIDUAL, type RpuMapping } from "../syntax/mapping.ts";
import type { Rpu } from "../syntax/rpu.ts";

/**
 * A conversion. 0: none. 1: profile 7 or 8 to a minimal enhancement layer. 2 and 3: profile 5, 7 or 8 to 8.1, without
 * the mapping of profile 5 or of a full enhancement layer. 4: any profile to 8.4. 5: profile 7 or 8 to 8.1, with its
 * mapping.
 */
export type RpuMode = 0 | 1 | 2 | 3 | 4 | 5;

/** Gives the changed RPU, and leaves its argument alone. */
export type RpuEdit = (rpu: Rpu) => Rpu;

/** The edit for a mode. It throws an InputError for an RPU of a profile that the mode can't convert. */
export function modeEdit(mode: RpuMode): RpuEdit {
  if (mode === 0) return (rpu) => rpu;
  if (mode === 4) return toProfile84();
  const layered = mode === 1 ? toMinimalLayer() : toProfile81(singleLayerHeader, false);
  const full = mode === 2 || mode === 3 ? toProfile81(singleLayerHeader, true) : layered;
  const ipt = mode === 2 || mode === 3 ? toProfile81(fromIptHeader, true) : undefined;
  return (rpu) => {
    const profile = rpuProfile(rpu.header);
    if (profile === 7 || profile === 8) return (enhancementLayerType(rpu) === "FEL" ? full : layered)(rpu);
    if (profile === 5 && ipt) return ipt(rpu);
    const found = profile === 0 ? "of no known profile" : `profile ${profile}`;
    throw new InputError(`Mode ${mode} converts profiles ${ipt ? "5, " : ""}7 and 8; the RPU is ${found}.`);
  };
}

/** The edit that replaces the curves with ones that change nothing. */
export function mappingRemoval(): RpuEdit {
  const { curves } = identityMapping();
  const mapping = onceForEach((old: RpuMapping) => ({ ...old, curves }));
  return (rpu) => ({ ...rpu, mapping: mapping(rpu.mapping) });
}

function toMinimalLayer(): RpuEdit {
  const nlq = {
    nlq_method_idc: NLQ_LINEAR_DEADZONE,
    nlq_pred_pivot_value: [0, 1023],
    components: [{ ...NO_RESIDUAL }, { ...NO_RESIDUAL }, { ...NO_RESIDUAL }],
  };
  const header = onceForEach((h: RpuHeader) => ({
    ...h,
    el_spatial_resampling_filter_flag: 1,
    disable_residual_flag: 0,
  }));
  const mapping = onceForEach((old: RpuMapping) => ({ ...old, nlq }));
  return (rpu) => ({ ...rpu, header: header(rpu.header)!, mapping: mapping(rpu.mapping) });
}

function toProfile81(changeHeader: (header: RpuHeader) => RpuHeader, flatten: boolean): RpuEdit {
  const identity = identityMapping();
  const mapping = onceForEach((old: RpuMapping): RpuMapping => {
    if (flatten && old.vdr_rpu_id + old.mapping_color_space + old.mapping_chroma_format_idc === 0) return identity;
    const curves = flatten ? identity.curves : old.curves;
    return { ...old, num_x_partitions_minus1: 0, num_y_partitions_minus1: 0, curves, nlq: undefined };
  });
  return toBt2020(changeHeader, mapping);
}

function toProfile84(): RpuEdit {
  const mapping = hlgMapping();
  return toBt2020(
    // These two say how the display management data is coded, and that stays as it is.
    ({ reserved_zero_3bits, vdr_dm_metadata_present_flag }) => ({
      ...profile8Header(),
      reserved_zero_3bits: reserved_zero_3bits === 1 ? 1 : 0,
      vdr_dm_metadata_present_flag,
    }),
    () => mapping,
  );
}

function toBt2020(
  changeHeader: (header: RpuHeader) => RpuHeader,
  mapping: (old: RpuMapping | undefined) => RpuMapping | undefined,
): RpuEdit {
  const { ycc_to_rgb_coef, ycc_to_rgb_offset, rgb_to_lms_coef, signal_color_space } = bt2020Signal();
  const signal = onceForEach((old: RpuSignal) => ({
    ...old,
    ycc_to_rgb_coef,
    ycc_to_rgb_offset,
    rgb_to_lms_coef,
    signal_color_space,
  }));
  const header = onceForEach(changeHeader);
  return (rpu) => ({
    ...rpu,
    header: header(rpu.header)!,
    mapping: mapping(rpu.mapping),
    dm: rpu.dm && { ...rpu.dm, signal: signal(rpu.dm.signal) },
  });
}

function singleLayerHeader(header: RpuHeader): RpuHeader {
  return { ...header, el_spatial_resampling_filter_flag: 0, disable_residual_flag: 1 };
}

function fromIptHeader(header: RpuHeader): RpuHeader {
  return { ...singleLayerHeader(header), vdr_rpu_profile: 1, bl_video_full_range_flag: 0 };
}
