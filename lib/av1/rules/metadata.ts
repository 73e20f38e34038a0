// Rules for metadata OBUs, apart from the contents of HDR metadata.
import { fieldName } from "../../bits/coder.ts";
import { expectAtMost, expectEqual, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import { endWithTrailingBits } from "../fixes.ts";
import { hasClock } from "../format.ts";
import { MAX_UINT32 } from "../syntax/descriptors.ts";
import type { FrameHeader } from "../syntax/frame.ts";
import { METADATA_TYPE_ITUT_T35, METADATA_TYPE_TIMECODE, type Scalability, type Timecode } from "../syntax/metadata.ts";
import type { ObuHeader } from "../syntax/obu.ts";
import type { SequenceHeader } from "../syntax/sequence_header.ts";
import type { TemporalUnit } from "../temporal_unit.ts";
import { DAMAGED_HEADER, practice, shall, should, tolerated } from "./clause.ts";
import { describeTrailingFault, type ObuEnd } from "./obu.ts";

const LAST_PRIVATE_METADATA_TYPE = 31;
export const LAST_SCALABILITY_MODE = 28;
const LAST_COUNTING_TYPE = 6;

export interface MetadataObu {
  obu: ObuHeader;
  metadata_type: number;
}

export const METADATA_RULES: readonly Rule<MetadataObu>[] = [
  rule<MetadataObu>({
    id: "av1/metadata-type-range",
    ...shall("4.10.5"),
    summary: "metadata_type is below 2^32.",
    hint: DAMAGED_HEADER,
    check: ({ metadata_type }, report) => expectRange(report, "metadata_type", metadata_type, 0, MAX_UINT32),
  }),
  rule<MetadataObu>({
    id: "av1/metadata-type-reserved",
    ...practice("6.7.1"),
    summary: "metadata_type is not a reserved value.",
    hint: "Decoders skip it. The values 6 to 31 are for private use.",
    check: ({ metadata_type }, report) =>
      expectRange(report, "metadata_type", metadata_type, 1, LAST_PRIVATE_METADATA_TYPE),
  }),
  rule<MetadataObu>({
    id: "av1/metadata-not-layer-specific",
    ...tolerated("6.7.1"),
    summary: "Static HDR, scalability and timecode metadata has no OBU extension header.",
    hint: "It applies to all layers, but a tool that drops layers may drop it too.",
    check({ obu, metadata_type: type }, report): void {
      if (!obu.obu_extension_flag || type === 0 || type === METADATA_TYPE_ITUT_T35 || type > METADATA_TYPE_TIMECODE) {
        return;
      }
      report({ field: "obu_extension_flag", actual: 1, expected: `0 for metadata_type ${type}` });
    },
  }),
];

export const metadataTrailingBits: Rule<ObuEnd> = rule({
  id: "av1/metadata-trailing-bits",
  ...shall("5.3.1, 5.8.1"),
  summary: "The payload of a metadata OBU is followed by trailing bits.",
  hint: "Decoders drop the metadata, or refuse the stream. Its writer must add the byte 0x80 and count it in obu_size.",
  fix: endWithTrailingBits,
  check(end, report): void {
    if (end.lastOneBit !== end.position) report(describeTrailingFault(end));
  },
});

export interface ScalabilityInSequence {
  scalability: Scalability;
  sequence: SequenceHeader | undefined;
}

export const SCALABILITY_RULES: readonly Rule<ScalabilityInSequence>[] = [
  rule<ScalabilityInSequence>({
    id: "av1/scalability-mode-reserved",
    ...practice("6.7.5"),
    summary: "scalability_mode_idc is not a reserved value.",
    check: ({ scalability }, report) =>
      expectRange(report, "scalability_mode_idc", scalability.scalability_mode_idc, 0, LAST_SCALABILITY_MODE),
  }),
  rule<ScalabilityInSequence>({
    id: "av1/scalability-structure",
    ...shall("6.7.6.1"),
    summary: "In a scalability structure, the reserved bits are 0, no spatial layer is larger than the sequence " +
      "header allows, and the first picture of the temporal group has temporal_id 0.",
    hint: "A server that drops layers relies on this structure. Correct it in the encoder, or leave the metadata out.",
    check({ scalability: s, sequence }, report): void {
      expectEqual(report, "scalability_structure_reserved_3bits", s.scalability_structure_reserved_3bits, 0);
      if (s.temporal_group_size > 0) {
        expectEqual(
          report,
          "temporal_group_temporal_id",
          s.temporal_group[0].temporal_group_temporal_id,
          0,
          undefined,
          0,
        );
      }
      if (!sequence) return;
      const [width, height] = [sequence.max_frame_width_minus_1 + 1, sequence.max_frame_height_minus_1 + 1];
      s.spatial_layer_max_width.forEach((layerWidth, i) => {
        expectAtMost(report, "spatial_layer_max_width", layerWidth, width, "the sequence's width", i);
        expectAtMost(
          report,
          "spatial_layer_max_height",
          s.spatial_layer_max_height[i],
          height,
          "the sequence's height",
          i,
        );
      });
    },
  }),
];

export const scalabilityPosition: Rule<{ late: boolean; differs: boolean }> = rule({
  id: "av1/scalability-position",
  ...should("6.7.5"),
  summary: "The first scalability metadata of a coded video sequence comes between the sequence header and the " +
    "first frame. Any later one is an exact copy of it.",
  check({ late, differs }, report): void {
    if (!late && !differs) return;
    const message = differs
      ? "The scalability metadata differs from the earlier one of its coded video sequence."
      : "The scalability metadata should first come between the sequence header and the first frame header of its coded video sequence.";
    report({ field: "scalability_mode_idc", message });
  },
});

export const scalabilityTemporalGroup: Rule<{ scalability: Scalability; unit: TemporalUnit }> = rule({
  id: "av1/scalability-temporal-group",
  ...shall("6.7.6.1"),
  summary: "Scalability metadata describes a temporal group only if all layers of a " +
    "temporal unit have the same temporal_id.",
  hint: "Leave the temporal group description out, or give all layers of a temporal unit one temporal_id.",
  check({ scalability, unit }, report): void {
    if (!scalability.temporal_group_description_present_flag) return;
    const first = unit.temporalIds.find((id) => id >= 0);
    if (unit.temporalIds.every((id) => id < 0 || id === first)) return;
    const expected = "0, since the layers of this temporal unit differ in temporal_id";
    report({ field: "temporal_group_description_present_flag", actual: 1, expected });
  },
});

export const spatialLayerSize: Rule<{ scalability: Scalability; header: FrameHeader }> = rule({
  id: "av1/spatial-layer-size",
  ...practice("6.7.6.1"),
  summary: "A frame is no larger than the maximum size that the scalability structure gives for its spatial layer.",
  check({ scalability, header: h }, report): void {
    const [width, height] = [
      scalability.spatial_layer_max_width[h.spatial_id],
      scalability.spatial_layer_max_height[h.spatial_id],
    ];
    const tooSmall = (name: string, actual: number, needed: number): void => {
      report({
        field: fieldName(name, h.spatial_id),
        actual,
        expected: `at least ${needed}, as a frame of that layer is`,
      });
    };
    if (h.FrameWidth > width) tooSmall("spatial_layer_max_width", width, h.FrameWidth);
    if (h.FrameHeight > height) tooSmall("spatial_layer_max_height", height, h.FrameHeight);
  },
});

export interface TimecodeInSequence {
  /** With the values that it leaves out taken from `previous`. */
  timecode: Timecode;
  /** The timecode before it in decoding order. */
  previous: Timecode | undefined;
  /** How many of seconds, minutes and hours an earlier timecode had. */
  knownParts: number;
  sequence: SequenceHeader | undefined;
}

export const TIMECODE_RULES: readonly Rule<TimecodeInSequence>[] = [
  rule<TimecodeInSequence>({
    id: "av1/timecode-range",
    ...shall("6.7.7"),
    summary: "In a timecode, hours are 0 to 23, minutes and seconds are 0 to 59, and n_frames is below the frame rate.",
    hint: "Correct the timecode at its source, and check that it counts at the frame rate of the stream.",
    check({ timecode: t, sequence }, report): void {
      if (t.seconds_flag) expectRange(report, "seconds_value", t.seconds_value, 0, 59);
      if (t.minutes_flag) expectRange(report, "minutes_value", t.minutes_value, 0, 59);
      if (t.hours_flag) expectRange(report, "hours_value", t.hours_value, 0, 23);
      if (!sequence || !hasClock(sequence)) return;
      // The text halves this, as for a clock that counts fields, which would forbid the second half of every second.
      const maxFps = Math.ceil(sequence.timing_info.time_scale / sequence.timing_info.num_units_in_display_tick);
      expectRange(report, "n_frames", t.n_frames, 0, maxFps - 1);
    },
  }),
  rule<TimecodeInSequence>({
    id: "av1/timecode-inferred",
    ...tolerated("6.7.7"),
    summary: "A timecode leaves out its hours, minutes or seconds only if an earlier timecode gave them.",
    hint: "Decoding is not affected. Make the first timecode a full timestamp, with hours, minutes and seconds.",
    check({ timecode: t, knownParts }, report): void {
      const parts = Math.max(knownParts, t.seconds_flag + t.minutes_flag + t.hours_flag);
      if (parts === 3) return;
      const field = ["seconds_value", "minutes_value", "hours_value"][parts];
      report({ field, message: `The timecode leaves out ${field}, and no earlier timecode has it.` });
    },
  }),
  rule<TimecodeInSequence>({
    id: "av1/timecode-format",
    ...should("6.7.7"),
    summary:
      "counting_type is not a reserved value. counting_type and time_offset_length are the same in all timecodes.",
    check({ timecode: t, previous }, report): void {
      expectRange(report, "counting_type", t.counting_type, 0, LAST_COUNTING_TYPE);
      if (!previous) return;
      expectEqual(report, "counting_type", t.counting_type, previous.counting_type, "as in the timecode before");
      expectEqual(
        report,
        "time_offset_length",
        t.time_offset_length,
        previous.time_offset_length,
        "as in the timecode before",
      );
    },
  }),
];

export const timecodeOrder: Rule<{ timecode: Timecode; previous: Timecode; sequence: SequenceHeader }> = rule({
  id: "av1/timecode-order",
  ...shall("6.7.7"),
  summary: "With timing info, a timecode goes back only where discontinuity_flag is 1.",
  hint: "Set discontinuity_flag at an edit, and at midnight.",
  check({ timecode, previous, sequence }, report): void {
    if (timecode.discontinuity_flag || !hasClock(sequence)) return;
    const { time_scale, num_ticks_per_picture_minus_1 } = sequence.timing_info;
    const clock = (t: Timecode): number =>
      ((t.hours_value * 60 + t.minutes_value) * 60 + t.seconds_value) * time_scale +
      t.n_frames * (num_ticks_per_picture_minus_1 + 1) + t.time_offset_value;
    if (clock(timecode) >= clock(previous)) return;
    report({
      field: "clockTimestamp",
      actual: clock(timecode),
      expected: `at least that of the frame before, ${clock(previous)}`,
    });
  },
});
