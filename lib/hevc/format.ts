import { perSecond, type Ratio, type VideoFormat } from "../media/video_format.ts";
import type { ActiveSets } from "./active_sets.ts";
import type { ProfileTierLevel } from "./syntax/profile_tier_level.ts";
import type { Sps } from "./syntax/sps.ts";
import { EXTENDED_SAR, type Vui } from "./syntax/vui.ts";
import { croppedSize } from "./syntax/sps.ts";

/** No level allows more pictures a second, so a faster clock is a time base and not a frame rate. */
export const MAX_PICTURE_RATE = 300;

/** Table E.1, from aspect_ratio_idc 1 on. */
const SAMPLE_ASPECTS = "1:1 12:11 10:11 16:11 40:33 24:11 20:11 32:11 80:33 18:11 15:11 64:33 160:99 4:3 3:2 2:1".split(
  " ",
);

/** No field rate in use is lower, so a slower clock counts frames. */
const LOWEST_FIELD_RATE = 47;
/** DeltaToDivisor of Table E.7, by pic_struct. */
const PIC_STRUCT_PERIODS: readonly number[] = [1, 1, 1, 2, 2, 3, 3, 2, 3];

/** For how many periods of the display a picture is shown. */
export function displayPeriods(picStruct: number = 0): number {
  return PIC_STRUCT_PERIODS[picStruct] ?? 1;
}

function hasFixedRate({ hrd }: ActiveSets, subLayer: number): boolean {
  return hrd?.sub_layers[subLayer].fixed_pic_rate_within_cvs_flag === 1;
}

function hasFieldClock({ clock }: ActiveSets): boolean {
  return clock !== undefined && clock.scale >= LOWEST_FIELD_RATE * clock.units;
}

/** The same for the stream's clock. Without a fixed rate, an encoder may write pic_struct beside a clock of frames. */
export function periodsPerPicture(sets: ActiveSets, picStruct: number | undefined, subLayer: number): number {
  return hasFixedRate(sets, subLayer) || hasFieldClock(sets) ? displayPeriods(picStruct) : 1;
}

/** The picture rate that the parameter sets state, if they do, for pictures with this pic_struct. */
export function codedFrameRate(
  sets: ActiveSets,
  picStruct: number = 0,
  subLayer: number = sets.sps.sps_max_sub_layers_minus1,
): Ratio | undefined {
  const { clock, hrd, sps: { vui } } = sets;
  if (!clock) return undefined;
  const periods = periodsPerPicture(sets, picStruct, subLayer);
  const ticks = hasFixedRate(sets, subLayer)
    ? periods * (hrd!.sub_layers[subLayer].elemental_duration_in_tc_minus1 + 1)
    : Math.max(periods, vui.vui_num_ticks_poc_diff_one_minus1 + 1);
  const rate = { num: clock.scale, den: clock.units * ticks };
  return perSecond(rate) <= MAX_PICTURE_RATE ? rate : undefined;
}

/** Nothing says how many ticks a picture lasts, and the clock is fast enough to count two for each, as in H.264. */
export function mayCountFields(sets: ActiveSets, picStruct: number, subLayer: number): boolean {
  const { vui } = sets.sps;
  const isStated = hasFixedRate(sets, subLayer) || vui.field_seq_flag === 1 || displayPeriods(picStruct) > 1;
  return !isStated && hasFieldClock(sets);
}

/** Whether the user's or the container's rate is the real one. A picture may last several ticks, and only it can tell. */
export function outerRateCounts({ sps }: ActiveSets, coded: Ratio | undefined, outer: Ratio | undefined): boolean {
  return !coded || (outer !== undefined && !sps.vui.field_seq_flag && perSecond(outer) < 0.99 * perSecond(coded));
}

/** `outerRate` is the user's or the container's rate. */
export function videoFormat(sets: ActiveSets, outerRate: Ratio | undefined): VideoFormat {
  const coded = codedFrameRate(sets);
  return spsFormat(sets.sps, outerRateCounts(sets, coded, outerRate) ? outerRate : coded);
}

export function spsFormat(sps: Sps, frameRate: Ratio | undefined): VideoFormat {
  const { vui } = sps;
  return {
    ...croppedSize(sps),
    bitDepth: sps.BitDepthY,
    chroma: (["4:0:0", "4:2:0", "4:2:2", "4:4:4"] as const)[Math.min(3, sps.chroma_format_idc)],
    colour: {
      primaries: vui.colour_primaries,
      transfer: vui.transfer_characteristics,
      matrix: vui.matrix_coeffs,
      fullRange: vui.video_full_range_flag === 1,
    },
    chromaLocation: vui.chroma_loc_info_present_flag ? vui.chroma_sample_loc_type_top_field : undefined,
    preferredTransfer: undefined,
    sampleAspect: sampleAspect(vui),
    frameRate,
  };
}

function sampleAspect(vui: Vui): Ratio | undefined {
  const listed = SAMPLE_ASPECTS[vui.aspect_ratio_idc - 1]?.split(":").map(Number) ?? [];
  const [num, den] = vui.aspect_ratio_idc === EXTENDED_SAR ? [vui.sar_width, vui.sar_height] : listed;
  return num && den ? { num, den } : undefined;
}

/** The codec string of ISO/IEC 14496-15 Annex E. */
export function codecString({ general: p, general_level_idc }: ProfileTierLevel): string {
  const compatibility = p.profile_compatibility_flag.reduce((bits, flag, j) => bits + flag * 2 ** j, 0);
  // deno-fmt-ignore
  const flags = [
    p.progressive_source_flag, p.interlaced_source_flag, p.non_packed_constraint_flag, p.frame_only_constraint_flag,
    p.max_12bit_constraint_flag, p.max_10bit_constraint_flag, p.max_8bit_constraint_flag, p.max_422chroma_constraint_flag,
    p.max_420chroma_constraint_flag, p.max_monochrome_constraint_flag, p.intra_constraint_flag,
    p.one_picture_only_constraint_flag, p.lower_bit_rate_constraint_flag, p.max_14bit_constraint_flag,
  ];
  const bits = flags.reduce((sum, flag, i) => sum + flag * 2 ** (47 - i), 0) + p.reserved_zero_7bits * 2 ** 37 +
    p.reserved_zero_bits * 2 + p.inbld_flag;
  const constraints = bits.toString(16).padStart(12, "0").replace(/(00)+$/, "").match(/../g) ?? [];
  const profile = `${["", "A", "B", "C"][p.profile_space]}${p.profile_idc}`;
  const parts = [profile, compatibility.toString(16), `${p.tier_flag ? "H" : "L"}${general_level_idc}`, ...constraints];
  return `hvc1.${parts.join(".").toUpperCase()}`;
}
