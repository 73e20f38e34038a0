// The AV1 configuration record, which MP4 and Matroska share.
import { firstDifference } from "../../../av1/sequence_checker.ts";
import { METADATA_TYPE_ITUT_T35 } from "../../../av1/syntax/metadata.ts";
import {
  holdsTileData,
  isFramePart,
  OBU_METADATA,
  OBU_SEQUENCE_HEADER,
  type ObuHeader,
} from "../../../av1/syntax/obu.ts";
import type { SequenceHeader } from "../../../av1/syntax/sequence_header.ts";
import type { Av1Configuration } from "../../../container/decoder_configuration.ts";
import { expectEqual } from "../../../rule/expect.ts";
import { type Report, type Rule, rule } from "../../../rule/rule.ts";
import { rebuildConfiguration } from "../fixes.ts";
import { compareSize, type DescribedSize, SIZE_HINT } from "./description.ts";
import { AV1_HDR10PLUS, AV1_IN_MATROSKA, av1InBoth } from "./sources.ts";

const RECORD_HINT = "Players choose a decoder from the record.";

export const av1cVersion: Rule<Av1Configuration> = rule({
  id: "container/av1c-version",
  ...av1InBoth("2.3.4").shall(),
  summary: "marker and version in av1C are 1.",
  hint: RECORD_HINT,
  fix: rebuildConfiguration,
  check(record, report): void {
    expectEqual(report, "marker", record.marker, 1);
    expectEqual(report, "version", record.version, 1);
  },
});

/** The fields of av1C that repeat those of a sequence header. */
export function av1RecordFields(sequence: SequenceHeader): Partial<Av1Configuration> {
  const { seq_profile, operating_points: [first], color_config: colour } = sequence;
  return {
    seq_profile,
    seq_level_idx_0: first.seq_level_idx,
    seq_tier_0: first.seq_tier,
    high_bitdepth: colour.high_bitdepth,
    twelve_bit: colour.twelve_bit,
    monochrome: colour.mono_chrome,
    chroma_subsampling_x: colour.subsampling_x,
    chroma_subsampling_y: colour.subsampling_y,
    chroma_sample_position: colour.chroma_sample_position,
  };
}

export const av1cFields: Rule<{ record: Av1Configuration; sequence: SequenceHeader }> = rule({
  id: "container/av1c-fields",
  ...av1InBoth("2.3.4").shall(),
  summary: "The profile, level, tier and colour format in av1C are those of every sequence header that it covers.",
  hint: RECORD_HINT,
  fix: rebuildConfiguration,
  check({ record, sequence }, report): void {
    for (const [field, value] of Object.entries(av1RecordFields(sequence))) {
      const actual = record[field as keyof Av1Configuration];
      if (actual === value) continue;
      report({
        field,
        actual,
        expected: `${value}`,
        message: `${field} in av1C is ${actual}, but the sequence header has ${value}.`,
      });
    }
  },
});

/** One of the configOBUs. */
export interface ConfigObu {
  header: ObuHeader;
  index: number;
  inMatroska: boolean;
  metadataType: number;
  isHdr10Plus: boolean;
}

export const av1cObus: Rule<ConfigObu> = rule({
  id: "container/av1c-obus",
  ...av1InBoth("2.3.4").shall(),
  summary: "The OBUs in av1C have sizes and hold no frame, and only the first may be a sequence header.",
  hint: RECORD_HINT,
  fix: rebuildConfiguration,
  check({ header: { obu_type: actual, obu_has_size_field }, index, inMatroska }, report): void {
    if (actual === OBU_SEQUENCE_HEADER && index > 0) {
      report({
        field: "configOBUs",
        message: `OBU ${index} of configOBUs is a sequence header; only OBU 0 may be one.`,
      });
    }
    const forbidden = inMatroska
      ? actual !== OBU_SEQUENCE_HEADER && actual !== OBU_METADATA
      : isFramePart(actual) || holdsTileData(actual);
    if (forbidden) {
      report({
        field: "obu_type",
        actual,
        message: `configOBUs has an OBU of type ${actual}, which belongs in a sample.`,
      });
    }
    // Matroska lets the last go without a size, and no OBU can follow one that does.
    if (!inMatroska) expectEqual(report, "obu_has_size_field", obu_has_size_field, 1, "in configOBUs");
  },
});

export const av1cHdr10Plus: Rule<ConfigObu> = rule({
  id: "container/av1c-hdr10plus",
  ...AV1_HDR10PLUS.shall("3.1"),
  summary: "The OBUs in av1C hold no HDR10+ metadata.",
  hint: "HDR10+ describes single frames, so it belongs in the samples.",
  fix: rebuildConfiguration,
  check({ metadataType, isHdr10Plus }, report): void {
    if (metadataType === METADATA_TYPE_ITUT_T35 && isHdr10Plus) {
      report({ field: "configOBUs", message: "configOBUs has an HDR10+ metadata OBU." });
    }
  },
});

/** A sequence header in a sample, and the one that it should repeat. */
export interface RepeatedSequence {
  first: SequenceHeader;
  sequence: SequenceHeader;
}

/** The first difference in what a sequence header says of the pictures, as against how they are coded. */
function formatDifference({ first, sequence }: RepeatedSequence): string | undefined {
  const { still_picture, color_config: { separate_uv_delta_q: _, ...color_config } } = first;
  return firstDifference(sequence, { still_picture, color_config })?.field;
}

function reportDifference(field: string | undefined, report: Report): void {
  if (field) report({ field, message: `The sequence header in a sample differs in ${field} from the one in av1C.` });
}

export const av1cSequenceHeader: Rule<RepeatedSequence> = rule({
  id: "container/av1c-sequence-header",
  ...av1InBoth("2.3.4").tolerated(),
  summary: "A sequence header in av1C has the colour configuration of those in the samples.",
  hint: "Players set up the display from the record.",
  fix: rebuildConfiguration,
  check: (subject, report) => reportDifference(formatDifference(subject), report),
});

export const av1cCodingTools: Rule<RepeatedSequence> = rule({
  id: "container/av1c-coding-tools",
  ...av1InBoth("2.3.4").practice(),
  severity: "info",
  summary: "A sequence header in av1C also equals that of the samples in all other fields.",
  hint: "FFmpeg writes this when it encodes with SVT-AV1. Decoders take the header in the sample.",
  fix: rebuildConfiguration,
  check(subject, report): void {
    if (!formatDifference(subject)) reportDifference(firstDifference(subject.first, subject.sequence)?.field, report);
  },
});

export const av1SequenceChange: Rule<RepeatedSequence> = rule({
  id: "matroska/av1-sequence-change",
  ...AV1_IN_MATROSKA.shall(),
  summary: "All sequence headers in the blocks of a track are the same, apart from their operating parameters.",
  hint: "Streams with different settings were joined. " +
    "Encode them with the same settings, or keep them in separate segments.",
  check({ first, sequence }, report): void {
    const field = firstDifference(first, sequence)?.field;
    if (field) report({ field, message: `A sequence header differs in ${field} from the first one of the track.` });
  },
});

export const av1PictureSize: Rule<DescribedSize> = rule({
  id: "container/av1-picture-size",
  ...av1InBoth("2.2.4").shall(),
  summary: "The picture size of an AV1 track is the maximum frame size of its sequence header.",
  hint: SIZE_HINT,
  check: (subject, report) => compareSize(subject, "the maximum in the sequence header is", report),
});

export const av1TimingInfo: Rule<SequenceHeader> = rule({
  id: "container/av1-timing-info",
  ...av1InBoth("2.3.4").should(),
  severity: "info",
  summary: "The sequence header has no timing information, since the container gives the times.",
  hint: "It does no harm: players ignore it.",
  check: (sequence, report) =>
    expectEqual(report, "timing_info_present_flag", sequence.timing_info_present_flag, 0, "in a container"),
});
