// Rules for the order of OBUs in temporal units and coded video sequences.
import { fieldName } from "../../bits/coder.ts";
import { expectEqual } from "../../rule/expect.ts";
import { detectedRule, type Rule, rule, type Violation } from "../../rule/rule.ts";
import { type FrameHeader, isShownKeyFrame } from "../syntax/frame.ts";
import type { ObuHeader } from "../syntax/obu.ts";
import { type FrameKind, frameKind, MAX_SPATIAL_LAYERS, type TemporalUnit } from "../temporal_unit.ts";
import { shall } from "./clause.ts";

const FRAME_KINDS: Readonly<Record<FrameKind, string>> = {
  "shown-key": "a key frame",
  "hidden-key": "a key frame that is not shown",
  "intra-only": "an intra-only frame",
  "switch": "a switch frame",
  "inter": "an inter frame",
  "show-existing": "a frame with show_existing_frame equal to 1",
};

export const sequenceHeaderMissing: Rule<Violation> = detectedRule({
  id: "av1/sequence-header-missing",
  ...shall("6.8.1, 7.5"),
  summary: "A sequence header comes before the first frame header.",
  hint: "The stream was cut between key frames, or its sequence header was not copied out of the container.",
});

export const sequenceHeaderPosition: Rule<TemporalUnit> = rule({
  id: "av1/sequence-header-position",
  ...shall("7.5"),
  summary: "The first sequence header of a temporal unit comes before its first frame header.",
  hint: "A muxer or an editor moved it. Put the sequence header right after the temporal delimiter.",
  check(unit, report): void {
    if (unit.frames === 0 || unit.hasSequenceHeader) return;
    report({ message: "The first sequence header of the temporal unit follows a frame header; it must come before." });
  },
});

/** The first field in which a sequence header differs from the one before. */
export interface SequenceChange {
  field: string;
  before: number;
  after: number;
}

export const sequenceHeaderChange: Rule<SequenceChange> = rule({
  id: "av1/sequence-header-change",
  ...shall("7.5"),
  summary: "Within a coded video sequence, sequence headers differ only in their operating parameters.",
  hint: "Start a new coded video sequence, with a shown key frame, where the parameters change.",
  check({ field, before, after }, report): void {
    report({ field, actual: after, expected: `${before}, as earlier in the coded video sequence` });
  },
});

export const firstFrameKey: Rule<{ header: FrameHeader; operatingPoint: number }> = rule({
  id: "av1/first-frame-key",
  ...shall("7.5"),
  summary: "The first frame of each operating point is a key frame that is shown at once.",
  hint: "The stream was cut between key frames. Cut it at one.",
  check({ header, operatingPoint }, report): void {
    if (isShownKeyFrame(header)) return;
    const of = operatingPoint === 0 ? "" : ` of operating point ${operatingPoint}`;
    const message = `The first frame${of} is ${
      FRAME_KINDS[frameKind(header)]
    }; it must be a key frame with show_frame equal to 1.`;
    report({ field: "frame_type", message });
  },
});

export const shownFrames: Rule<{ unit: TemporalUnit; layered: boolean }> = rule({
  id: "av1/shown-frames",
  ...shall("7.5"),
  summary: "A temporal unit has exactly one shown frame. In a stream with layers, each spatial layer in the " +
    "temporal unit has exactly one, and it is the last frame of that layer.",
  hint: "A temporal delimiter or a frame was lost or added, or a muxer split the stream at the wrong places.",
  check({ unit, layered }, report): void {
    if (!layered || unit.frames === 0) {
      if (unit.shownFrames === 1) return;
      return report({
        field: "show_frame",
        message: `The temporal unit has ${unit.shownFrames} shown frames; it must have exactly one.`,
      });
    }
    for (let layer = 0; layer < MAX_SPATIAL_LAYERS; layer++) {
      const count = unit.shownInLayer[layer];
      if (count <= 1 && !unit.endsHidden[layer]) continue;
      const has = count === 1 ? "a hidden frame after its shown frame" : `${count} shown frames`;
      const message =
        `Spatial layer ${layer} has ${has} in this temporal unit; it must have exactly one shown frame, as its last.`;
      report({ field: fieldName("show_frame", layer), message });
    }
  },
});

/** An OBU with an extension header, and the temporal unit before it. */
export interface LayeredObu {
  obu: ObuHeader;
  unit: TemporalUnit;
}

export const LAYER_ORDER_RULES: readonly Rule<LayeredObu>[] = [
  rule<LayeredObu>({
    id: "av1/spatial-layer-order",
    ...shall("7.5"),
    summary: "spatial_id never decreases within a temporal unit.",
    hint: "The layers were merged in the wrong order, or a temporal delimiter was lost. Write the lowest layer first.",
    check({ obu, unit }, report): void {
      if (obu.spatial_id >= unit.spatialId) return;
      report({
        field: "spatial_id",
        actual: obu.spatial_id,
        expected: `at least ${unit.spatialId}, as earlier in the temporal unit`,
      });
    },
  }),
  rule<LayeredObu>({
    id: "av1/temporal-id-in-layer",
    ...shall("7.5"),
    summary: "Within a temporal unit, the OBUs of one spatial layer have one temporal_id.",
    hint: "A temporal delimiter was probably lost, so that two temporal units became one.",
    check({ obu, unit }, report): void {
      const earlier = unit.temporalIds[obu.spatial_id];
      if (earlier < 0) return;
      expectEqual(
        report,
        "temporal_id",
        obu.temporal_id,
        earlier,
        "as earlier in this spatial layer of the temporal unit",
      );
    },
  }),
];

export const frameHeaderOrder: Rule<Violation> = detectedRule({
  id: "av1/frame-header-missing",
  ...shall("6.8.1, 7.5"),
  summary: "A tile group or a redundant frame header comes after its frame header, and before the frame is complete.",
  hint: "The frame header was lost, or an OBU is repeated.",
});

export const frameIncomplete: Rule<{ received: number; count: number }> = rule({
  id: "av1/frame-incomplete",
  ...shall("6.8.1, 6.10.1"),
  summary: "All tiles of a frame come before the next frame header and the end of the temporal unit.",
  hint: "A tile group was lost, or a copy of the frame header is not marked as redundant.",
  check({ received, count }, report): void {
    if (received >= count) return;
    report({
      field: "tg_end",
      message: `The frame ends after ${received} of its ${count} tiles; the last tg_end must be ${count - 1}.`,
    });
  },
});

export const redundantFrameHeader: Rule<Violation> = detectedRule({
  id: "av1/redundant-frame-header",
  ...shall("6.8.1"),
  summary: "A redundant frame header is an exact copy of the frame's header.",
  hint: "One of the two is damaged, or OBUs of two frames were mixed. Decoders may use either.",
});

export const frameExtension: Rule<{ obu: ObuHeader; ofHeader: number }> = rule({
  id: "av1/frame-extension-flag",
  ...shall("7.5"),
  summary: "A frame header and its tile groups all have an extension header, or none has.",
  hint: "A tool that adds or drops layers changed only some OBUs of the frame. Give all of them the same header.",
  check: ({ obu, ofHeader }, report) =>
    expectEqual(report, "obu_extension_flag", obu.obu_extension_flag, ofHeader, "as in the frame's header"),
});

export const stillPictureFrames: Rule<Violation> = detectedRule({
  id: "av1/still-picture-frames",
  ...shall("6.4.1"),
  summary: "A coded video sequence with still_picture equal to 1 has one coded frame.",
  hint: "Set still_picture to 0, or put a sequence header before each key frame.",
});
