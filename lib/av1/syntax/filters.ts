// The parameters of the three in-loop filters.
import type { Coder } from "../../bits/coder.ts";
import type { ColorConfig } from "./color_config.ts";
import { sized } from "./descriptors.ts";
import type { SequenceHeader } from "./sequence_header.ts";

const TOTAL_REFS_PER_FRAME = 8;

/** loop_filter_params(). A delta is null where this header does not update it. */
export class LoopFilter {
  loop_filter_level: number[] = [0, 0, 0, 0];
  loop_filter_sharpness = 0;
  loop_filter_delta_enabled = 0;
  loop_filter_delta_update = 0;
  loop_filter_ref_deltas: (number | null)[] | undefined = undefined;
  loop_filter_mode_deltas: (number | null)[] | undefined = undefined;
}

/** 5.9.11 */
export function loopFilterParams(io: Coder, f: LoopFilter, colour: ColorConfig): void {
  const levels = f.loop_filter_level;
  for (let i = 0; i < 2 || (i < 4 && !colour.mono_chrome && levels[0] + levels[1] > 0); i++) {
    levels[i] = io.u("loop_filter_level", 6, levels[i], i);
  }
  f.loop_filter_sharpness = io.u("loop_filter_sharpness", 3, f.loop_filter_sharpness);
  f.loop_filter_delta_enabled = io.flag("loop_filter_delta_enabled", f.loop_filter_delta_enabled);
  if (f.loop_filter_delta_enabled) {
    f.loop_filter_delta_update = io.flag("loop_filter_delta_update", f.loop_filter_delta_update);
  }
  if (!f.loop_filter_delta_update) return;
  deltas(io, f.loop_filter_ref_deltas ??= [], TOTAL_REFS_PER_FRAME, "update_ref_delta", "loop_filter_ref_deltas");
  deltas(io, f.loop_filter_mode_deltas ??= [], 2, "update_mode_delta", "loop_filter_mode_deltas");
}

function deltas(io: Coder, values: (number | null)[], count: number, flag: string, name: string): void {
  for (let i = 0; i < count; i++) {
    const value = values[i] ?? null;
    values[i] = io.flag(flag, value === null ? 0 : 1) ? io.signed(name, 7, value ?? 0, i) : null;
  }
}

/** cdef_params(), with the secondary strengths as they are coded. */
export class Cdef {
  cdef_damping_minus_3 = 0;
  cdef_bits = 0;
  cdef_y_pri_strength: number[] = [];
  cdef_y_sec_strength: number[] = [];
  cdef_uv_pri_strength: number[] = [];
  cdef_uv_sec_strength: number[] = [];
}

/** 5.9.19 */
export function cdefParams(io: Coder, c: Cdef, colour: ColorConfig): void {
  c.cdef_damping_minus_3 = io.u("cdef_damping_minus_3", 2, c.cdef_damping_minus_3);
  c.cdef_bits = io.u("cdef_bits", 2, c.cdef_bits);
  const count = 1 << c.cdef_bits;
  c.cdef_y_pri_strength = sized(io, c.cdef_y_pri_strength, count);
  c.cdef_y_sec_strength = sized(io, c.cdef_y_sec_strength, count);
  if (!colour.mono_chrome) {
    c.cdef_uv_pri_strength = sized(io, c.cdef_uv_pri_strength, count);
    c.cdef_uv_sec_strength = sized(io, c.cdef_uv_sec_strength, count);
  }
  for (let i = 0; i < count; i++) {
    c.cdef_y_pri_strength[i] = io.u("cdef_y_pri_strength", 4, c.cdef_y_pri_strength[i] ?? 0, i);
    c.cdef_y_sec_strength[i] = io.u("cdef_y_sec_strength", 2, c.cdef_y_sec_strength[i] ?? 0, i);
    if (colour.mono_chrome) continue;
    c.cdef_uv_pri_strength[i] = io.u("cdef_uv_pri_strength", 4, c.cdef_uv_pri_strength[i] ?? 0, i);
    c.cdef_uv_sec_strength[i] = io.u("cdef_uv_sec_strength", 2, c.cdef_uv_sec_strength[i] ?? 0, i);
  }
}

/** lr_params(), with lr_unit_shift as it is coded. */
export class LoopRestoration {
  lr_type: number[] = [0, 0, 0];
  lr_unit_shift = 0;
  lr_unit_extra_shift = 0;
  lr_uv_shift = 0;
}

/** 5.9.20 */
export function lrParams(io: Coder, r: LoopRestoration, s: SequenceHeader): void {
  const types = r.lr_type;
  for (let i = 0; i < (s.color_config.mono_chrome ? 1 : 3); i++) types[i] = io.u("lr_type", 2, types[i]);
  const usesChromaLr = types[1] + types[2] > 0;
  if (types[0] === 0 && !usesChromaLr) return;
  r.lr_unit_shift = io.flag("lr_unit_shift", r.lr_unit_shift);
  if (!s.use_128x128_superblock && r.lr_unit_shift) {
    r.lr_unit_extra_shift = io.flag("lr_unit_extra_shift", r.lr_unit_extra_shift);
  }
  if (s.color_config.subsampling_y && usesChromaLr) r.lr_uv_shift = io.flag("lr_uv_shift", r.lr_uv_shift);
}
