// The limits of a level that pictures and their timing decide.
import { fitLevel, lowerLevel } from "../../media/level_fixes.ts";
import { DeferredViolation, type Rule, rule } from "../../rule/rule.ts";
import { MAX_PICTURE_RATE } from "../format.ts";
import { type Level, levelName, type Limits, maxBitRate, maxCpbSize } from "../levels.ts";
import { grouped, practice, shall, tolerated } from "./define.ts";
import { ROUNDING } from "./level_rates.ts";
import { atLevel, expectWithin, LEVEL_HINT } from "./level_sets.ts";

/** Tiles may change this often a second at the level's most. */
const TILE_RATE = 120;

/** What one picture asks of a decoder. */
export interface PictureDemand {
  limits: Limits;
  first: boolean;
  /** Seconds since the picture before; infinite where that is unknown. */
  interval: number;
  /** Seconds by which low-delay mode puts off its removal; undefined without the times of an HRD. */
  late: number | undefined;
  samples: number;
  bytes: number;
  sliceSegments: number;
  tiles: number;
  /** NumPicTotalCurr. */
  references: number;
}

export const LEVEL_PICTURE_RULES: readonly Rule<PictureDemand>[] = [
  rule({
    id: "hevc/level-slice-count",
    ...shall("A.4.2"),
    summary: "A picture has no more slice segments than the level allows.",
    hint: LEVEL_HINT,
    fix: fitLevel,
    check: ({ limits, sliceSegments }, report) =>
      expectWithin(report, limits, "SliceSegmentsPerPicture", sliceSegments, limits.level.MaxSliceSegmentsPerPicture),
  }),
  rule({
    id: "hevc/level-reference-count",
    ...shall("A.4.1"),
    summary: "A picture refers to at most 8 pictures.",
    hint: "No level allows more. Encode with fewer reference frames.",
    check: ({ limits, references }, report) => expectWithin(report, limits, "NumPicTotalCurr", references, 8),
  }),
  rule({
    id: "hevc/level-compression-ratio",
    ...tolerated("A.4.2"),
    summary: "No access unit is larger than the level's minimum compression ratio allows.",
    hint: "Limit the picture size with the encoder's VBV settings, or declare a higher level.",
    fix: fitLevel,
    check({ limits, first, interval, late = 0, samples, bytes }, report): void {
      const { level, profile, HbrFactor } = limits;
      if (profile.onePicture) return;
      const { MaxLumaSr } = level;
      const decoded = first ? Math.max(samples, MaxLumaSr / MAX_PICTURE_RATE) + MaxLumaSr * late : MaxLumaSr * interval;
      const minCr = level.MinCrBase * profile.MinCrScaleFactor / HbrFactor;
      expectWithin(
        report,
        limits,
        "NumBytesInNalUnit",
        bytes,
        ROUNDING * profile.FormatCapabilityFactor * decoded / minCr,
      );
    },
  }),
  rule({
    id: "hevc/level-slice-and-tile-rate",
    ...tolerated("A.4.2"),
    summary: "Slice segments and tiles come no faster than the level allows.",
    hint: LEVEL_HINT,
    fix: fitLevel,
    check({ limits, first, interval, late, samples, sliceSegments, tiles }, report): void {
      if ((sliceSegments <= 1 && tiles === 1) || limits.profile.onePicture) return;
      const { MaxSliceSegmentsPerPicture: segments, MaxLumaSr, MaxLumaPs, MaxTileCols, MaxTileRows } = limits.level;
      // The first picture has a share by its size, and more if it is late.
      const [share, time] = first && late !== undefined ? [samples / MaxLumaPs, late] : [0, interval];
      const allowed = (most: number, rate: number): number => Math.max(1, most * (share + rate * time) * ROUNDING);
      if (sliceSegments <= segments) {
        expectWithin(
          report,
          limits,
          "SliceSegmentsPerPicture",
          sliceSegments,
          allowed(segments, MaxLumaSr / MaxLumaPs),
        );
      }
      expectWithin(report, limits, "TilesPerPicture", tiles, allowed(MaxTileCols * MaxTileRows, TILE_RATE));
    },
  }),
];

export const levelBitRate: Rule<{ limits: Limits; missing: number }> = rule({
  id: "hevc/level-bit-rate",
  ...tolerated("A.4.2, C.4"),
  summary: "A stream without HRD parameters fits the level's bit rate: a buffer of size " +
    "MaxCPB that fills at MaxBR never underflows.",
  hint: "A decoder of this level may stall. Encode with VBV limits, or declare the lowest level that fits.",
  fix: fitLevel,
  check({ limits, missing }, report): void {
    if (missing <= 0) return;
    report(
      new DeferredViolation("MaxBR", () => {
        const buffer = `${grouped(maxCpbSize(limits, false))} bits, filled at ${
          grouped(maxBitRate(limits, false))
        } bit/s`;
        const bits = grouped(Math.ceil(missing));
        return {
          message: `The buffer ${atLevel(limits)} (${buffer}) underflows: ${bits} bits of the picture are missing.`,
        };
      }),
    );
  },
});

export const levelNotExcessive: Rule<{ declared: number; lowest: Level }> = rule({
  id: "hevc/level-excessive",
  ...practice("A.4.1"),
  summary: "A stream that fits level 5.2 doesn't declare level 6 or above.",
  hint: "Most hardware decoders refuse such a level, even if they could decode the stream.",
  fix: lowerLevel,
  check({ declared, lowest }, report): void {
    if (declared < 180 || lowest.idc >= 180) return;
    report({
      field: "general_level_idc",
      actual: declared,
      message: `The stream declares level ${levelName(declared)}, but fits level ${lowest.name}.`,
    });
  },
});
