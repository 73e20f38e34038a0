import type { Profile } from "./profiles.ts";

export type Tier = "Main" | "High";

/** One level of one tier (A.4). Rates and buffer sizes are in units of the profile's factors. */
export interface Level {
  name: string;
  /** general_level_idc. */
  idc: number;
  tier: Tier;
  MaxLumaPs: number;
  MaxSliceSegmentsPerPicture: number;
  MaxTileRows: number;
  MaxTileCols: number;
  MaxLumaSr: number;
  MaxCPB: number;
  MaxBR: number;
  MinCrBase: number;
}

type PerTier = [MaxCPB: number, MaxBR: number, MinCrBase: number];
type Row = [idc: number, ps: number, segments: number, rows: number, columns: number, sr: number, ...tiers: PerTier[]];

// deno-fmt-ignore
const ROWS: readonly Row[] = [
  [30,  36_864,     16,  1,  1,  552_960,       [350, 128, 2]],
  [60,  122_880,    16,  1,  1,  3_686_400,     [1500, 1500, 2]],
  [63,  245_760,    20,  1,  1,  7_372_800,     [3000, 3000, 2]],
  [90,  552_960,    30,  2,  2,  16_588_800,    [6000, 6000, 2]],
  [93,  983_040,    40,  3,  3,  33_177_600,    [10_000, 10_000, 2]],
  [120, 2_228_224,  75,  5,  5,  66_846_720,    [12_000, 12_000, 4],   [30_000, 30_000, 4]],
  [123, 2_228_224,  75,  5,  5,  133_693_440,   [20_000, 20_000, 4],   [50_000, 50_000, 4]],
  [150, 8_912_896,  200, 11, 10, 267_386_880,   [25_000, 25_000, 6],   [100_000, 100_000, 4]],
  [153, 8_912_896,  200, 11, 10, 534_773_760,   [40_000, 40_000, 8],   [160_000, 160_000, 4]],
  [156, 8_912_896,  200, 11, 10, 1_069_547_520, [60_000, 60_000, 8],   [240_000, 240_000, 4]],
  [180, 35_651_584, 600, 22, 20, 1_069_547_520, [60_000, 60_000, 8],   [240_000, 240_000, 4]],
  [183, 35_651_584, 600, 22, 20, 2_139_095_040, [120_000, 120_000, 8], [480_000, 480_000, 4]],
  [186, 35_651_584, 600, 22, 20, 4_278_190_080, [240_000, 240_000, 6], [800_000, 800_000, 4]],
];

/** general_level_idc of level 8.5, which has no limits. */
export const UNLIMITED_LEVEL = 255;
/** Levels 6.3 and 7 to 7.2. Recent editions define them, but no two sources give their limits. */
export const NEWER_LEVELS: readonly number[] = [189, 210, 213, 216];

/** "5.1" for 153. */
export function levelName(idc: number): string {
  return String(Math.round(idc / 3) / 10);
}

/** Every level with known limits, lowest first, Main tier before High. */
export const LEVELS: readonly Level[] = ROWS.flatMap((
  [idc, MaxLumaPs, segments, MaxTileRows, MaxTileCols, MaxLumaSr, ...tiers],
) =>
  tiers.map(([MaxCPB, MaxBR, MinCrBase], high): Level => ({
    name: levelName(idc),
    idc,
    tier: high ? "High" : "Main",
    MaxLumaPs,
    MaxSliceSegmentsPerPicture: segments,
    MaxTileRows,
    MaxTileCols,
    MaxLumaSr,
    MaxCPB,
    MaxBR,
    MinCrBase,
  }))
);

/** The level with this general_level_idc. Below level 4 there is only the Main tier, whichever is asked for. */
export function findLevel(idc: number, tier: Tier): Level | undefined {
  return LEVELS.find((level) => level.idc === idc && (level.tier === tier || idc < 120));
}

/** A level as it applies to one profile. */
export interface Limits {
  level: Level;
  profile: Profile;
  HbrFactor: number;
}

export function limitsOf(level: Level, profile: Profile, lowerBitRateConstraintFlag: number): Limits {
  const extended = 2 - lowerBitRateConstraintFlag;
  const highThroughput = profile.intra ? 12 * extended : 6;
  return { level, profile, HbrFactor: profile.idc <= 3 ? 1 : profile.highThroughput ? highThroughput : extended };
}

/** The largest BitRate, in bit/s, of NAL or VCL HRD parameters. */
export function maxBitRate({ level, profile, HbrFactor }: Limits, nal: boolean): number {
  return (nal ? profile.CpbNalFactor : profile.CpbVclFactor) * HbrFactor * level.MaxBR;
}

/** The largest CpbSize, in bits, of NAL or VCL HRD parameters. */
export function maxCpbSize({ level, profile }: Limits, nal: boolean): number {
  return (nal ? profile.CpbNalFactor : profile.CpbVclFactor) * level.MaxCPB;
}

/** MaxDpbSize (A.4.2). The screen content profiles have one more buffer, for the current picture as a reference. */
export function maxDpbSize({ level, profile }: Limits, samples: number): number {
  const buffers = profile.screenContent ? 7 : 6;
  const share = samples / level.MaxLumaPs;
  return Math.min(16, Math.floor(buffers * (share <= 1 / 4 ? 4 : share <= 1 / 2 ? 2 : share <= 3 / 4 ? 4 / 3 : 1)));
}
