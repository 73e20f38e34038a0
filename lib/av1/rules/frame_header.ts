// Rules for an uncompressed header, by itself and against the reference slots before it is stored.
import { fieldName } from "../../bits/coder.ts";
import { expectAtMost, expectEqual, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import {
  ALL_FRAMES,
  type FrameHeader,
  INTRA_ONLY_FRAME,
  isShownKeyFrame,
  KEY_FRAME,
  PRIMARY_REF_NONE,
  REFS_PER_FRAME,
} from "../syntax/frame.ts";
import { OBU_FRAME, type ObuHeader } from "../syntax/obu.ts";
import type { References } from "../syntax/references.ts";
import { frameIdLength, type SequenceHeader } from "../syntax/sequence_header.ts";
import { MAX_TILE_AREA, MAX_TILE_COLS, MAX_TILE_ROWS, superblockLog2, tileCount } from "../syntax/tile_info.ts";
import { DAMAGED_HEADER, shall, should } from "./clause.ts";

export interface Frame {
  header: FrameHeader;
  obu: ObuHeader;
  sequence: SequenceHeader;
  references: References;
}

const LOST_FRAME_HINT = "A frame before this one was most likely dropped.";

/** For a header with show_existing_frame equal to 1. */
export const EXISTING_FRAME_RULES: readonly Rule<Frame>[] = [
  rule<Frame>({
    id: "av1/show-existing-obu-type",
    ...shall("6.8.2"),
    summary: "An existing frame is shown by an OBU_FRAME_HEADER, not an OBU_FRAME.",
    hint: "Decoders refuse such a frame. Its writer must use obu_type 3, OBU_FRAME_HEADER.",
    check({ obu }, report): void {
      if (obu.obu_type === OBU_FRAME) {
        report({ field: "show_existing_frame", actual: 1, expected: "0 in an OBU_FRAME" });
      }
    },
  }),
  rule<Frame>({
    id: "av1/showable-frame",
    ...shall("6.8.2"),
    summary: "show_existing_frame shows only a frame whose showable_frame is 1, and a key frame only once.",
    hint: LOST_FRAME_HINT,
    check({ header, references }, report): void {
      const slot = header.frame_to_show_map_idx;
      const shown = references.frames[slot];
      const repeated = shown?.frame_type === KEY_FRAME && shown === references.shownKeyFrame;
      if (shown?.showable_frame && !repeated) return;
      const what = shown?.showable_frame ? "a key frame that was shown already" : "a frame whose showable_frame is 0";
      report({
        field: "frame_to_show_map_idx",
        actual: slot,
        message: `frame_to_show_map_idx is ${slot}; that slot holds ${what}.`,
      });
    },
  }),
  rule<Frame>({
    id: "av1/display-frame-id",
    ...shall("6.8.2"),
    summary: "display_frame_id is the id of the frame that is shown, and that frame is still valid.",
    hint: LOST_FRAME_HINT,
    check({ header, sequence, references }, report): void {
      if (!sequence.frame_id_numbers_present_flag) return;
      const slot = header.frame_to_show_map_idx;
      const id = references.frames[slot]?.current_frame_id ?? 0;
      expectEqual(report, "display_frame_id", header.display_frame_id, id, "as in the frame that is shown");
      if (references.isValid(slot)) return;
      report({ field: "frame_to_show_map_idx", actual: slot, expected: "a slot whose RefValid is 1" });
    },
  }),
];

/** Whether a coded frame has anything that `FRAME_OPTION_RULES` look at. Most have nothing. */
export function hasFrameOptions({ header: h, sequence }: Frame): boolean {
  return h.frame_type === INTRA_ONLY_FRAME ||
    (sequence.frame_id_numbers_present_flag | h.frame_size_override_flag | h.use_superres | h.CodedLossless) !== 0;
}

export const FRAME_OPTION_RULES: readonly Rule<Frame>[] = [
  rule<Frame>({
    id: "av1/current-frame-id",
    ...shall("6.8.2"),
    summary: "current_frame_id increases from frame to frame, by less than half of the number of possible ids. " +
      "A shown key frame may have any id.",
    hint: "Frames were repeated, reordered or lost, or two streams were joined between key frames.",
    check({ header, sequence, references: { previousFrameId } }, report): void {
      if (!sequence.frame_id_numbers_present_flag || isShownKeyFrame(header)) return;
      const modulus = 1 << frameIdLength(sequence);
      const step = (header.current_frame_id - previousFrameId) & (modulus - 1);
      if (step > 0 && step < modulus / 2) return;
      const expected = `1 to ${modulus / 2 - 1} after the previous id, ${previousFrameId}, modulo ${modulus}`;
      report({ field: "current_frame_id", actual: header.current_frame_id, expected });
    },
  }),
  rule<Frame>({
    id: "av1/intra-only-refresh",
    ...shall("6.8.2"),
    summary: "An intra-only frame does not replace all eight references: refresh_frame_flags is not 255.",
    hint: "To replace all references, encode the frame as a key frame.",
    check({ header }, report): void {
      if (header.frame_type !== INTRA_ONLY_FRAME || header.refresh_frame_flags !== ALL_FRAMES) return;
      report({ field: "refresh_frame_flags", actual: ALL_FRAMES, expected: "other than 255 in an intra-only frame" });
    },
  }),
  rule<Frame>({
    id: "av1/frame-size-max",
    ...shall("6.8.4"),
    summary: "A frame is no larger than the sequence header allows.",
    hint:
      "The frame probably belongs to another sequence header. Start each change to a larger size with a new sequence header and a key frame.",
    check({ header: h, sequence: s }, report): void {
      expectAtMost(
        report,
        "frame_width_minus_1",
        h.frame_width_minus_1,
        s.max_frame_width_minus_1,
        "max_frame_width_minus_1",
      );
      expectAtMost(
        report,
        "frame_height_minus_1",
        h.frame_height_minus_1,
        s.max_frame_height_minus_1,
        "max_frame_height_minus_1",
      );
    },
  }),
  rule<Frame>({
    id: "av1/superres-width",
    ...shall("7.16"),
    summary: "With super-resolution, every plane is wider after upscaling than before.",
    hint: "The frame is too narrow for super-resolution. Turn that off in the encoder.",
    check({ header: h, sequence: { color_config: c } }, report): void {
      if (!h.use_superres) return;
      const shift = c.mono_chrome ? 0 : c.subsampling_x;
      if ((h.UpscaledWidth + shift) >> shift > (h.FrameWidth + shift) >> shift) return;
      const message =
        `use_superres is 1, but upscaling from a width of ${h.FrameWidth} to ${h.UpscaledWidth} leaves a plane as wide as it was.`;
      report({ field: "use_superres", actual: 1, message });
    },
  }),
  rule<Frame>({
    id: "av1/lossless-delta-q",
    ...shall("6.8.2"),
    summary: "A lossless frame has no quantizer deltas.",
    hint: "Turn delta Q off for a lossless encode (aomenc: --deltaq-mode=0).",
    check({ header: h }, report): void {
      if (h.CodedLossless) expectEqual(report, "delta_q_present", h.delta_q_present, 0, "when CodedLossless is 1");
    },
  }),
];

/** For a frame with more than one tile. A single one is never too large, since the syntax would split it. */
export const FRAME_TILE_RULES: readonly Rule<Frame>[] = [
  rule<Frame>({
    id: "av1/tile-count",
    ...shall("6.8.14"),
    summary: "A frame has at most 64 tile columns and 64 tile rows.",
    hint: "Encode with fewer tiles. Most levels allow far fewer than 64 each way.",
    check({ header: { tile_info } }, report): void {
      expectAtMost(report, "TileCols", tile_info.columns.count, MAX_TILE_COLS, "MAX_TILE_COLS");
      expectAtMost(report, "TileRows", tile_info.rows.count, MAX_TILE_ROWS, "MAX_TILE_ROWS");
    },
  }),
  rule<Frame>({
    id: "av1/tile-area",
    ...shall("6.8.14"),
    summary: "With uniform spacing, a tile covers at most 4096 × 2304 samples in whole superblocks.",
    hint: "Double the number of tile rows or tile columns.",
    check({ header: h, sequence }, report): void {
      const { uniform_tile_spacing_flag, columns, rows } = h.tile_info;
      if (!uniform_tile_spacing_flag) return;
      const log2 = superblockLog2(sequence);
      const width = columns.largest || ((h.FrameWidth - 1) >> log2) + 1;
      const height = rows.largest || ((h.FrameHeight - 1) >> log2) + 1;
      expectAtMost(report, "tileWidthSb * tileHeightSb", width * height, MAX_TILE_AREA >> 2 * log2, "maxTileAreaSb");
    },
  }),
  rule<Frame>({
    id: "av1/context-update-tile-id",
    ...shall("6.8.14"),
    summary: "context_update_tile_id names a tile of the frame.",
    hint: DAMAGED_HEADER,
    check({ header: { tile_info } }, report): void {
      expectRange(report, "context_update_tile_id", tile_info.context_update_tile_id, 0, tileCount(tile_info) - 1);
    },
  }),
];

/** The first i for which ref_frame_idx[i] names a slot that is not valid, or -1. */
function invalidReference({ header, references }: Frame): number {
  if (references.valid === ALL_FRAMES) return -1;
  return header.ref_frame_idx.findIndex((slot) => !references.isValid(slot));
}

export const referenceScale: Rule<Frame> = rule<Frame>({
  id: "av1/reference-scale",
  ...shall("6.8.6"),
  summary: "The width and the height of a reference frame are from 1/16 to 2 times those of the frame that uses it.",
  hint: "A greater change of size needs a key frame.",
  check({ header: h, references }, report): void {
    for (let i = 0; i < REFS_PER_FRAME; i++) {
      const slot = h.ref_frame_idx[i];
      const { UpscaledWidth: width, FrameHeight: height } = references.frames[slot] ?? h;
      const fits = 2 * h.FrameWidth >= width && 2 * h.FrameHeight >= height && h.FrameWidth <= 16 * width &&
        h.FrameHeight <= 16 * height;
      if (fits || !references.isValid(slot)) continue;
      const message =
        `A frame of ${h.FrameWidth}×${h.FrameHeight} refers to one of ${width}×${height} in slot ${slot}; a reference must be from 1/16 to 2 times its size.`;
      return report({ field: fieldName("ref_frame_idx", i), actual: slot, message });
    }
  },
});

/** Whether a coded frame that is not intra has anything that `REFERENCE_OPTION_RULES` look at. */
export function hasReferenceOptions({ header, obu, sequence, references }: Frame): boolean {
  return references.valid !== ALL_FRAMES ||
    (sequence.frame_id_numbers_present_flag | header.frame_refs_short_signaling | obu.obu_extension_flag) !== 0;
}

export const REFERENCE_OPTION_RULES: readonly Rule<Frame>[] = [
  rule<Frame>({
    id: "av1/reference-valid",
    ...shall("6.8.2"),
    summary: "In a stream with frame ids, a frame uses only reference slots that hold a valid frame (RefValid is 1).",
    hint: "The frame in that slot is too old for its id to be coded, or it is not the frame that the encoder used.",
    check(frame, report): void {
      const i = frame.sequence.frame_id_numbers_present_flag ? invalidReference(frame) : -1;
      if (i < 0) return;
      report({
        field: fieldName("ref_frame_idx", i),
        actual: frame.header.ref_frame_idx[i],
        expected: "a slot whose RefValid is 1",
      });
    },
  }),
  rule<Frame>({
    id: "av1/reference-order-hint",
    ...should("6.8.2, 6.8.3"),
    summary: "In a stream without frame ids, each frame that is used as a reference has the " +
      "order hint that ref_order_hint gave for its slot.",
    hint: LOST_FRAME_HINT,
    check(frame, report): void {
      const i = frame.sequence.frame_id_numbers_present_flag ? -1 : invalidReference(frame);
      if (i < 0) return;
      const expected = "a slot whose frame has the order hint that ref_order_hint gave";
      report({ field: fieldName("ref_frame_idx", i), actual: frame.header.ref_frame_idx[i], expected });
    },
  }),
  rule<Frame>({
    id: "av1/expected-frame-id",
    ...shall("6.8.2"),
    summary: "For each reference, the frame id that delta_frame_id_minus_1 gives is the id of " +
      "the frame in that reference slot.",
    hint: LOST_FRAME_HINT,
    check({ header: h, sequence, references }, report): void {
      if (!h.delta_frame_id_minus_1) return;
      const mask = (1 << frameIdLength(sequence)) - 1;
      for (let i = 0; i < REFS_PER_FRAME; i++) {
        const actual = h.delta_frame_id_minus_1[i];
        const expectedId = (h.current_frame_id - actual - 1) & mask;
        const id = references.frames[h.ref_frame_idx[i]]?.current_frame_id;
        if (expectedId === id) continue;
        const message = `delta_frame_id_minus_1 of reference ${i} gives the id ${expectedId}; slot ${
          h.ref_frame_idx[i]
        } holds the frame with the id ${id}.`;
        return report({ field: "delta_frame_id_minus_1", actual, message });
      }
    },
  }),
  rule<Frame>({
    id: "av1/short-signaling-order",
    ...shall("7.8"),
    summary: "last_frame_idx and gold_frame_idx name frames that come before this one in output order.",
    hint: LOST_FRAME_HINT,
    check({ header: h, sequence, references }, report): void {
      if (!h.frame_refs_short_signaling) return;
      const check = (field: string, slot: number): void => {
        if (references.distance(sequence, slot, h) < 0) return;
        report({ field, actual: slot, expected: `a slot whose order hint is before this frame's, ${h.order_hint}` });
      };
      check("last_frame_idx", h.last_frame_idx);
      check("gold_frame_idx", h.gold_frame_idx);
    },
  }),
  rule<Frame>({
    id: "av1/layer-reference",
    ...shall("6.2.3"),
    summary: "A frame copies its size (found_ref) and its initial state (primary_ref_frame) " +
      "only from a frame of its own layer or a lower one.",
    hint: "The frame can't be decoded once the higher layer is dropped.",
    check({ header: h, obu, references }, report): void {
      if (!obu.obu_extension_flag) return;
      const check = (field: string, i: number): void => {
        const source = references.frames[h.ref_frame_idx[i]] ?? h;
        if (source.temporal_id <= h.temporal_id && source.spatial_id <= h.spatial_id) return;
        const layer = (frame: FrameHeader): string =>
          `temporal_id ${frame.temporal_id} and spatial_id ${frame.spatial_id}`;
        report({ field, message: `A frame with ${layer(h)} depends through ${field} on one with ${layer(source)}.` });
      };
      if (h.primary_ref_frame !== PRIMARY_REF_NONE) check("primary_ref_frame", h.primary_ref_frame);
      if (h.found_ref_index >= 0) check("found_ref", h.found_ref_index);
    },
  }),
];
