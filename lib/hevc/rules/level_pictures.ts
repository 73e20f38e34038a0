// The limits of a level that pictures and their timing decide.
import { DeferredViolation, type Report, type Rule, rule } from "../../rule/rule.ts";
import { MAX_PICTURE_RATE } from "../format.ts";
import { type Level, levelName, type Limits, maxBitRate, maxCpbSize } from "../levels.ts";
import { grouped, shall, should } from "./define.ts";
import { atLevel, expectWithin, LEVEL_HINT } from "./level_sets.ts";

/** Tiles may change this often a second at the level's most. */
const TILE_RATE = 120;
/** Absorbs the rounding of a rate that is exactly on a limit. */
const ROUNDING = 1 + 1e-9;

/** What one picture asks of a decoder. */
export interface PictureDemand {
  limits: Limits;
  first: boolean;
  /** Seconds since the picture before; infinite where that is unknown. */
  interval: number;
  /** The interval comes from the bitstream, not from the container or the user. */
  intervalIsCoded: boolean;
  samples: number;
  bytes: number;
  sliceSegments: number;
  tiles: number;
  /** NumPicTotalCurr. */
  references: number;
}

function checkSampleRate({ limits, interval, samples }: PictureDemand, report: Report): void {
  const max = Math.min(MAX_PICTURE_RATE, limits.level.MaxLumaSr / samples);
  if (1 / interval > max * ROUNDING) report(tooManyPictures(1 / interval, max, limits));
}

function tooManyPictures(rate: number, max: number, limits: Limits): DeferredViolation {
  return new DeferredViolation("PicturesPerSecond", () => {
    const [actual, most] = [rate, max].map((value) => Number(value.toFixed(3)));
    const message = `The stream has ${actual} pictures a second; of this size, ${most} are the most ${
      atLevel(limits)
    }.`;
    return { actual, expected: `at most ${most}`, message };
  });
}

export const LEVEL_PICTURE_RULES: readonly Rule<PictureDemand>[] = [
  rule({
    id: "hevc/level-slice-count",
    ...shall("A.4.1"),
    summary: "A picture has no more slice segments than the level allows.",
    hint: LEVEL_HINT,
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
    id: "hevc/level-sample-rate",
    ...shall("A.4.2"),
    summary: "At the rate that the stream states, its pictures are within the level's luma sample rate.",
    hint: `${LEVEL_HINT} If a picture lasts several ticks of the VUI's clock, give the real rate with --frame-rate.`,
    check(demand, report): void {
      if (demand.intervalIsCoded) checkSampleRate(demand, report);
    },
  }),
  rule({
    id: "hevc/level-sample-rate-assumed",
    ...should("A.4.2"),
    summary:
      "At a rate from the container, --frame-rate or a layered VPS, the pictures are within the level's luma sample rate.",
    hint: LEVEL_HINT,
    check(demand, report): void {
      if (!demand.intervalIsCoded) checkSampleRate(demand, report);
    },
  }),
  rule({
    id: "hevc/level-compression-ratio",
    ...should("A.4.2"),
    summary: "No access unit is larger than the level's minimum compression ratio allows.",
    hint: "Limit the picture size with the encoder's VBV settings, or declare a higher level.",
    check({ limits, first, interval, samples, bytes }, report): void {
      const { level, profile, HbrFactor } = limits;
      const decoded = first ? Math.max(samples, level.MaxLumaSr / MAX_PICTURE_RATE) : level.MaxLumaSr * interval;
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
    ...should("A.4.2"),
    summary: "Slice segments and tiles come no faster than the level allows.",
    hint: LEVEL_HINT,
    check({ limits, interval, sliceSegments, tiles }, report): void {
      const { MaxSliceSegmentsPerPicture: segments, MaxLumaSr, MaxLumaPs, MaxTileCols, MaxTileRows } = limits.level;
      const time = interval * ROUNDING;
      if (sliceSegments <= segments) {
        expectWithin(
          report,
          limits,
          "SliceSegmentsPerPicture",
          sliceSegments,
          Math.max(1, segments * MaxLumaSr / MaxLumaPs * time),
        );
      }
      expectWithin(report, limits, "TilesPerPicture", tiles, Math.max(1, MaxTileCols * MaxTileRows * TILE_RATE * time));
    },
  }),
];

export const levelBitRate: Rule<{ limits: Limits; missing: number }> = rule({
  id: "hevc/level-bit-rate",
  ...should("A.4.2"),
  summary: "A stream without HRD parameters plays from a buffer of the level's MaxCPB, filled at its MaxBR.",
  hint: "A decoder of this level may stall. Encode with VBV limits, or declare the lowest level that fits.",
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
  ...should("A.4.1"),
  summary: "A stream that fits level 5.2 doesn't declare level 6 or above.",
  hint: "Most hardware decoders refuse such a level unseen. FFmpeg's hevc_metadata filter can rewrite it.",
  check({ declared, lowest }, report): void {
    if (declared < 180 || lowest.idc >= 180) return;
    report({
      field: "general_level_idc",
      actual: declared,
      message: `The stream declares level ${levelName(declared)}, but fits level ${lowest.name}.`,
    });
  },
});
