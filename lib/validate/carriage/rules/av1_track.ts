// What AV1-ISOBMFF and the HDR10+ carriage specification ask of an MP4 track as a whole.
import { firstDifference } from "../../../av1/sequence_checker.ts";
import type { SequenceHeader } from "../../../av1/syntax/sequence_header.ts";
import type { Av1Configuration } from "../../../container/decoder_configuration.ts";
import { COPY_FILE, ffmpegCopy } from "../../../media/mux_hint.ts";
import type { Mp4Details } from "../../../media/sample.ts";
import { type Rule, rule } from "../../../rule/rule.ts";
import { hasBrand, OPTIONAL } from "./av1_mp4.ts";
import { AV1_HDR10PLUS, AV1_IN_MP4 } from "./sources.ts";

/** The largest rendered size of a track's frames, with one of its sample entries. */
export interface RenderSize {
  mp4: Mp4Details;
  sequence: SequenceHeader;
  width: number;
  height: number;
}

export const av1TrackSize: Rule<RenderSize> = rule({
  id: "mp4/av1-track-size",
  ...AV1_IN_MP4.should("2.2.4"),
  severity: "info",
  summary: "The size in the track header is the largest render size of the frames.",
  hint: "Muxers state another size for video with non-square pixels, and players then scale to it.",
  check({ mp4: { trackWidth, trackHeight }, width, height }, report): void {
    if (trackWidth === width && trackHeight === height) return;
    const actual = [trackWidth, trackHeight].map((size) => Number(size.toFixed(2))).join("x");
    report({
      field: "tkhd",
      actual,
      message: `The track header has the size ${actual}; it should be the largest render size, ${width}x${height}.`,
    });
  },
});

export const av1PixelAspect: Rule<RenderSize> = rule({
  id: "mp4/av1-pixel-aspect",
  ...AV1_IN_MP4.shall("2.2.4"),
  summary: "Where the largest render size is not the maximum frame size, a pasp box gives the ratio between them.",
  hint: `Without it, players show the picture in the wrong shape. Give the shape of the whole picture: ${
    ffmpegCopy("-aspect 16:9")
  }.`,
  check({ mp4: { pixelAspect }, sequence, width, height }, report): void {
    const [frameWidth, frameHeight] = [sequence.max_frame_width_minus_1 + 1, sequence.max_frame_height_minus_1 + 1];
    if (width === frameWidth && height === frameHeight) return;
    const [num, den] = [width * frameHeight, frameWidth * height];
    // Encoders round the render size to whole samples, while muxers keep the source's exact ratio.
    const rounding = 1 / Math.min(width, height);
    if (pixelAspect && Math.abs(pixelAspect.num * den / (pixelAspect.den * num) - 1) < rounding) return;
    const stated = pixelAspect
      ? `The pasp box has ${pixelAspect.num}:${pixelAspect.den}`
      : "The sample entry has no pasp box";
    const message =
      `${stated}; frames of ${frameWidth}x${frameHeight} that are rendered at ${width}x${height} need ${num}:${den}.`;
    report({ field: "pasp", message });
  },
});

/** What must not change from one sample entry of a CMAF track to the next. */
export function cmafValues(record: Av1Configuration | undefined, sequence: SequenceHeader): object {
  const { seq_profile, still_picture, operating_points: [{ seq_level_idx, seq_tier }], color_config } = sequence;
  const delay = record?.initial_presentation_delay_present ? record.initial_presentation_delay_minus_one : -1;
  return {
    seq_profile,
    still_picture,
    seq_level_idx,
    seq_tier,
    color_config,
    initial_presentation_delay_minus_one: delay,
  };
}

export const av1CmafConstant: Rule<{ first: object; values: object }> = rule({
  id: "mp4/av1-cmaf-constant",
  ...AV1_IN_MP4.shall("3"),
  summary: "The profile, level, tier, colour configuration and presentation delay of a CMAF track don't change.",
  hint: "Encode all parts with the same settings, or put them in separate tracks.",
  check({ first, values }, report): void {
    const field = firstDifference(first, values)?.field;
    if (field) report({ field, message: `${field} changes within a CMAF track.` });
  },
});

/** What a whole track held. */
export interface Av1Track {
  mp4: Mp4Details;
  /** Samples whose units were all delivered in the clear. */
  readSamples: number;
  hasHdr10Plus: boolean;
  usesMetadataGroups: boolean;
  /** Samples with a metadata OBU that are in no av1M group. */
  ungroupedMetadata: number;
}

export const TRACK_RULES: readonly Rule<Av1Track>[] = [
  rule({
    id: "mp4/av1-metadata-group",
    ...AV1_IN_MP4.should("2.4"),
    severity: "info",
    summary: "Samples with metadata OBUs are in an av1M sample group, unless the track has HDR10+.",
    hint: OPTIONAL,
    check({ ungroupedMetadata, hasHdr10Plus }, report): void {
      if (ungroupedMetadata > 0 && !hasHdr10Plus) {
        report({ field: "av1M", message: "Samples with metadata OBUs are in no av1M sample group." });
      }
    },
  }),
  rule({
    id: "mp4/av1-hdr10plus-group",
    ...AV1_HDR10PLUS.shall("3.2"),
    summary: "A track with HDR10+ has no av1M sample group.",
    hint: `FFmpeg writes no metadata sample groups. ${COPY_FILE}`,
    check({ hasHdr10Plus, usesMetadataGroups }, report): void {
      if (hasHdr10Plus && usesMetadataGroups) {
        report({ field: "av1M", message: "The track has HDR10+ metadata and an av1M sample group." });
      }
    },
  }),
  rule({
    id: "mp4/av1-hdr10plus-brand",
    ...AV1_HDR10PLUS.should("3.2"),
    severity: "info",
    summary: "A file with HDR10+ in AV1 has the cdm4 brand.",
    hint: "The brand lets a player know of HDR10+ before it decodes.",
    check({ mp4, hasHdr10Plus }, report): void {
      if (hasHdr10Plus && !hasBrand(mp4, "cdm4")) {
        report({
          field: "compatible_brands",
          message: "The track has HDR10+ metadata, and the file has no cdm4 brand.",
        });
      }
    },
  }),
  rule({
    id: "mp4/av1-hdr10plus-missing",
    ...AV1_HDR10PLUS.shall("3.2"),
    summary: "The AV1 track of a file with the cdm4 brand has HDR10+ metadata.",
    hint: "The metadata was lost on the way, or the brand was copied from another file.",
    check({ mp4, hasHdr10Plus, readSamples }, report): void {
      // In a file with several tracks, the brand may be meant for another.
      if (hasHdr10Plus || readSamples === 0 || mp4.videoTracks > 1 || !hasBrand(mp4, "cdm4")) return;
      report({
        field: "compatible_brands",
        message: "The file has the cdm4 brand, and its AV1 track has no HDR10+ metadata.",
      });
    },
  }),
];
