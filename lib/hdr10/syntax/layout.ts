// What differs between the two codecs' static metadata, as data, so that one set of rules serves both.
import type { Codec } from "../../media/unit.ts";

export interface StaticLayout {
  codec: Codec;
  /** The indexes of red, green and blue among the coded primaries. */
  red: number;
  green: number;
  blue: number;
  /** Coded units in a chromaticity of 1, and in 1 cd/m². */
  chromaticityScale: number;
  maxScale: number;
  minScale: number;
  names: Readonly<
    Record<"display" | "x" | "y" | "whiteX" | "whiteY" | "max" | "min" | "light" | "maxCll" | "maxFall", string>
  >;
}

export const LAYOUTS: Readonly<Record<Codec, StaticLayout>> = {
  hevc: {
    codec: "hevc",
    red: 2,
    green: 0,
    blue: 1,
    chromaticityScale: 50000,
    maxScale: 10000,
    minScale: 10000,
    names: {
      display: "mastering_display_colour_volume",
      x: "display_primaries_x",
      y: "display_primaries_y",
      whiteX: "white_point_x",
      whiteY: "white_point_y",
      max: "max_display_mastering_luminance",
      min: "min_display_mastering_luminance",
      light: "content_light_level_info",
      maxCll: "max_content_light_level",
      maxFall: "max_pic_average_light_level",
    },
  },
  av1: {
    codec: "av1",
    red: 0,
    green: 1,
    blue: 2,
    chromaticityScale: 1 << 16,
    maxScale: 1 << 8,
    minScale: 1 << 14,
    names: {
      display: "metadata_hdr_mdcv",
      x: "primary_chromaticity_x",
      y: "primary_chromaticity_y",
      whiteX: "white_point_chromaticity_x",
      whiteY: "white_point_chromaticity_y",
      max: "luminance_max",
      min: "luminance_min",
      light: "metadata_hdr_cll",
      maxCll: "max_cll",
      maxFall: "max_fall",
    },
  },
};
