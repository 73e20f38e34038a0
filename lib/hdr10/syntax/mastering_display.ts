import type { Coder } from "../../bits/coder.ts";

/** The mastering display colour volume SEI message of HEVC, and the body of the `mdcv` box. */
export interface MasteringDisplayColourVolume {
  /** The x of green, blue and red, in 0.00002. */
  display_primaries_x: number[];
  /** The y of green, blue and red, in 0.00002. */
  display_primaries_y: number[];
  /** In 0.00002. */
  white_point_x: number;
  /** In 0.00002. */
  white_point_y: number;
  /** In 0.0001 cd/m². */
  max_display_mastering_luminance: number;
  /** In 0.0001 cd/m². */
  min_display_mastering_luminance: number;
}

/** The mastering display metadata of AV1. */
export interface MetadataHdrMdcv {
  /** The x of red, green and blue, in 0.16 fixed point. */
  primary_chromaticity_x: number[];
  /** The y of red, green and blue, in 0.16 fixed point. */
  primary_chromaticity_y: number[];
  /** In 0.16 fixed point. */
  white_point_chromaticity_x: number;
  /** In 0.16 fixed point. */
  white_point_chromaticity_y: number;
  /** In cd/m², as 24.8 fixed point. */
  luminance_max: number;
  /** In cd/m², as 18.14 fixed point. */
  luminance_min: number;
}

/** In bytes, in either codec. */
export const MASTERING_DISPLAY_SIZE = 24;

export function newMasteringDisplayColourVolume(): MasteringDisplayColourVolume {
  return {
    display_primaries_x: [0, 0, 0],
    display_primaries_y: [0, 0, 0],
    white_point_x: 0,
    white_point_y: 0,
    max_display_mastering_luminance: 0,
    min_display_mastering_luminance: 0,
  };
}

export function newMetadataHdrMdcv(): MetadataHdrMdcv {
  return {
    primary_chromaticity_x: [0, 0, 0],
    primary_chromaticity_y: [0, 0, 0],
    white_point_chromaticity_x: 0,
    white_point_chromaticity_y: 0,
    luminance_max: 0,
    luminance_min: 0,
  };
}

export function masteringDisplayColourVolume(io: Coder, sei: MasteringDisplayColourVolume): void {
  for (let c = 0; c < 3; c++) {
    sei.display_primaries_x[c] = io.u("display_primaries_x", 16, sei.display_primaries_x[c], c);
    sei.display_primaries_y[c] = io.u("display_primaries_y", 16, sei.display_primaries_y[c], c);
  }
  sei.white_point_x = io.u("white_point_x", 16, sei.white_point_x);
  sei.white_point_y = io.u("white_point_y", 16, sei.white_point_y);
  sei.max_display_mastering_luminance = io.u(
    "max_display_mastering_luminance",
    32,
    sei.max_display_mastering_luminance,
  );
  sei.min_display_mastering_luminance = io.u(
    "min_display_mastering_luminance",
    32,
    sei.min_display_mastering_luminance,
  );
}

/** AV1 5.8.4 */
export function metadataHdrMdcv(io: Coder, mdcv: MetadataHdrMdcv): void {
  for (let i = 0; i < 3; i++) {
    mdcv.primary_chromaticity_x[i] = io.u("primary_chromaticity_x", 16, mdcv.primary_chromaticity_x[i], i);
    mdcv.primary_chromaticity_y[i] = io.u("primary_chromaticity_y", 16, mdcv.primary_chromaticity_y[i], i);
  }
  mdcv.white_point_chromaticity_x = io.u("white_point_chromaticity_x", 16, mdcv.white_point_chromaticity_x);
  mdcv.white_point_chromaticity_y = io.u("white_point_chromaticity_y", 16, mdcv.white_point_chromaticity_y);
  mdcv.luminance_max = io.u("luminance_max", 32, mdcv.luminance_max);
  mdcv.luminance_min = io.u("luminance_min", 32, mdcv.luminance_min);
}
