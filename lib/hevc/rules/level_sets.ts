// The limits of a level that the parameter sets decide.
import { fieldName } from "../../bits/coder.ts";
import { fitLevel } from "../../media/level_fixes.ts";
import { type Report, type Rule, rule } from "../../rule/rule.ts";
import type { ActiveSets } from "../active_sets.ts";
import { raiseSubLayerLevels } from "../fixes/sub_layer_levels.ts";
import { findLevel, type Limits, maxBitRate, maxCpbSize, maxDpbSize } from "../levels.ts";
import { bitRateOf, cpbSizeOf, type HrdParameters } from "../syntax/hrd.ts";
import type { OrderingInfo } from "../syntax/ordering_info.ts";
import { shall, tolerated } from "./define.ts";

const LEVEL = shall("A.4.1");
export const LEVEL_HINT = "A decoder of the declared level may fail. Encode for this level, or declare a higher one.";

export function atLevel({ level }: Limits): string {
  return `at level ${level.name}${level.idc >= 120 ? `, ${level.tier} tier` : ""}`;
}

/** Reports a value above a limit of the level. */
export function expectWithin(report: Report, limits: Limits, field: string, actual: number, max: number): void {
  if (actual > max) report({ field, actual, expected: `at most ${Math.floor(max)} ${atLevel(limits)}` });
}

/** What `levelDpbSize` needs, which a struct can have without an SPS. */
export interface DpbClaim {
  limits: Limits;
  sps: { ordering: OrderingInfo; PicSizeInSamplesY: number };
  /** Default: the highest. */
  subLayer?: number;
}

export const levelDpbSize: Rule<DpbClaim> = rule({
  id: "hevc/level-dpb-size",
  ...shall("A.4.2"),
  summary: "The DPB is no larger than MaxDpbSize for the level and the picture size.",
  hint: "Encode with fewer reference frames, or declare a higher level.",
  fix: fitLevel,
  check({ limits, sps: { ordering, PicSizeInSamplesY }, subLayer }, report): void {
    const sizes = ordering.max_dec_pic_buffering_minus1;
    const i = subLayer ?? sizes.length - 1;
    expectWithin(
      report,
      limits,
      fieldName("sps_max_dec_pic_buffering_minus1", i),
      sizes[i],
      maxDpbSize(limits, PicSizeInSamplesY) - 1,
    );
  },
});

interface HrdClaim {
  limits: Limits;
  hrd: HrdParameters | undefined;
  subLayer: number;
}

export const levelHrdLimits: Rule<HrdClaim> = rule({
  id: "hevc/level-hrd-limits",
  ...shall("A.4.1, A.4.2"),
  summary: "At least one CPB specification is within the level's MaxBR, and at least one is within its MaxCPB. " +
    "The NAL HRD and the VCL HRD are checked separately.",
  hint: LEVEL_HINT,
  fix: fitLevel,
  check({ limits, hrd, subLayer }, report): void {
    if (!hrd) return;
    for (const nal of [true, false]) {
      const cpbs = hrd.sub_layers[subLayer][nal ? "nal" : "vcl"];
      const expectOne = (name: string, values: number[], max: number): void => {
        const least = Math.min(...values);
        if (values.length > 0) expectWithin(report, limits, fieldName(name, values.indexOf(least)), least, max);
      };
      for (const byUnit of hrd.sub_pic_hrd_params_present_flag ? [false, true] : [false]) {
        // A.4.2 is for the video profiles only.
        const rate = limits.profile.onePicture ? Infinity : maxBitRate(limits, nal);
        expectOne("BitRate", cpbs.map((cpb) => bitRateOf(hrd, cpb, byUnit)), rate);
        expectOne("CpbSize", cpbs.map((cpb) => cpbSizeOf(hrd, cpb, byUnit)), maxCpbSize(limits, nal));
      }
    }
  },
});

export const LEVEL_SET_RULES: readonly Rule<Pick<ActiveSets, "sps" | "pps"> & { limits: Limits }>[] = [
  levelDpbSize,
  rule({
    id: "hevc/level-picture-size",
    ...LEVEL,
    summary: "The picture's area, width and height are within those of the level.",
    hint: LEVEL_HINT,
    fix: fitLevel,
    check({ limits, sps }, report): void {
      const { MaxLumaPs } = limits.level;
      expectWithin(report, limits, "PicSizeInSamplesY", sps.PicSizeInSamplesY, MaxLumaPs);
      expectWithin(
        report,
        limits,
        "pic_width_in_luma_samples",
        sps.pic_width_in_luma_samples,
        Math.sqrt(8 * MaxLumaPs),
      );
      expectWithin(
        report,
        limits,
        "pic_height_in_luma_samples",
        sps.pic_height_in_luma_samples,
        Math.sqrt(8 * MaxLumaPs),
      );
    },
  }),
  rule({
    id: "hevc/level-ctb-size",
    ...LEVEL,
    summary: "From level 5 on, coding tree blocks are at least 32 samples wide.",
    hint: "Encode with a CTU size of 32 or 64.",
    check({ limits, sps: { CtbSizeY } }, report): void {
      if (limits.level.idc >= 150 && CtbSizeY < 32) {
        report({ field: "CtbSizeY", actual: CtbSizeY, expected: `32 or 64 ${atLevel(limits)}` });
      }
    },
  }),
  rule({
    id: "hevc/level-tile-count",
    ...LEVEL,
    summary: "There are no more tile columns and rows than the level allows.",
    hint: LEVEL_HINT,
    fix: fitLevel,
    check({ limits, pps }, report): void {
      expectWithin(
        report,
        limits,
        "num_tile_columns_minus1",
        pps.num_tile_columns_minus1,
        limits.level.MaxTileCols - 1,
      );
      expectWithin(report, limits, "num_tile_rows_minus1", pps.num_tile_rows_minus1, limits.level.MaxTileRows - 1);
    },
  }),
];

/** `limits` are those of the whole stream. */
export const subLayerLevelHolds: Rule<HrdClaim & Pick<ActiveSets, "sps" | "pps">> = rule({
  id: "hevc/sub-layer-level",
  ...tolerated("7.4.4, A.4"),
  summary: "The parameter sets meet the level that the SPS declares for a sub-layer.",
  hint: "A decoder that plays only the lower sub-layers may fail. Give them a higher level in the encoder.",
  check({ sps, pps, hrd, subLayer, limits: general }, report): void {
    const sub = sps.profile_tier_level.sub_layers[subLayer];
    if (!sub?.sub_layer_level_present_flag) return;
    const level = findLevel(sub.sub_layer_level_idc, sub.profile.tier_flag ? "High" : "Main");
    if (!level || level === general.level) return;
    const limits = { ...general, level };
    const blame: Report = ({ field, actual, expected }) =>
      report({
        field: fieldName("sub_layer_level_idc", subLayer),
        message: `For sub-layer ${subLayer}, ${field} is ${actual}; it must be ${expected}.`,
      });
    levelHrdLimits.check({ limits, hrd, subLayer }, blame);
    levelDpbSize.check({ limits, sps, subLayer }, blame);
    for (const { check } of LEVEL_SET_RULES) if (check !== levelDpbSize.check) check({ limits, sps, pps }, blame);
  },
  fix: raiseSubLayerLevels,
});
