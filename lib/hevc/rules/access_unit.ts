import { expectEqual } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { AccessUnit } from "../access_unit.ts";
import { delimiterFirst, matchTemporalIds } from "../fixes/framing.ts";
import { describeNalType, type NalHeader } from "../syntax/nal.ts";
import { SliceType } from "../syntax/slice_header.ts";
import { inRange, RESERVED_HINT, shall, tolerated } from "./define.ts";

const ORDER = shall("7.4.2.4.4");

export const firstSlicePresent: Rule<boolean> = rule({
  id: "hevc/first-slice-missing",
  ...shall("7.4.2.4.5"),
  summary: "Each picture starts with its first slice segment.",
  hint: "The start of this picture was lost, or the stream was cut inside it.",
  check: (first, report) =>
    expectEqual(report, "first_slice_segment_in_pic_flag", Number(first), 1, "in the first slice segment of a picture"),
});

export const endsWithPicture: Rule<{ pictures: number; unitsLeft: number }> = rule({
  id: "hevc/access-unit-without-picture",
  ...tolerated("7.4.2.4.4"),
  summary: "The last access unit of a stream has a picture.",
  hint: "The stream was cut after these units. A decoder ignores them.",
  check({ pictures, unitsLeft }, report): void {
    if (unitsLeft === 0) return;
    const units = unitsLeft === 1 ? "1 NAL unit" : `${unitsLeft} NAL units`;
    report({
      message: pictures === 0
        ? `The stream has ${units} and no picture.`
        : `The stream ends with ${units} and no picture after that.`,
    });
  },
});

export const DELIMITER_RULES: readonly Rule<{ picType: number; unitsBefore: number }>[] = [
  inRange(tolerated("7.4.3.5"), "pic_type", ({ picType }) => picType, 0, 2, RESERVED_HINT),
  rule({
    id: "hevc/delimiter-first",
    ...tolerated("7.4.2.4.4"),
    summary: "An access unit delimiter is the first unit of its access unit, and the only one.",
    hint: "A muxer or an editing tool has put units in front of it. Some decoders then split the access unit in two.",
    fix: delimiterFirst,
    check({ unitsBefore }, report): void {
      if (unitsBefore > 0) {
        report({
          field: "nal_unit_type",
          message: `The delimiter is unit ${unitsBefore + 1} of its access unit; it must be the first.`,
        });
      }
    },
  }),
];

/** For each slice segment after the first of a picture. */
export const SAME_PICTURE_RULES: readonly Rule<{ nal: NalHeader; au: AccessUnit }>[] = [
  rule({
    id: "hevc/picture-has-one-type",
    ...shall("7.4.2.2"),
    summary: "All slice segments of a picture have the same NAL unit type and TemporalId.",
    hint: "If a picture has lost its first slice segment, the others look like part of the picture before.",
    check({ nal, au }, report): void {
      const because = "as in the picture's first slice segment";
      expectEqual(report, "nal_unit_type", nal.nal_unit_type, au.nalType, because);
      expectEqual(report, "nuh_temporal_id_plus1", nal.TemporalId + 1, au.temporalId + 1, because);
    },
  }),
];

export const ACCESS_UNIT_RULES: readonly Rule<AccessUnit>[] = [
  rule({
    id: "hevc/suffix-after-slice",
    ...ORDER,
    summary: "Suffix SEI and filler data don't come before the first slice of their access unit.",
    hint:
      "A muxer or an editing tool moved the unit, or the picture that it followed was cut off. Cut and mux only between whole access units.",
    check({ earlySuffixType: type }, report): void {
      if (type >= 0) {
        report({
          field: "nal_unit_type",
          message: `A unit of type ${describeNalType(type)} comes before the picture's first slice.`,
        });
      }
    },
  }),
  rule({
    id: "hevc/pic-type-covers-slices",
    ...tolerated("7.4.3.5"),
    summary: "The delimiter's pic_type allows each slice type of its picture.",
    hint:
      "The encoder or muxer wrote the delimiter without looking at the slices. Decoders don't need it. A pic_type of 2 is right for every picture.",
    check({ picType, sliceTypes }, report): void {
      const needed = sliceTypes & 1 << SliceType.B ? 2 : sliceTypes & 1 << SliceType.P ? 1 : 0;
      if (picType < 0 || picType >= needed) return;
      report({
        field: "pic_type",
        actual: picType,
        expected: `at least ${needed}, since the picture has a ${"IPB"[needed]} slice`,
      });
    },
  }),
];

/** For an access unit whose picture, delimiter or filler is above sub-layer 0. */
export const SUB_LAYER_UNIT_RULES: readonly Rule<AccessUnit>[] = [
  rule({
    id: "hevc/non-vcl-temporal-id",
    ...tolerated("7.4.2.2"),
    summary: "No delimiter, PPS, SEI or filler unit is in a lower sub-layer than its picture.",
    hint:
      "x265 and many muxers put these units in sub-layer 0. It only matters when sub-layers are dropped: such a unit then stays behind without its picture.",
    fix: matchTemporalIds,
    check({ lowestTemporalId, lowestTemporalIdType: type, temporalId }, report): void {
      if (lowestTemporalId >= temporalId) return;
      const expected = `at least ${temporalId + 1} in a unit of type ${describeNalType(type)}, as in its picture`;
      report({ field: "nuh_temporal_id_plus1", actual: lowestTemporalId + 1, expected });
    },
  }),
  rule({
    id: "hevc/unit-above-picture-sub-layer",
    ...tolerated("7.4.2.2"),
    summary: "No delimiter or filler unit is in a higher sub-layer than its picture.",
    hint:
      "The encoder or muxer chose the wrong sub-layer. It only matters when sub-layers are dropped: the picture then loses that unit.",
    fix: matchTemporalIds,
    check({ highestTemporalId, temporalId }, report): void {
      if (highestTemporalId <= temporalId) return;
      const expected = `${temporalId + 1} in a delimiter or filler unit, as in its picture`;
      report({ field: "nuh_temporal_id_plus1", actual: highestTemporalId + 1, expected });
    },
  }),
  rule({
    id: "hevc/sequence-set-in-upper-sub-layer",
    ...tolerated("7.4.2.2"),
    summary: "A VPS or SPS comes only with a picture of sub-layer 0.",
    hint:
      "The encoder or muxer repeats its parameter sets at any picture. Playback is not harmed. Repeat them at key frames only.",
    check({ parameterSets, temporalId }, report): void {
      if (temporalId === 0 || (parameterSets & 3) === 0) return;
      const expected = `1 in a picture that comes with ${parameterSets & 1 ? "a VPS" : "an SPS"}`;
      report({ field: "nuh_temporal_id_plus1", actual: temporalId + 1, expected });
    },
  }),
];
