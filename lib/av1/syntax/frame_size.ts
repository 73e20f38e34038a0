import { BitstreamError, type Coder } from "../../bits/coder.ts";
import { type FrameHeader, REFS_PER_FRAME, SUPERRES_NUM } from "./frame.ts";
import type { References } from "./references.ts";
import type { SequenceHeader } from "./sequence_header.ts";

const SUPERRES_DENOM_MIN = 9;

/** frame_size() and render_size(), 5.9.5 and 5.9.6 */
export function frameSize(io: Coder, h: FrameHeader, s: SequenceHeader): void {
  if (h.frame_size_override_flag) {
    h.frame_width_minus_1 = io.u("frame_width_minus_1", s.frame_width_bits_minus_1 + 1, h.frame_width_minus_1);
    h.frame_height_minus_1 = io.u("frame_height_minus_1", s.frame_height_bits_minus_1 + 1, h.frame_height_minus_1);
  } else {
    h.frame_width_minus_1 = s.max_frame_width_minus_1;
    h.frame_height_minus_1 = s.max_frame_height_minus_1;
  }
  h.UpscaledWidth = h.frame_width_minus_1 + 1;
  h.FrameHeight = h.frame_height_minus_1 + 1;
  superresParams(io, h, s);
  h.render_and_frame_size_different = io.flag("render_and_frame_size_different", h.render_and_frame_size_different);
  if (h.render_and_frame_size_different) {
    h.render_width_minus_1 = io.u("render_width_minus_1", 16, h.render_width_minus_1);
    h.render_height_minus_1 = io.u("render_height_minus_1", 16, h.render_height_minus_1);
  }
  h.RenderWidth = h.render_and_frame_size_different ? h.render_width_minus_1 + 1 : h.UpscaledWidth;
  h.RenderHeight = h.render_and_frame_size_different ? h.render_height_minus_1 + 1 : h.FrameHeight;
}

/** 5.9.7 */
export function frameSizeWithRefs(io: Coder, h: FrameHeader, s: SequenceHeader, refs: References): void {
  for (let i = 0; i < REFS_PER_FRAME; i++) {
    if (!io.flag("found_ref", h.found_ref_index === i ? 1 : 0)) continue;
    h.found_ref_index = i;
    const source = refs.frames[h.ref_frame_idx[i]];
    if (!source) throw new BitstreamError("found_ref", "found_ref takes the frame size from an empty reference slot.");
    h.UpscaledWidth = source.UpscaledWidth;
    h.FrameHeight = source.FrameHeight;
    h.RenderWidth = source.RenderWidth;
    h.RenderHeight = source.RenderHeight;
    return superresParams(io, h, s);
  }
  frameSize(io, h, s);
}

/** 5.9.8 */
function superresParams(io: Coder, h: FrameHeader, s: SequenceHeader): void {
  if (s.enable_superres) h.use_superres = io.flag("use_superres", h.use_superres);
  if (h.use_superres) h.coded_denom = io.u("coded_denom", 3, h.coded_denom);
  h.SuperresDenom = h.use_superres ? h.coded_denom + SUPERRES_DENOM_MIN : SUPERRES_NUM;
  h.FrameWidth = (h.UpscaledWidth * SUPERRES_NUM + (h.SuperresDenom >> 1)) / h.SuperresDenom | 0;
}
