// What each target asks for. parse.ts adds the profile and the level that a name gives.
import { findLevel } from "../../hevc/levels.ts";
import { profileNamed } from "../../hevc/profiles.ts";
import type { Target } from "./target.ts";

type Definition = Omit<Target, "name">;

const EITHER_CODEC = ["hevc", "av1"] as const;
/** What apple-hls covers only where it is given a playlist. */
export const NEEDS_PLAYLISTS = [
  "playlists, segment durations and boundaries, bandwidths and the set of variants",
  "They need the playlists.",
] as const;
const PIXELS = "That needs decoded pixels, and only headers and metadata are read.";
const HDR10PLUS_STRUCTS = ["AVDynamicHDRPlus", "AVHDRPlusColorTransformParams", "Hdr10PlusDynamicMeta"];
const MAIN_10_AT_5_1_HIGH = { profile: profileNamed("main10"), level: findLevel(153, "High") };

export const DEFINITIONS = {
  "hevc": {
    codecs: ["hevc"],
    hevc: {},
    notCovered: [["the constraints on slice data", "Only parameter sets, headers and sizes are read."]],
  },
  "av1": {
    codecs: ["av1"],
    av1: {},
    notCovered: [["the constraints on tile data", "Only headers and sizes are read."]],
  },
  "hdr10": {
    codecs: EITHER_CODEC,
    structs: ["MasteringDisplayColourVolume", "MetadataHdrMdcv", "ContentLightLevelInfo", "MetadataHdrCll"],
    hdr10: true,
    notCovered: [["whether the pictures match the static metadata", PIXELS]],
  },
  "hdr10plus": {
    codecs: EITHER_CODEC,
    sidecar: "hdr10plus",
    structs: HDR10PLUS_STRUCTS,
    hdr10plus: {},
    notCovered: [
      ["whether the pictures match the metadata", PIXELS],
      ["HDR10+ certification", "Its requirements are not public."],
    ],
  },
  "st2094-40": {
    codecs: EITHER_CODEC,
    sidecar: "hdr10plus",
    structs: HDR10PLUS_STRUCTS,
    hdr10plus: {},
    notCovered: [["how the statistics were measured", PIXELS]],
  },
  "dovi": {
    codecs: EITHER_CODEC,
    sidecar: "dovi",
    dovi: {},
    binds: [
      "dovi/base-layer-format",
      "dovi/base-layer-signalling",
      "dovi/enhancement-layer-missing",
      "dovi/enhancement-layer-unused",
      "dovi/layers-out-of-step",
      "dovi/profile-changes",
      "dovi/profile-codec",
      "dovi/record-compatibility",
      "dovi/record-compatibility-known",
      "dovi/record-flags",
      "dovi/record-missing",
      "dovi/record-profile-known",
      "dovi/record-size",
      "dovi/rpu-profile",
    ],
    notCovered: [
      ["whether the pictures match the RPUs", PIXELS],
      ["the bit rates of the levels, and what else only Dolby's documents state", "They are not public."],
    ],
  },
  // The numbers are the items of the HLS Authoring Specification for Apple Devices.
  "apple-hls": {
    codecs: EITHER_CODEC,
    fragmentedMp4: true, // 1.5
    hevc: MAIN_10_AT_5_1_HIGH, // 1.6b
    pqIsHdr10: true, // 1.7, 1.35
    // 1.9, and 1.9a for iOS and visionOS. The base layer of 8.x plays where the RPUs don't.
    dovi: {
      optional: true,
      profiles: ["5", "8", "10", "20"],
      maxLevel: 9,
      recommended: { profiles: ["5"], maxLevel: 7 },
    },
    sampleEntries: ["hvc1", "dvh1"], // 1.10
    keyFrames: { seconds: 2, idr: true, recommended: true }, // 1.13
    progressive: true, // 1.14
    maxFrameRate: 60, // 1.19
    av1: { level: { name: "6.2", tier: "High" } }, // 1.37
    encryption: { scheme: "cbcs", crypt: 1, skip: 9 }, // 13.7, 13.11
    notCovered: [
      NEEDS_PLAYLISTS,
      ["audio, subtitles, the pictures for trick play, and delivery", "Only video tracks are read."],
      [
        "spatial video, the place of the HDR10 SEI messages and the amendments for each platform",
        "They have no rules.",
      ],
    ],
  },
  // What x265 enforces under --uhd-bd.
  "uhd-bluray": {
    codecs: ["hevc"],
    hevc: { ...MAIN_10_AT_5_1_HIGH, declareLevel: true },
    sizes: [[1920, 1080], [3840, 2160]],
    squareSamples: true,
    colour: { primaries: [1, 9], transfer: [1, 14, 16], matrix: [1, 9] },
    bt2020ChromaLocation: 2,
    keyFrames: { seconds: 1 },
    delimiters: true,
    hrd: true,
    repeatedHeaders: true,
    maxReferences: 6,
    maxSubLayers: 1,
    notCovered: [
      [
        "frame rates, bit depth, the disc's bit rate limits, slices, GOP structure and HDR metadata",
        "The Blu-ray specification is not public. The target is what x265 enforces under --uhd-bd.",
      ],
      ["multiplexing, audio, graphics and the disc structure", "Only video tracks are read."],
    ],
  },
} as const satisfies Record<string, Definition>;
