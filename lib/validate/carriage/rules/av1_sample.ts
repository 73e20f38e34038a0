// What an AV1 sample may hold, and how it is marked.
import {
  holdsTileData,
  OBU_PADDING,
  OBU_REDUNDANT_FRAME_HEADER,
  OBU_TEMPORAL_DELIMITER,
  OBU_TILE_LIST,
} from "../../../av1/syntax/obu.ts";
import { COPY_FILE } from "../../../media/mux_hint.ts";
import type { Sample } from "../../../media/sample.ts";
import type { Unit } from "../../../media/unit.ts";
import { type Rule, rule } from "../../../rule/rule.ts";
import { unmarkSyncSamples } from "../fixes.ts";
import { AV1_IN_MATROSKA, av1InBoth } from "./sources.ts";
import { SYNC_HINT } from "./sync.ts";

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
    ...av1InBoth("2.4").shall(),
    summary: "A sample holds no tile list OBU.",
    hint: "Large scale tile streams can't be stored in MP4 or Matroska.",
    check({ type }, report): void {
      if (type === OBU_TILE_LIST) report({ field: "obu_type", actual: type, message: "A sample has a tile list OBU." });
    },
  }),
  rule({
    id: "container/av1-needless-obu",
    ...av1InBoth("2.4").should(),
    summary: "A sample holds no temporal delimiter, redundant frame header or padding OBU.",
    hint: `They only waste space, and FFmpeg drops them. ${COPY_FILE}`,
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
    ...av1InBoth("2.4").should(),
    severity: "info",
    summary: "The trailing bits of an OBU only fill its last byte.",
    hint: "The zero bytes only waste space.",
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
    ...av1InBoth("2.4").shall(),
    summary: "A sample is one temporal unit, so it has no temporal delimiter after its start.",
    hint: "Players give each sample one time, so frames are dropped or mistimed. Mux the track again from its source.",
    check({ lateDelimiter }, report): void {
      if (lateDelimiter) {
        report({ message: "A sample has a temporal delimiter after its start, so it is more than one temporal unit." });
      }
    },
  }),
  rule({
    id: "container/av1-sync-sample",
    ...av1InBoth("2.4").shall(),
    summary: "A sync sample or keyframe starts with a shown key frame, and has a sequence header before it.",
    hint: SYNC_HINT,
    fix: unmarkSyncSamples,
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
  ...AV1_IN_MATROSKA.tolerated(),
  summary: "A block group with an intra-only frame has a ReferenceBlock of 0.",
  hint: "The mapping requires this, so that the block is not mistaken for a random access point. " +
    "A SimpleBlock needs no reference.",
  check({ sample, intraOnly }, report): void {
    if (intraOnly && sample.referencesItself === false) {
      report({
        field: "ReferenceBlock",
        message: "A block group with an intra-only frame has no ReferenceBlock of 0.",
      });
    }
  },
});
