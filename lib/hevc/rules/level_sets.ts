// The limits of a level that the parameter sets decide.
import { fieldName } from "../../bits/coder.ts";
import { type Report, type Rule, rule } from "../../rule/rule.ts";
import type { ActiveSets } from "../active_sets.ts";
import { type Limits, maxBitRate, maxCpbSize, maxDpbSize } from "../levels.ts";
import { bitRateOf, cpbSizeOf, type CpbSpecification, type HrdParameters } from "../syntax/hrd.ts";
import type { OrderingInfo } from "../syntax/ordering_info.ts";
import { shall } from "./define.ts";

const LEVEL = shall("A.4.1");
export const LEVEL_HINT = "Declare the lowest level that fits, which the report names, or encode for this one.";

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
}

export const levelDpbSize: Rule<DpbClaim> = rule({
  id: "hevc/level-dpb-size",
  ...LEVEL,
  summary: "The DPB is no larger than MaxDpbSize for the level and the picture size.",
  hint: "Encode with fewer reference frames, or declare a higher level.",
  check({ limits, sps: { ordering, PicSizeInSamplesY } }, report): void {
    const sizes = ordering.max_dec_pic_buffering_minus1;
    const field = fieldName("sps_max_dec_pic_buffering_minus1", sizes.length - 1);
    expectWithin(report, limits, field, sizes.at(-1)!, maxDpbSize(limits, PicSizeInSamplesY) - 1);
  },
});

export const levelHrdLimits: Rule<{ limits: Limits; hrd: HrdParameters | undefined }> = rule({
  id: "hevc/level-hrd-limits",
  ...shall("A.4.2"),
  summary: "At least one CPB specification of each kind is within the level's MaxBR and MaxCPB.",
  hint: LEVEL_HINT,
  check({ limits, hrd }, report): void {
    const check = (hrd: HrdParameters, cpbs: CpbSpecification[], nal: boolean): void => {
      const [rate, size] = [maxBitRate(limits, nal), maxCpbSize(limits, nal)];
      const slowEnough = cpbs.filter((cpb) => bitRateOf(hrd, cpb, false) <= rate);
      if (cpbs.length === 0 || slowEnough.some((cpb) => cpbSizeOf(hrd, cpb, false) <= size)) return;
      // Sizes fall as rates rise, so these two are the nearest misses.
      const last = slowEnough.at(-1);
      if (last) {
        expectWithin(report, limits, fieldName("CpbSize", cpbs.indexOf(last)), cpbSizeOf(hrd, last, false), size);
      } else expectWithin(report, limits, "BitRate[0]", bitRateOf(hrd, cpbs[0], false), rate);
    };
    const highest = hrd?.sub_layers.at(-1);
    if (!hrd || !highest) return;
    check(hrd, highest.nal, true);
    check(hrd, highest.vcl, false);
  },
});

export const LEVEL_SET_RULES: readonly Rule<ActiveSets & { limits: Limits }>[] = [
  levelDpbSize,
  levelHrdLimits,
  rule({
    id: "hevc/level-picture-size",
    ...LEVEL,
    summary: "The picture's area, width and height are within those of the level.",
    hint: LEVEL_HINT,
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
