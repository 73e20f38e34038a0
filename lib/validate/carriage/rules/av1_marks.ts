// The flags and sample groups with which MP4 marks AV1 samples.
import { METADATA_TYPE_ITUT_T35 } from "../../../av1/syntax/metadata.ts";
import { COPY_FILE } from "../../../media/mux_hint.ts";
import type { Sample, SampleGrouping } from "../../../media/sample.ts";
import { expectOneOf } from "../../../rule/expect.ts";
import { type Rule, rule } from "../../../rule/rule.ts";
import { OPTIONAL } from "./av1_mp4.ts";
import type { Av1Sample } from "./av1_sample.ts";
import { AV1_IN_MP4 } from "./sources.ts";

/** Whether a sample with this metadata is rightly in a metadata group. */
function hasMetadata({ metadata }: Av1Sample, { grouping_type_parameter: parameter }: SampleGrouping): boolean {
  return metadata.some((key) => parameter === undefined || key >>> 24 === parameter >>> 24);
}

export const MP4_SAMPLE_RULES: readonly Rule<Av1Sample>[] = [
  rule({
    id: "mp4/av1-is-leading",
    ...AV1_IN_MP4.shall("2.4"),
    summary: "is_leading is 0 or 2.",
    hint: `AV1 has no leading samples. ${COPY_FILE}`,
    check({ sample: { isLeading = 0 } }, report): void {
      if (isLeading & 1) expectOneOf(report, "is_leading", isLeading, [0, 2]);
    },
  }),
  rule({
    id: "mp4/av1-intra-only",
    ...AV1_IN_MP4.should("2.4"),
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
    ...AV1_IN_MP4.should("2.4"),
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
    ...AV1_IN_MP4.should("2.4"),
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
  ...AV1_IN_MP4.shall("2.4"),
  summary: "An AV1 track has no ctts box, and its fragments have no composition offsets.",
  hint: `AV1 samples are shown in the order in which they are stored. ${COPY_FILE}`,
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
    ...AV1_IN_MP4.practice("2.5 to 2.8"),
    summary:
      "A sample in an av1f, av1m, av1s or av1M group contains the kind of frame or metadata that the group marks.",
    hint: `Players that trust the group seek or switch at the wrong place. ${COPY_FILE}`,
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
    ...AV1_IN_MP4.shall("2.8.4"),
    summary: "The parameters of an av1M group for ITU-T T.35 metadata are the first 24 bits of the message.",
    hint: `The muxer wrote a wrong grouping_type_parameter. Players don't need the group. ${COPY_FILE}`,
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
    ...AV1_IN_MP4.should("2.8.4"),
    summary: "The parameters of an av1M group for other metadata than ITU-T T.35 are 0.",
    hint: `Players don't need the group. ${COPY_FILE}`,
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
  ...AV1_IN_MP4.shall("2.3.4, 2.5"),
  summary: "fwd_distance leads from a delayed random access point to the sample that shows its key frame.",
  hint: `Decoding from this point gives broken pictures. ${COPY_FILE}`,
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
