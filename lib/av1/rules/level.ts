// The limits of Annex A.3 that need no decoder model.
import { fitLevel, lowerLevel } from "../../media/level_fixes.ts";
import { detectedRule, type Report, type Rule, rule, type Violation } from "../../rule/rule.ts";
import { av1LevelName, type Level, MAXIMUM_PARAMETERS } from "../levels.ts";
import type { FrameDemand, RateDemand } from "../model/demand.ts";
import { MAX_TILE_AREA, MAX_TILE_WIDTH } from "../syntax/tile_info.ts";
import { practice, shall, should, tolerated } from "./clause.ts";

/** What a stream asks of a decoder, against the level of one operating point. */
export interface LevelClaim<T> {
  /** seq_level_idx with the operating point's index. */
  field: string;
  level: Level;
  demand: T;
}

export const LEVEL_HINT = "A decoder of the declared level may fail. Encode for this level, or declare a higher one.";
export const MIN_COMPRESSION_RATIO = 0.8;
const TILE_RATE_PER_TILE = 120;
const MAX_SERIAL_SAMPLE_RATE = 588_251_136;
const LEVEL_5_1 = 13;
/** Rates are quotients of times, so one that is exactly on its limit may be off in its last bits. */
const RATE_TOLERANCE = 1 + 1e-9;

function figure(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toFixed(value < 100 ? 4 : 1));
}

/** Reports that `what` is past a limit of the level. */
export function reportLimit(
  report: Report,
  { field, level }: Omit<LevelClaim<unknown>, "demand">,
  what: string,
  actual: number,
  limit: number,
): void {
  const expected = `${actual > limit ? "at most" : "at least"} ${figure(limit)}`;
  const message = `${what} is ${figure(actual)}; at level ${av1LevelName(level.seq_level_idx)} it must be ${expected}.`;
  // The figures are no values of the field, which is the level, so only the message has them.
  report({ field, message });
}

function atMost(report: Report, claim: LevelClaim<unknown>, what: string, actual: number, limit: number): void {
  if (actual > limit * RATE_TOLERANCE) reportLimit(report, claim, what, actual, limit);
}

function atLeast(report: Report, claim: LevelClaim<unknown>, what: string, actual: number, limit: number): void {
  if (actual * RATE_TOLERANCE < limit) reportLimit(report, claim, what, actual, limit);
}

const LIMIT = { ...shall("A.3"), hint: LEVEL_HINT };
const EVERY_LEVEL = { ...shall("A.3"), hint: "Every level has this limit. Only seq_level_idx 31 has no limits." };

export const LEVEL_FRAME_RULES: readonly Rule<LevelClaim<FrameDemand>>[] = [
  rule<LevelClaim<FrameDemand>>({
    id: "av1/level-picture-size",
    ...LIMIT,
    summary: "A frame is within the level's MaxPicSize, MaxHSize and MaxVSize.",
    fix: fitLevel,
    check(claim, report): void {
      const { demand, level } = claim;
      if (demand.samples > level.MaxPicSize) {
        reportLimit(report, claim, "The number of luma samples in a frame", demand.samples, level.MaxPicSize);
      } else if (demand.width > level.MaxHSize) {
        reportLimit(report, claim, "UpscaledWidth", demand.width, level.MaxHSize);
      } else atMost(report, claim, "FrameHeight", demand.height, level.MaxVSize);
    },
  }),
  rule<LevelClaim<FrameDemand>>({
    id: "av1/level-tile-count",
    ...tolerated("A.3"),
    summary: "A frame is within the level's MaxTiles and MaxTileCols.",
    hint: "libaom ignores the number of tiles when it picks the level. Declare a higher level, or use fewer tiles. " +
      "aomenc counts in powers of two: --tile-columns=1 --tile-rows=1 gives 2 × 2 tiles.",
    fix: fitLevel,
    check(claim, report): void {
      const { demand, level } = claim;
      if (demand.tiles > level.MaxTiles) reportLimit(report, claim, "NumTiles", demand.tiles, level.MaxTiles);
      else atMost(report, claim, "TileCols", demand.tileColumns, level.MaxTileCols);
    },
  }),
  rule<LevelClaim<FrameDemand>>({
    id: "av1/level-smallest-frame",
    ...tolerated("A.3"),
    summary: "A frame is at least 16 samples wide and high.",
    hint: "Software decoders accept such frames, but hardware may not. Pad the picture to 16×16.",
    check: (claim, report) => atLeast(report, claim, "The shorter side of a frame", claim.demand.shorterSide, 16),
  }),
  rule<LevelClaim<FrameDemand>>({
    id: "av1/level-tile-size",
    ...EVERY_LEVEL,
    summary: "A tile is at most 4096 samples wide, and its area is at most 4096 × 2304. " +
      "With super-resolution, all but the last tile of a row are at least 128 wide. " +
      "At least 8 × 8 samples of each tile are inside the frame.",
    check(claim, report): void {
      const { demand } = claim;
      atMost(report, claim, "The width of a tile after upscaling", demand.upscaledTileWidth, MAX_TILE_WIDTH);
      atMost(report, claim, "The area of a tile", demand.tileArea, MAX_TILE_AREA);
      atLeast(
        report,
        claim,
        "With super-resolution, the width of a tile before the last",
        demand.superresTileWidth,
        128,
      );
      atLeast(report, claim, "The part of the last tile column or row inside the frame", demand.croppedTileSide, 8);
    },
  }),
  rule<LevelClaim<FrameDemand>>({
    id: "av1/level-frame-bytes",
    ...EVERY_LEVEL,
    summary: "Each frame has a CompressedRatio of at least 0.8. " +
      "This is the lowest value that MinPicCompressRatio can have.",
    check: (claim, report) =>
      atLeast(report, claim, "CompressedRatio", claim.demand.compressedRatio, MIN_COMPRESSION_RATIO),
  }),
];

export const LEVEL_DISPLAY_RULES: readonly Rule<LevelClaim<RateDemand>>[] = [
  rule<LevelClaim<RateDemand>>({
    id: "av1/level-display-rate",
    ...shall("A.3, E.6.6"),
    hint: LEVEL_HINT,
    summary: "Luma samples are shown no faster than the level's MaxDisplayRate.",
    fix: fitLevel,
    check: (claim, report) =>
      atMost(
        report,
        claim,
        "The number of luma samples shown a second",
        claim.demand.displayRate,
        claim.level.MaxDisplayRate,
      ),
  }),
  rule<LevelClaim<RateDemand>>({
    id: "av1/level-frame-rate",
    ...shall("E.6.6"),
    hint: LEVEL_HINT,
    summary: "The time between two shown frames is at least the level's MinFrameTime.",
    fix: fitLevel,
    check(claim, report): void {
      const { MaxHeaderRate, MaxDisplayRate, MaxDecodeRate } = claim.level;
      atMost(report, claim, "The frame rate", claim.demand.frameRate, MaxHeaderRate * MaxDisplayRate / MaxDecodeRate);
    },
  }),
];

export const LEVEL_HEADER_RULES: readonly Rule<LevelClaim<RateDemand>>[] = [
  rule<LevelClaim<RateDemand>>({
    id: "av1/level-header-rate",
    ...LIMIT,
    summary: "The number of coded frames in any one second is at most the level's MaxHeaderRate.",
    fix: fitLevel,
    check: (claim, report) =>
      atMost(
        report,
        claim,
        "The number of coded frames in one second",
        claim.demand.headers,
        claim.level.MaxHeaderRate,
      ),
  }),
  rule<LevelClaim<RateDemand>>({
    id: "av1/level-tile-rate",
    ...LIMIT,
    summary: "The number of tiles in any one second is at most 120 times the level's MaxTiles.",
    fix: fitLevel,
    check: (claim, report) =>
      atMost(
        report,
        claim,
        "The number of tiles in one second",
        claim.demand.tiles,
        claim.level.MaxTiles * TILE_RATE_PER_TILE,
      ),
  }),
  rule<LevelClaim<RateDemand>>({
    id: "av1/level-parallelism",
    ...shall("A.3"),
    hint: "Use more tiles, so that a decoder can share the work.",
    summary: "Above level 5.1, the area of the largest tile times the coded frames in one second is at most " +
      "588,251,136. That is about 4K at 60 Hz. Temporal layers can also split the work.",
    check(claim, report): void {
      if (claim.level.seq_level_idx <= LEVEL_5_1) return;
      const what = "The largest tile's area times the coded frames in one second";
      atMost(report, claim, what, claim.demand.serialSamples, MAX_SERIAL_SAMPLE_RATE);
    },
  }),
];

export const levelAtFrameRate: Rule<Violation> = detectedRule({
  id: "av1/level-at-frame-rate",
  ...tolerated("A.3, E.3.3"),
  summary: "A stream without its own timing meets the rate limits and the decoder model of its level. " +
    "The times come from the container, or from --frame-rate.",
  hint: "Many encoders pick the level from the picture size alone. " + LEVEL_HINT,
  fix: fitLevel,
});

export const levelExcessive: Rule<{ field: string; declared: number; lowest: number }> = rule({
  id: "av1/level-excessive",
  ...should("6.4.1, A.3"),
  summary: "The declared level is not much higher than needed. A level above 5.1 is reported if the stream fits " +
    "two or more major levels lower, such as 4.1 for 6.0. Level 31 is reported if any other level fits.",
  hint: "Players refuse a level that they don't support, even if they could decode the stream.",
  fix: lowerLevel,
  check({ field, declared, lowest }, report): void {
    const far = declared === MAXIMUM_PARAMETERS || (declared > LEVEL_5_1 && (declared >> 2) - (lowest >> 2) >= 2);
    if (!far) return;
    const what = declared === MAXIMUM_PARAMETERS ? "which lifts all limits" : `level ${av1LevelName(declared)}`;
    const message = `${field} is ${declared}, ${what}; as far as it was checked, the stream fits level ${
      av1LevelName(lowest)
    }.`;
    report({ field, actual: declared, message });
  },
});

export const noTiming: Rule<Violation> = detectedRule({
  id: "av1/no-timing",
  ...practice("E.3.3"),
  severity: "info",
  summary: "The stream or its container states when pictures are shown.",
  hint: "Muxers guess a rate for such a raw stream. Pass --frame-rate to check the level. " +
    "Give the rate when muxing, for example: mkvmerge -o out.mkv --default-duration 0:24000/1001fps in.obu",
});
