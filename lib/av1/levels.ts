// The levels of Annex A.3.
import type { OperatingPointInfo } from "./syntax/sequence_header.ts";

/** The seq_level_idx that lifts every limit. */
export const MAXIMUM_PARAMETERS = 31;
/** The lowest seq_level_idx that has a High tier. */
export const FIRST_TIERED_LEVEL = 8;
export const PROFILE_NAMES: readonly string[] = ["Main", "High", "Professional"];

/** The limits of one level, for one tier and profile. */
export interface Level {
  seq_level_idx: number;
  MaxPicSize: number;
  MaxHSize: number;
  MaxVSize: number;
  MaxDisplayRate: number;
  MaxDecodeRate: number;
  MaxHeaderRate: number;
  MaxTiles: number;
  MaxTileCols: number;
  MinCompBasis: number;
  /** BitRate of Annex E in bit/s. BufferSize is one second of it. */
  BitRate: number;
}

/** By seq_level_idx: the five size and sample rate limits, MaxHeaderRate, Mbps and CR of each tier, and the tile limits. */
// deno-fmt-ignore
const TABLE: Readonly<Record<number, readonly number[]>> = {
   0: [  147456,  2048, 1152,    4423680,    5529600, 150, 1.5,   0, 2, 0,   8,  4],
   1: [  278784,  2816, 1584,    8363520,   10454400, 150,   3,   0, 2, 0,   8,  4],
   4: [  665856,  4352, 2448,   19975680,   24969600, 150,   6,   0, 2, 0,  16,  6],
   5: [ 1065024,  5504, 3096,   31950720,   39938400, 150,  10,   0, 2, 0,  16,  6],
   8: [ 2359296,  6144, 3456,   70778880,   77856768, 300,  12,  30, 4, 4,  32,  8],
   9: [ 2359296,  6144, 3456,  141557760,  155713536, 300,  20,  50, 4, 4,  32,  8],
  12: [ 8912896,  8192, 4352,  267386880,  273715200, 300,  30, 100, 6, 4,  64,  8],
  13: [ 8912896,  8192, 4352,  534773760,  547430400, 300,  40, 160, 8, 4,  64,  8],
  14: [ 8912896,  8192, 4352, 1069547520, 1094860800, 300,  60, 240, 8, 4,  64,  8],
  15: [ 8912896,  8192, 4352, 1069547520, 1176502272, 300,  60, 240, 8, 4,  64,  8],
  16: [35651584, 16384, 8704, 1069547520, 1176502272, 300,  60, 240, 8, 4, 128, 16],
  17: [35651584, 16384, 8704, 2139095040, 2189721600, 300, 100, 480, 8, 4, 128, 16],
  18: [35651584, 16384, 8704, 4278190080, 4379443200, 300, 160, 800, 8, 4, 128, 16],
  19: [35651584, 16384, 8704, 4278190080, 4706009088, 300, 160, 800, 8, 4, 128, 16],
};

export function isDefinedLevel(seqLevelIdx: number): boolean {
  return seqLevelIdx in TABLE;
}

const levelLists: Level[][] = [];

/** Every defined level that the tier has, from the lowest up. */
export function levelsOf(profile: number, tier: number): readonly Level[] {
  return levelLists[2 * profile + tier] ??= listLevels(profile, tier);
}

function listLevels(profile: number, tier: number): Level[] {
  return Object.entries(TABLE).map(([index, row]) => ({
    seq_level_idx: Number(index),
    MaxPicSize: row[0],
    MaxHSize: row[1],
    MaxVSize: row[2],
    MaxDisplayRate: row[3],
    MaxDecodeRate: row[4],
    MaxHeaderRate: row[5],
    MaxTiles: row[10],
    MaxTileCols: row[11],
    MinCompBasis: row[8 + tier],
    BitRate: row[6 + tier] * 1e6 * (profile + 1),
  })).filter((level) => level.BitRate > 0);
}

/**
 * The name of the AV1 level that a seq_level_idx stands for. The maximum parameters level has no number of the X.Y
 * form, and is named "31".
 *
 * @example
 * ```ts
 * import { av1LevelName } from "../../mod.ts";
 *
 * console.log(av1LevelName(13)); // 5.1
 * ```
 */
export function av1LevelName(seqLevelIdx: number): string {
  return seqLevelIdx === MAXIMUM_PARAMETERS ? "31" : `${2 + (seqLevelIdx >> 2)}.${seqLevelIdx & 3}`;
}

export function tierName(point: OperatingPointInfo): "Main" | "High" {
  return point.seq_tier ? "High" : "Main";
}
