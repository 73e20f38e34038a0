import type { Coder } from "../../bits/coder.ts";
import type { ColorConfig } from "./color_config.ts";
import { sized } from "./descriptors.ts";

/** film_grain_params() after an apply_grain of 1. */
export class FilmGrain {
  grain_seed = 0;
  update_grain = 1;
  film_grain_params_ref_idx = 0;
  num_y_points = 0;
  point_y_value: number[] = [];
  point_y_scaling: number[] = [];
  chroma_scaling_from_luma = 0;
  num_cb_points = 0;
  point_cb_value: number[] = [];
  point_cb_scaling: number[] = [];
  num_cr_points = 0;
  point_cr_value: number[] = [];
  point_cr_scaling: number[] = [];
  grain_scaling_minus_8 = 0;
  ar_coeff_lag = 0;
  ar_coeffs_y_plus_128: number[] = [];
  ar_coeffs_cb_plus_128: number[] = [];
  ar_coeffs_cr_plus_128: number[] = [];
  ar_coeff_shift_minus_6 = 0;
  grain_scale_shift = 0;
  cb_mult = 0;
  cb_luma_mult = 0;
  cb_offset = 0;
  cr_mult = 0;
  cr_luma_mult = 0;
  cr_offset = 0;
  overlap_flag = 0;
  clip_to_restricted_range = 0;
}

/** 5.9.30 */
export function filmGrainParams(io: Coder, g: FilmGrain, colour: ColorConfig, interFrame: boolean): void {
  g.grain_seed = io.u("grain_seed", 16, g.grain_seed);
  if (interFrame) g.update_grain = io.flag("update_grain", g.update_grain);
  if (!g.update_grain) {
    g.film_grain_params_ref_idx = io.u("film_grain_params_ref_idx", 3, g.film_grain_params_ref_idx);
    return;
  }
  scalingPoints(io, g, colour);
  g.grain_scaling_minus_8 = io.u("grain_scaling_minus_8", 2, g.grain_scaling_minus_8);
  g.ar_coeff_lag = io.u("ar_coeff_lag", 2, g.ar_coeff_lag);
  const numPosLuma = 2 * g.ar_coeff_lag * (g.ar_coeff_lag + 1);
  const numPosChroma = g.num_y_points ? numPosLuma + 1 : numPosLuma;
  if (g.num_y_points) {
    g.ar_coeffs_y_plus_128 = coefficients(io, "ar_coeffs_y_plus_128", numPosLuma, g.ar_coeffs_y_plus_128);
  }
  if (g.chroma_scaling_from_luma || g.num_cb_points) {
    g.ar_coeffs_cb_plus_128 = coefficients(io, "ar_coeffs_cb_plus_128", numPosChroma, g.ar_coeffs_cb_plus_128);
  }
  if (g.chroma_scaling_from_luma || g.num_cr_points) {
    g.ar_coeffs_cr_plus_128 = coefficients(io, "ar_coeffs_cr_plus_128", numPosChroma, g.ar_coeffs_cr_plus_128);
  }
  g.ar_coeff_shift_minus_6 = io.u("ar_coeff_shift_minus_6", 2, g.ar_coeff_shift_minus_6);
  g.grain_scale_shift = io.u("grain_scale_shift", 2, g.grain_scale_shift);
  if (g.num_cb_points) {
    g.cb_mult = io.u("cb_mult", 8, g.cb_mult);
    g.cb_luma_mult = io.u("cb_luma_mult", 8, g.cb_luma_mult);
    g.cb_offset = io.u("cb_offset", 9, g.cb_offset);
  }
  if (g.num_cr_points) {
    g.cr_mult = io.u("cr_mult", 8, g.cr_mult);
    g.cr_luma_mult = io.u("cr_luma_mult", 8, g.cr_luma_mult);
    g.cr_offset = io.u("cr_offset", 9, g.cr_offset);
  }
  g.overlap_flag = io.flag("overlap_flag", g.overlap_flag);
  g.clip_to_restricted_range = io.flag("clip_to_restricted_range", g.clip_to_restricted_range);
}

function scalingPoints(io: Coder, g: FilmGrain, colour: ColorConfig): void {
  g.num_y_points = io.u("num_y_points", 4, g.num_y_points);
  for (let i = 0; i < g.num_y_points; i++) {
    g.point_y_value[i] = io.u("point_y_value", 8, g.point_y_value[i] ?? 0, i);
    g.point_y_scaling[i] = io.u("point_y_scaling", 8, g.point_y_scaling[i] ?? 0, i);
  }
  if (colour.mono_chrome) return;
  g.chroma_scaling_from_luma = io.flag("chroma_scaling_from_luma", g.chroma_scaling_from_luma);
  if (g.chroma_scaling_from_luma || (colour.subsampling_y && g.num_y_points === 0)) return;
  g.num_cb_points = io.u("num_cb_points", 4, g.num_cb_points);
  for (let i = 0; i < g.num_cb_points; i++) {
    g.point_cb_value[i] = io.u("point_cb_value", 8, g.point_cb_value[i] ?? 0, i);
    g.point_cb_scaling[i] = io.u("point_cb_scaling", 8, g.point_cb_scaling[i] ?? 0, i);
  }
  g.num_cr_points = io.u("num_cr_points", 4, g.num_cr_points);
  for (let i = 0; i < g.num_cr_points; i++) {
    g.point_cr_value[i] = io.u("point_cr_value", 8, g.point_cr_value[i] ?? 0, i);
    g.point_cr_scaling[i] = io.u("point_cr_scaling", 8, g.point_cr_scaling[i] ?? 0, i);
  }
}

function coefficients(io: Coder, name: string, count: number, given: number[]): number[] {
  const values = sized(io, given, count);
  for (let i = 0; i < count; i++) values[i] = io.u(name, 8, values[i] ?? 0, i);
  return values;
}
