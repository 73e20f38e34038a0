import type { ProfileInfo } from "./syntax/profile_tier_level.ts";
import type { Sps } from "./syntax/sps.ts";

/** What a profile of A.3 allows, and the factors by which it scales the level limits (A.4). */
export interface Profile {
  name: string;
  idc: number;
  maxBitDepth: number;
  /** The highest chroma_format_idc, and all that it allows. */
  maxChroma: number;
  chromaFormats: readonly number[];
  intra: boolean;
  onePicture: boolean;
  highThroughput: boolean;
  screenContent: boolean;
  CpbVclFactor: number;
  CpbNalFactor: number;
  FormatCapabilityFactor: number;
  MinCrScaleFactor: number;
}

type Row = [name: string, idc: number, depth: number, chroma: number, vcl: number, nal: number, capability: number];

// deno-fmt-ignore
const ROWS: readonly Row[] = [
  ["Main",                                     1,  8,  1, 1000, 1100, 1.5],
  ["Main 10",                                  2,  10, 1, 1000, 1100, 1.875],
  ["Main 10 Still Picture",                    2,  10, 1, 1000, 1100, 1.875],
  ["Main Still Picture",                       3,  8,  1, 1000, 1100, 1.5],
  ["Monochrome",                               4,  8,  0, 667,  733,  1],
  ["Monochrome 10",                            4,  10, 0, 833,  917,  1.25],
  ["Monochrome 12",                            4,  12, 0, 1000, 1100, 1.5],
  ["Monochrome 16",                            4,  16, 0, 1333, 1467, 2],
  ["Main 12",                                  4,  12, 1, 1500, 1650, 2.25],
  ["Main 4:2:2 10",                            4,  10, 2, 1667, 1833, 2.5],
  ["Main 4:2:2 12",                            4,  12, 2, 2000, 2200, 3],
  ["Main 4:4:4",                               4,  8,  3, 2000, 2200, 3],
  ["Main 4:4:4 10",                            4,  10, 3, 2500, 2750, 3.75],
  ["Main 4:4:4 12",                            4,  12, 3, 3000, 3300, 4.5],
  ["Main Intra",                               4,  8,  1, 1000, 1100, 1.5],
  ["Main 10 Intra",                            4,  10, 1, 1000, 1100, 1.875],
  ["Main 12 Intra",                            4,  12, 1, 1500, 1650, 2.25],
  ["Main 4:2:2 10 Intra",                      4,  10, 2, 1667, 1833, 2.5],
  ["Main 4:2:2 12 Intra",                      4,  12, 2, 2000, 2200, 3],
  ["Main 4:4:4 Intra",                         4,  8,  3, 2000, 2200, 3],
  ["Main 4:4:4 10 Intra",                      4,  10, 3, 2500, 2750, 3.75],
  ["Main 4:4:4 12 Intra",                      4,  12, 3, 3000, 3300, 4.5],
  ["Main 4:4:4 16 Intra",                      4,  16, 3, 4000, 4400, 6],
  ["Main 4:4:4 Still Picture",                 4,  8,  3, 2000, 2200, 3],
  ["Main 4:4:4 16 Still Picture",              4,  16, 3, 4000, 4400, 6],
  ["High Throughput 4:4:4",                    5,  8,  3, 2000, 2200, 3],
  ["High Throughput 4:4:4 10",                 5,  10, 3, 2500, 2750, 3.75],
  ["High Throughput 4:4:4 14",                 5,  14, 3, 3500, 3850, 5.25],
  ["High Throughput 4:4:4 16 Intra",           5,  16, 3, 4000, 4400, 6],
  ["Screen-Extended Main",                     9,  8,  1, 1000, 1100, 1.5],
  ["Screen-Extended Main 10",                  9,  10, 1, 1000, 1100, 1.875],
  ["Screen-Extended Main 4:4:4",               9,  8,  3, 2000, 2200, 3],
  ["Screen-Extended Main 4:4:4 10",            9,  10, 3, 2500, 2750, 3.75],
  ["Screen-Extended High Throughput 4:4:4",    11, 8,  3, 2000, 2200, 3],
  ["Screen-Extended High Throughput 4:4:4 10", 11, 10, 3, 2500, 2750, 3.75],
  ["Screen-Extended High Throughput 4:4:4 14", 11, 14, 3, 3500, 3850, 5.25],
];

function chromaFormatsOf(idc: number, highest: number): number[] {
  if (idc <= 3 || (idc === 9 && highest === 1)) return [1];
  return idc === 9 ? [0, 1, 3] : [0, 1, 2, 3].slice(0, highest + 1);
}

export const PROFILES: readonly Profile[] = ROWS.map(([name, idc, maxBitDepth, maxChroma, vcl, nal, capability]) => ({
  name,
  idc,
  maxBitDepth,
  maxChroma,
  chromaFormats: chromaFormatsOf(idc, maxChroma),
  intra: name.endsWith("Intra") || (idc === 4 && name.endsWith("Still Picture")),
  onePicture: name.endsWith("Still Picture"),
  highThroughput: name.includes("High Throughput"),
  screenContent: idc >= 9,
  CpbVclFactor: vcl,
  CpbNalFactor: nal,
  FormatCapabilityFactor: capability,
  MinCrScaleFactor: maxChroma >= 2 ? 0.5 : 1,
}));

/** The profile that has this name, ignoring case, spaces and punctuation: "main10", "Main 4:2:2 10". */
export function profileNamed(name: string): Profile | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[^a-z0-9]/g, "");
  return PROFILES.find((profile) => plain(profile.name) === plain(name));
}

/** The bit depth and the chroma_format_idc that the constraint flags of a range extension profile promise. */
export function promisedFormat(p: ProfileInfo): { depth: number; chroma: number } {
  const flags = [p.max_8bit_constraint_flag, p.max_10bit_constraint_flag, p.max_12bit_constraint_flag];
  const chromaFlags = [
    p.max_monochrome_constraint_flag,
    p.max_420chroma_constraint_flag,
    p.max_422chroma_constraint_flag,
  ];
  return {
    depth: 8 + 2 * [...flags, p.max_14bit_constraint_flag, 1].indexOf(1),
    chroma: [...chromaFlags, 1].indexOf(1),
  };
}

/** The profile that the idc and the constraint flags declare, if they name one. */
export function declaredProfile(p: ProfileInfo): Profile | undefined {
  if (p.profile_space !== 0) return undefined;
  const family = PROFILES.filter(({ idc }) => idc === p.profile_idc);
  if (p.profile_idc === 2) return family[p.one_picture_only_constraint_flag];
  if (p.profile_idc <= 3) return family[0];
  const { depth, chroma } = promisedFormat(p);
  return family.find((profile) =>
    profile.maxBitDepth === depth && profile.maxChroma === chroma &&
    profile.intra === (p.intra_constraint_flag === 1) &&
    profile.onePicture === (p.one_picture_only_constraint_flag === 1)
  );
}

/** The name for reports, also where the flags name no profile. */
export function profileLabel(p: ProfileInfo): string {
  const families: Record<number, string> = { 4: "Range extensions", 5: "High Throughput", 9: "Screen-Extended" };
  return declaredProfile(p)?.name ?? families[p.profile_idc] ?? `general_profile_idc ${p.profile_idc}`;
}

/** Where the flags name no profile, the level limits are scaled as for the least profile that holds the format. */
export function nearestProfile(sps: Sps): Profile {
  const depth = Math.max(sps.BitDepthY, sps.BitDepthC);
  const highThroughput = sps.profile_tier_level.general.claims(5, 11);
  return PROFILES.find((profile) =>
    profile.maxBitDepth >= depth && profile.maxChroma >= sps.chroma_format_idc &&
    profile.highThroughput === highThroughput
  ) ?? PROFILES[0];
}
