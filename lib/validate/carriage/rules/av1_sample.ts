// What an AV1 sample may hold, and how it is marked.
import { METADATA_TYPE_ITUT_T35 } from "../../../av1/syntax/metadata.ts";
import {
  holdsTileData,
  OBU_PADDING,
  OBU_REDUNDANT_FRAME_HEADER,
  OBU_TEMPORAL_DELIMITER,
  OBU_TILE_LIST,
} from "../../../av1/syntax/obu.ts";
import type { Sample, SampleGrouping } from "../../../media/sample.ts";
import type { Unit } from "../../../media/unit.ts";
import { expectOneOf } from "../../../rule/expect.ts";
import { type Rule, rule } from "../../../rule/rule.ts";
import { SYNC_HINT } from "./sync.ts";

const SAMPLE = "AV1-ISOBMFF 2.4";
const BOTH = `${SAMPLE}; Matroska AV1 mapping`;
const OPTIONAL = "Few muxers write this, and players do without it.";

/** An OBU of a sample. */
export interface SampleObu {
  unit: Unit;
  type: number;
  /** Its place in the sample, from 0. */
  index: number;
  /** Where its payload starts in `unit.bytes`. */
  payloadStart: number;
}

const NEEDLESS: Readonly<Record<number, string>> = {
  [OBU_TEMPORAL_DELIMITER]: "temporal delimiter",
  [OBU_REDUNDANT_FRAME_HEADER]: "redundant frame header",
  [OBU_PADDING]: "padding OBU",
};

export const OBU_RULES: readonly Rule<SampleObu>[] = [
  rule({
    id: "container/av1-tile-list",
    spec: BOTH,
    severity: "error",
    summary: "A sample holds no tile list OBU.",
    hint: "Large scale tile streams can't be stored in MP4 or Matroska.",
    check({ type }, report): void {
      if (type === OBU_TILE_LIST) report({ field: "obu_type", actual: type, message: "A sample has a tile list OBU." });
    },
  }),
  rule({
    id: "container/av1-needless-obu",
    spec: BOTH,
    severity: "warning",
    summary: "A sample holds no temporal delimiter, redundant frame header or padding OBU.",
    hint: "Remux with FFmpeg, which drops them.",
    check({ type }, report): void {
      if (type in NEEDLESS) {
        report({
          field: "obu_type",
          actual: type,
          message: `A sample has a ${NEEDLESS[type]}, which a muxer should drop.`,
        });
      }
    },
  }),
  rule({
    id: "container/av1-trailing-padding",
    spec: BOTH,
    severity: "info",
    summary: "The trailing bits of an OBU only fill its last byte.",
    hint: "The zero bytes only take up room.",
    check({ unit: { bytes, start, end, size }, type, payloadStart }, report): void {
      if (holdsTileData(type) || end - start < size || end <= payloadStart || bytes[end - 1] !== 0) return;
      if (type !== OBU_PADDING) {
        report({ field: "trailing_zero_bit", message: `An OBU of type ${type} is padded with zero bytes.` });
      }
    },
  }),
];

/** What a sample that was read whole holds. One object serves all samples. */
export class Av1Sample {
  sample: Sample = { offset: 0, size: 0 };
  obus = 0;
  /** How many frame headers it has. */
  frames = 0;
  /** A temporal delimiter comes after another OBU. */
  lateDelimiter = false;
  /** A frame header could not be read, so what is known of the frames is not all. */
  unread = false;
  sequenceHeaderFirst = false;
  startsWithShownKeyFrame = false;
  startsWithSwitchFrame = false;
  /** Its first frame is an intra-only frame, and all others are intra frames too. */
  intraOnly = false;
  hasHiddenKeyFrame = false;
  /** For each metadata OBU, metadata_type in the top byte, and for T.35 the first three bytes of the message. */
  readonly metadata: number[] = [];

  begin(sample: Sample): void {
    this.sample = sample;
    this.obus = this.frames = 0;
    this.lateDelimiter =
      this.unread =
      this.sequenceHeaderFirst =
      this.startsWithShownKeyFrame =
        false;
    this.startsWithSwitchFrame = this.intraOnly = this.hasHiddenKeyFrame = false;
    if (this.metadata.length > 0) this.metadata.length = 0;
  }

  /** The description of the sample's group of a type, if it is in one. */
  group(type: string): Uint8Array | undefined {
    return this.sample.groups?.find((group) => group.grouping_type === type && group.description)?.description;
  }
}

export const SAMPLE_RULES: readonly Rule<Av1Sample>[] = [
  rule({
    id: "container/av1-temporal-unit",
    spec: BOTH,
    severity: "error",
    summary: "A sample is one temporal unit, so it has no temporal delimiter after its start.",
    hint: "Extract the stream and mux it again.",
    check({ lateDelimiter }, report): void {
      if (lateDelimiter) {
        report({ message: "A sample has a temporal delimiter after its start, so it is more than one temporal unit." });
      }
    },
  }),
  rule({
    id: "container/av1-sync-sample",
    spec: BOTH,
    severity: "error",
    summary: "A sync sample or keyframe starts with a shown key frame, and has a sequence header before it.",
    hint: SYNC_HINT,
    check({ sample, frames, unread, sequenceHeaderFirst, startsWithShownKeyFrame }, report): void {
      if (!sample.sync || frames === 0) return;
      if (!startsWithShownKeyFrame && !unread) {
        report({
          field: "frame_type",
          message: "A sync sample must start with a key frame that has show_frame 1; this one does not.",
        });
      } else if (!sequenceHeaderFirst) {
        report({
          field: "sequence_header_obu",
          message: "A sync sample has no sequence header before its first frame.",
        });
      }
    },
  }),
];

export const av1IntraOnlyReference: Rule<Av1Sample> = rule({
  id: "matroska/av1-intra-only-reference",
  spec: "Matroska AV1 mapping",
  severity: "warning",
  summary: "A block group with an intra-only frame has a ReferenceBlock of 0.",
  hint:
    "The mapping requires this, so that the block is not taken for a random access point. A SimpleBlock needs no reference.",
  check({ sample, intraOnly }, report): void {
    if (intraOnly && sample.referencesItself === false) {
      report({
        field: "ReferenceBlock",
        message: "A block group with an intra-only frame has no ReferenceBlock of 0.",
      });
    }
  },
});

/** Whether a sample with this metadata is rightly in a metadata group. */
function hasMetadata({ metadata }: Av1Sample, { grouping_type_parameter: parameter }: SampleGrouping): boolean {
  return metadata.some((key) => parameter === undefined || key >>> 24 === parameter >>> 24);
}

export const MP4_SAMPLE_RULES: readonly Rule<Av1Sample>[] = [
  rule({
    id: "mp4/av1-is-leading",
    spec: SAMPLE,
    severity: "error",
    summary: "is_leading is 0 or 2.",
    hint: "AV1 has no leading samples. Remux the file.",
    check({ sample: { isLeading = 0 } }, report): void {
      if (isLeading & 1) expectOneOf(report, "is_leading", isLeading, [0, 2]);
    },
  }),
  rule({
    id: "mp4/av1-intra-only",
    spec: SAMPLE,
    severity: "info",
    summary: "A sample with an intra-only frame has sample_depends_on 2.",
    hint: OPTIONAL,
    check({ sample: { dependsOn }, intraOnly }, report): void {
      if (intraOnly && dependsOn !== 2) {
        report({ field: "sample_depends_on", actual: dependsOn, expected: "2 for an intra-only frame" });
      }
    },
  }),
  rule({
    id: "mp4/av1-forward-key-frame",
    spec: SAMPLE,
    severity: "info",
    summary: "A sample with a delayed random access point is in an av1f sample group.",
    hint: OPTIONAL,
    check(held, report): void {
      if (held.hasHiddenKeyFrame && !held.group("av1f")) {
        report({ field: "av1f", message: "A sample with a hidden key frame is in no av1f sample group." });
      }
    },
  }),
  rule({
    id: "mp4/av1-switch-frame",
    spec: SAMPLE,
    severity: "info",
    summary: "A sample that starts with a switch frame is in an av1s sample group.",
    hint: OPTIONAL,
    check(held, report): void {
      if (held.startsWithSwitchFrame && !held.group("av1s")) {
        report({ field: "av1s", message: "A sample with a switch frame is in no av1s sample group." });
      }
    },
  }),
];

export const av1CompositionOffsets: Rule<Sample> = rule({
  id: "mp4/av1-composition-offsets",
  spec: SAMPLE,
  severity: "error",
  summary: "An AV1 track has no ctts box, and its fragments have no composition offsets.",
  hint: "AV1 samples are shown in the order in which they are stored. Remux the file.",
  check({ compositionOffsetIn: field }, report): void {
    if (field) {
      report({ field, message: `The ${field} box gives composition offsets, which an AV1 track must not have.` });
    }
  },
});

/** A sample, and a group that it is in. */
export interface GroupMember {
  held: Av1Sample;
  group: SampleGrouping;
}

export const GROUP_RULES: readonly Rule<GroupMember>[] = [
  rule({
    id: "mp4/av1-sample-group",
    spec: "AV1-ISOBMFF 2.5 to 2.8",
    severity: "warning",
    summary: "A sample in an av1f, av1m, av1s or av1M group holds what the group stands for.",
    hint: "Players that trust the group seek or switch at the wrong place. Remux the file.",
    check({ held, group }, report): void {
      const field = group.grouping_type;
      const lacks = field === "av1f" && !held.hasHiddenKeyFrame
        ? "has no hidden key frame"
        : field === "av1m" && held.frames < 2
        ? "has only one frame"
        : field === "av1s" && !held.startsWithSwitchFrame
        ? "does not start with a switch frame"
        : field === "av1M" && !hasMetadata(held, group) && "has no metadata OBU of the group's type";
      if (lacks && !held.unread) report({ field, message: `A sample is in an ${field} sample group, but ${lacks}.` });
    },
  }),
  rule({
    id: "mp4/av1-t35-group",
    spec: "AV1-ISOBMFF 2.8.4",
    severity: "error",
    summary: "The parameters of an av1M group for ITU-T T.35 metadata are the first 24 bits of the message.",
    check({ held, group }, report): void {
      const parameter = group.grouping_type_parameter ?? 0;
      if (group.grouping_type !== "av1M" || parameter >>> 24 !== METADATA_TYPE_ITUT_T35) return;
      if (!hasMetadata(held, group) || held.metadata.includes(parameter)) return;
      const actual = `0x${(parameter & 0xffffff).toString(16).padStart(6, "0")}`;
      report({
        field: "metadata_specific_parameters",
        actual,
        expected: "the first 24 bits of a T.35 message in the sample",
      });
    },
  }),
  rule({
    id: "mp4/av1-metadata-group-parameters",
    spec: "AV1-ISOBMFF 2.8.4",
    severity: "warning",
    summary: "The parameters of an av1M group for other metadata than ITU-T T.35 are 0.",
    check({ group: { grouping_type, grouping_type_parameter: parameter = 0 } }, report): void {
      const actual = parameter & 0xffffff;
      if (grouping_type !== "av1M" || parameter >>> 24 === METADATA_TYPE_ITUT_T35 || actual === 0) return;
      report({
        field: "metadata_specific_parameters",
        actual,
        expected: `0 for the metadata_type ${parameter >>> 24}`,
      });
    },
  }),
];

export const av1ForwardDistance: Rule<{ stated: number; actual: number }> = rule({
  id: "mp4/av1-forward-distance",
  spec: "AV1-ISOBMFF 2.3.4, 2.5",
  severity: "error",
  summary: "fwd_distance leads from a delayed random access point to the sample that shows its key frame.",
  hint: "Decoding from this point gives broken pictures. Remux the file.",
  check({ stated, actual }, report): void {
    if (stated !== actual) {
      report({
        field: "fwd_distance",
        actual: stated,
        expected: `${actual}, the samples before the key frame is shown`,
      });
    }
  },
});
