import { AV1_P3 } from "./build.ts";
import { fieldBoundary, type RecipeInput, type SuiteRecipe } from "../recipe.ts";

const variant = "struct";

function mdcv(values: object): RecipeInput {
  const value = {
    primary_chromaticity_x: AV1_P3.x,
    primary_chromaticity_y: AV1_P3.y,
    white_point_chromaticity_x: AV1_P3.whiteX,
    white_point_chromaticity_y: AV1_P3.whiteY,
    luminance_max: AV1_P3.max,
    luminance_min: AV1_P3.min,
    ...values,
  };
  return { json: { type: "MetadataHdrMdcv", value } };
}

export const suite: SuiteRecipe = {
  description: "HDR10 static metadata as parsed structs.",
  vectors: [
    // 10000 cd/m² in 24.8 fixed point, and 5 cd/m² in 18.14.
    fieldBoundary(
      "hdr10/max-luminance-range",
      "luminance_max",
      [2_560_000, 2_560_001],
      (luminance_max) => mdcv({ luminance_max }),
      { variant },
    ),
    fieldBoundary(
      "hdr10/min-luminance-range",
      "luminance_min",
      [81920, 81921],
      (luminance_min) => mdcv({ luminance_min }),
      { variant },
    ),
    fieldBoundary("hdr10/luminance-unit", "max_display_mastering_luminance", [40_000_000, 4000], (max) => ({
      json: {
        type: "MasteringDisplayColourVolume",
        value: {
          display_primaries_x: [8500, 6550, 35400],
          display_primaries_y: [39850, 2300, 14600],
          white_point_x: 15635,
          white_point_y: 16450,
          max_display_mastering_luminance: max,
          min_display_mastering_luminance: 0,
        },
      },
    }), { variant }),
    fieldBoundary(
      "hdr10/max-fall-above-max-cll",
      "max_fall",
      [600, 601],
      (max_fall) => ({ json: { type: "MetadataHdrCll", value: { max_cll: 600, max_fall } } }),
      { variant },
    ),
    fieldBoundary("hdr10/max-cll-above-display", "max_content_light_level", [600, 601], (level) => ({
      json: {
        type: "ContentLightLevelInfo",
        value: { max_content_light_level: level, max_pic_average_light_level: 0 },
        context: { mastering_peak: 600 },
      },
    }), { variant }),
  ],
};
