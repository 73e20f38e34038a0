import type { Level } from "../../hevc/levels.ts";
import type { Profile } from "../../hevc/profiles.ts";
import type { Codec } from "../../media/unit.ts";

/** What `--require` asks of an input. A part that is absent asks for nothing. */
export interface Target {
  /** As the user wrote it. */
  name: string;
  /** The codecs that it can apply to. */
  codecs: readonly Codec[];
  /** The kind of metadata file that it can apply to. */
  sidecar?: "hdr10plus" | "dovi";
  /** The types of struct that a part of it applies to. */
  structs?: readonly string[];

  /** The decoder that must be enough. With `declareLevel`, the stream should declare just that level and tier. */
  hevc?: { profile?: Profile; level?: Level; declareLevel?: boolean };
  /** The same for AV1: the highest seq_profile, and a level by its name. */
  av1?: { profile?: number; level?: { name: string; tier: "Main" | "High" } };
  hdr10?: boolean;
  hdr10plus?: { profile?: "A" | "B" };
  /** Dolby Vision, within these limits. Where it is `optional`, they hold only for a stream that has it. */
  dovi?: DoviLimits & { optional?: boolean; recommended?: DoviLimits };
  /** Warnings, by rule id, that mean the target is not met. */
  binds?: readonly string[];

  fragmentedMp4?: boolean;
  /** Encrypted video uses this scheme and this pattern of encrypted and clear blocks. */
  encryption?: { scheme: string; crypt: number; skip: number };
  /** The recommended HEVC sample entry types. */
  sampleEntries?: readonly string[];

  sizes?: readonly (readonly [width: number, height: number])[];
  squareSamples?: boolean;
  progressive?: boolean;
  maxFrameRate?: number;
  /** The allowed code points. */
  colour?: { primaries: readonly number[]; transfer: readonly number[]; matrix: readonly number[] };
  /** The chroma location that goes with BT.2020 primaries. */
  bt2020ChromaLocation?: number;
  /** PQ HEVC without Dolby Vision must be HDR10, and should have both of its SEI messages. */
  pqIsHdr10?: boolean;
  /** The longest time between key frames. With `idr`, no other HEVC picture counts as one. */
  keyFrames?: { seconds: number; idr?: boolean; recommended?: boolean };

  /** HEVC: every access unit has a delimiter. */
  delimiters?: boolean;
  /** HEVC: there are HRD parameters, with their SEI messages. */
  hrd?: boolean;
  /** HEVC: every key frame has a VPS, an SPS and a PPS. */
  repeatedHeaders?: boolean;
  maxReferences?: number;
  maxSubLayers?: number;

  /** The parts of its specification that are not checked, each with the reason. */
  notCovered: readonly (readonly [what: string, why: string])[];
}

export interface DoviLimits {
  /** Names such as "8.1". "8" stands for all of 8.x. */
  profiles?: readonly string[];
  maxLevel?: number;
}
