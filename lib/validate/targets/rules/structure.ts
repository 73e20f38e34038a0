// How the stream is coded: key frames, delimiters, headers and references.
import type { AccessUnit } from "../../../hevc/access_unit.ts";
import type { ActiveSets } from "../../../hevc/active_sets.ts";
import { addDelimiters, repeatParameterSets } from "../fixes.ts";
import type { Target } from "../target.ts";
import { APPLE, BLURAY, type Shortfall, type TargetRule, targetRule } from "./define.ts";
import { RATE_TOLERANCE } from "./picture.ts";

/** The pictures from one key frame up to the next, in output order. */
export interface KeyFrameRun {
  pictures: number;
  perSecond: number;
  /** What counts as a key frame, in words. */
  kind: string;
}

function longRun({ keyFrames }: Target, { pictures, perSecond, kind }: KeyFrameRun): Shortfall | undefined {
  if (!keyFrames) return;
  // Rounding up lets 24 pictures at 23.976 a second count as one second.
  const most = Math.ceil(keyFrames.seconds * perSecond / RATE_TOLERANCE);
  if (pictures <= most) return;
  return {
    wanted: `${kind} every ${keyFrames.seconds} s (${most} pictures)`,
    found: `an interval of ${pictures} pictures`,
  };
}

export const KEY_FRAME_RULES: readonly TargetRule<KeyFrameRun>[] = [
  targetRule({
    id: "target/key-frame-interval",
    ...BLURAY.shall(),
    summary: "Key frames are no further apart than required.",
    hint: "Encode with a shorter interval (x265: --keyint).",
    test: (target, run) => target.keyFrames?.recommended ? undefined : longRun(target, run),
  }),
  targetRule({
    id: "target/key-frame-interval-recommended",
    ...APPLE.should("1.13"),
    summary: "Key frames are no further apart than recommended.",
    hint: "Encode with a shorter interval and closed GOPs (x265: --keyint, --no-open-gop).",
    test: (target, run) => target.keyFrames?.recommended ? longRun(target, run) : undefined,
  }),
];

export const STRUCTURE_SET_RULES: readonly TargetRule<ActiveSets>[] = [
  targetRule({
    id: "target/progressive",
    ...APPLE.shall("1.14"),
    summary: "The HEVC pictures are neither fields nor marked as interlaced.",
    hint: "Deinterlace the source and encode it again.",
    test({ progressive }, { sps }) {
      if (!progressive) return;
      const { interlaced_source_flag, progressive_source_flag } = sps.profile_tier_level.general;
      const wanted = "progressive video";
      if (sps.vui.field_seq_flag) return { field: "field_seq_flag", wanted, found: "fields" };
      if (!interlaced_source_flag || progressive_source_flag) return;
      return { field: "general_interlaced_source_flag", wanted, found: "an interlaced source" };
    },
  }),
  targetRule({
    id: "target/sub-layers",
    ...BLURAY.shall(),
    summary: "The stream has no more temporal sub-layers than required.",
    hint: "Encode without them (x265: leave out --temporal-layers).",
    test({ maxSubLayers }, { sps: { sps_max_sub_layers_minus1: minus1 } }) {
      if (!maxSubLayers || minus1 < maxSubLayers) return;
      return {
        field: "sps_max_sub_layers_minus1",
        wanted: `at most ${maxSubLayers} sub-layer`,
        found: `${minus1 + 1}`,
      };
    },
  }),
];

const PARAMETER_SETS = ["VPS", "SPS", "PPS"];

export const ACCESS_UNIT_RULES: readonly TargetRule<AccessUnit>[] = [
  targetRule({
    id: "target/delimiters",
    ...BLURAY.shall(),
    summary: "Every access unit starts with a delimiter.",
    hint: "x265 writes them with --aud.",
    test: ({ delimiters }, { picType }) =>
      delimiters && picType < 0 ? { wanted: "a delimiter in every access unit", found: "one without" } : undefined,
    fix: addDelimiters,
  }),
  targetRule({
    id: "target/hrd",
    ...BLURAY.shall(),
    summary: "There are HRD parameters, a buffering period at every key frame and a timing message at every picture.",
    hint: "Encode with a buffer model (x265: --hrd with --vbv-maxrate and --vbv-bufsize).",
    test({ hrd }, { sets, timing, picture }) {
      if (!hrd || !sets) return;
      if (!sets.hrd?.CpbDpbDelaysPresentFlag) {
        return { field: "hrd_parameters", wanted: "HRD parameters", found: "none" };
      }
      if (picture.metadataHidden) return;
      if (picture.randomAccess && !timing.some((messages) => messages?.period)) {
        return { field: "buffering_period", wanted: "a buffering period SEI at every key frame", found: "one without" };
      }
      if (timing.some((messages) => messages?.picture)) return;
      return { field: "pic_timing", wanted: "a picture timing SEI at every picture", found: "one without" };
    },
  }),
  targetRule({
    id: "target/repeated-headers",
    ...BLURAY.shall(),
    summary: "In a byte stream, every key frame comes with a VPS, an SPS and a PPS.",
    hint: "x265 writes them with --repeat-headers.",
    test({ repeatedHeaders }, { picture, parameterSets, inByteStream }) {
      if (!repeatedHeaders || !picture.randomAccess || !inByteStream || parameterSets === 7) return;
      const lacking = PARAMETER_SETS.filter((_, bit) => (parameterSets >> bit & 1) === 0);
      return { wanted: "a VPS, an SPS and a PPS at every key frame", found: `one without ${lacking.join(", ")}` };
    },
    fix: repeatParameterSets,
  }),
  targetRule({
    id: "target/references",
    ...BLURAY.shall(),
    summary: "A picture refers to no more pictures than required.",
    hint: "Encode with fewer (x265: --ref).",
    test({ maxReferences }, { header }) {
      if (!maxReferences || !header) return;
      const count = header.NumPicTotalCurr;
      if (count <= maxReferences) return;
      return { field: "NumPicTotalCurr", wanted: `at most ${maxReferences} reference pictures`, found: `${count}` };
    },
  }),
];
