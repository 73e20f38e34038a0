/** What a stream claims under one standard, and whether it lives up to it. */
export interface ProfileVerdict {
  /** The standard. */
  standard: "hevc" | "av1" | "hdr10" | "hdr10plus" | "dovi";
  /** The declared or derived profile: "Main 10", "B", "8.1". */
  profile: string;
  /** Pictures were checked, and the standard has no error, its profile, tier and level limits included. */
  conforms: boolean;
  /** The rules whose "shall" is broken in a way that decoders cope with. With `strict` they are errors instead. */
  tolerated?: string[];
  /** `conforms` is false only because no picture could be checked. */
  unchecked?: true;
  /** The declared tier: "Main" or "High". */
  tier?: string;
  /** The declared level: "5.1". */
  level?: string;
  /** The lowest level, of the declared tier, whose limits the stream meets as far as they could be checked. */
  lowestLevel?: string;
  /** HEVC: the same for each tier that has a level that fits. */
  lowestLevels?: { Main?: string; High?: string };
  /** AV1: the operating point that this verdict is for. */
  operatingPoint?: number;
  /** More of the profile in a few words: "FEL, CM v4.0". */
  detail?: string;
}
