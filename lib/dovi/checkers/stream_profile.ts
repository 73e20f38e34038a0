import { HLG, PQ } from "../../hdr10/rules/signalling.ts";
import type { Codec } from "../../media/unit.ts";
import type { VideoFormat } from "../../media/video_format.ts";

/** Full range as 0 or 1, and the code points of primaries, transfer and matrix. */
export type Signalling = readonly [fullRange: number, primaries: number, transfer: number, matrix: number];

/** A profile, with the base layer that it stands for. */
export interface DoviProfile {
  name: string;
  codec: Codec;
  /** `dv_profile` in the container's record. */
  number: number;
  /** What its RPU headers imply. */
  rpuProfile: number;
  compatibilityId: number;
  /** The base layer in a word. */
  base: string;
  /** The ways in which its base layer is signalled. */
  signalling: readonly Signalling[];
}

const IPT = { compatibilityId: 0, base: "IPT", signalling: [[1, 9, PQ, 15], [1, 2, 2, 2]] } as const;
const HDR10 = { compatibilityId: 1, base: "HDR10", signalling: [[0, 9, PQ, 9]] } as const;
const SDR = { compatibilityId: 2, base: "SDR", signalling: [[0, 1, 1, 1]] } as const;
const BT2100_HLG = { compatibilityId: 4, base: "HLG", signalling: [[0, 9, HLG, 9]] } as const;

export const DOVI_PROFILES: readonly DoviProfile[] = [
  { name: "4", codec: "hevc", number: 4, rpuProfile: 4, ...SDR },
  { name: "5", codec: "hevc", number: 5, rpuProfile: 5, ...IPT },
  { name: "7", codec: "hevc", number: 7, rpuProfile: 7, ...HDR10, compatibilityId: 6 },
  { name: "8.1", codec: "hevc", number: 8, rpuProfile: 8, ...HDR10 },
  { name: "8.2", codec: "hevc", number: 8, rpuProfile: 8, ...SDR },
  { name: "8.4", codec: "hevc", number: 8, rpuProfile: 8, ...BT2100_HLG },
  { name: "10.0", codec: "av1", number: 10, rpuProfile: 5, ...IPT },
  { name: "10.1", codec: "av1", number: 10, rpuProfile: 8, ...HDR10 },
  { name: "10.2", codec: "av1", number: 10, rpuProfile: 8, ...SDR },
  { name: "10.4", codec: "av1", number: 10, rpuProfile: 8, ...BT2100_HLG },
];

/** The signalling of a format. BT.2020 with an alternative transfer of HLG counts as HLG. */
export function signallingOf({ colour, preferredTransfer }: VideoFormat): Signalling {
  const transfer = colour.transfer === 14 && preferredTransfer === HLG ? HLG : colour.transfer;
  return [Number(colour.fullRange), colour.primaries, transfer, colour.matrix];
}

/** Whether `format` is signalled exactly as the base layer of `profile`. */
export function hasSignalling(profile: DoviProfile, format: VideoFormat): boolean {
  const found = signallingOf(format);
  return profile.signalling.some((wanted) => wanted.every((value, i) => value === found[i]));
}

/** The profiles in which RPUs of `rpuProfile` can be carried with `codec`. */
export function candidateProfiles(codec: Codec, rpuProfile: number): DoviProfile[] {
  return DOVI_PROFILES.filter((profile) => profile.codec === codec && profile.rpuProfile === rpuProfile);
}

/** The candidate that the base layer's transfer points to; failing that, the one that the container names. */
export function chooseProfile(
  candidates: readonly DoviProfile[],
  format: VideoFormat | undefined,
  compatibilityId: number | undefined,
): DoviProfile | undefined {
  if (candidates.length === 1) return candidates[0];
  const transfer = format && signallingOf(format)[2];
  return candidates.find((profile) => profile.signalling[0][2] === transfer) ??
    candidates.find((profile) => profile.compatibilityId === compatibilityId);
}
