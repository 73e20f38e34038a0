import type { Coder } from "../../bits/coder.ts";
import { ns } from "./descriptors.ts";
import { type FrameHeader, GlobalMotion, REFS_PER_FRAME } from "./frame.ts";

/** GM_ABS_ALPHA_BITS and GM_ABS_TRANS_BITS */
const GM_ABS_BITS = 12;
const GM_ABS_TRANS_ONLY_BITS = 9;

/** 5.9.24 and 5.9.25 */
export function globalMotionParams(io: Coder, h: FrameHeader): void {
  for (let ref = 0; ref < REFS_PER_FRAME; ref++) {
    if (!io.flag("is_global", h.global_motion_params?.[ref] ? 1 : 0)) continue;
    const m = (h.global_motion_params ??= [])[ref] ??= new GlobalMotion();
    m.is_rot_zoom = io.flag("is_rot_zoom", m.is_rot_zoom);
    if (!m.is_rot_zoom) m.is_translation = io.flag("is_translation", m.is_translation);
    const count = m.is_translation ? 2 : m.is_rot_zoom ? 4 : 6;
    for (let i = 2; i < count; i++) m.subexp[i] = subexp(io, GM_ABS_BITS, m.subexp[i]);
    const translationBits = m.is_translation ? GM_ABS_TRANS_ONLY_BITS - 1 + h.allow_high_precision_mv : GM_ABS_BITS;
    for (let i = 0; i < 2; i++) m.subexp[i] = subexp(io, translationBits, m.subexp[i]);
  }
}

/** decode_subexp(), 5.9.28, for a parameter whose magnitude is at most 2^absBits. */
function subexp(io: Coder, absBits: number, value: number): number {
  const numSyms = (2 << absBits) + 1;
  for (let i = 0, base = 0;; i++) {
    const bits = i === 0 ? 3 : 2 + i;
    const span = 1 << bits;
    if (numSyms <= base + 3 * span) return base + ns(io, "subexp_final_bits", numSyms - base, value - base);
    if (!io.flag("subexp_more_bits", value >= base + span ? 1 : 0)) {
      return base + io.u("subexp_bits", bits, value - base);
    }
    base += span;
  }
}
