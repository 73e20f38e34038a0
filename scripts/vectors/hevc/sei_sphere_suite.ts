// The picture has 64x64 samples in 4:2:0, unless a cubemap needs 96x64.
import { Sei, type SeiMessage } from "../../../lib/hevc/syntax/sei.ts";
import type { SuiteRecipe } from "../recipe.ts";
import type { StreamSpec } from "./build.ts";
import { pair, size } from "./parts.ts";
import { carrying, type Limit, limits, message, nonPacked, type Setting, within } from "./sei_parts.ts";

/** One degree, or one sample. */
const ONE = 1 << 16;
const angles = (azimuth: string, elevation: string, tilt: string): Limit[] => [
  ...within(azimuth, -180 * ONE, 180 * ONE - 1),
  ...within(elevation, -90 * ONE, 90 * ONE),
  ...within(tilt, -180 * ONE, 180 * ONE - 1),
];

const equirectangular = message(Sei.EQUIRECTANGULAR);
const cubemap = message(Sei.CUBEMAP);
const packed = (frame_packing_arrangement_type: number, quincunx_sampling_flag: number = 0): SeiMessage =>
  message(Sei.FRAME_PACKING, { frame_packing_arrangement_type, quincunx_sampling_flag });
const GUARDED = { erp_guard_band_flag: 1 };
const faces = (...messages: SeiMessage[]): StreamSpec => ({ sps: size(96, 64), ...carrying(...messages) });

/** A circle that fills the picture. */
const FISHEYE = {
  fisheye_circular_region_centre_x: [32 * ONE],
  fisheye_circular_region_centre_y: [32 * ONE],
  fisheye_circular_region_radius: [32 * ONE],
  fisheye_rect_region_width: [64],
  fisheye_rect_region_height: [64],
};
/** Up to five areas side by side, each 12 samples wide, in one large circle. */
function strips(width: number = 12): Record<string, number[]> {
  const five = (value: number): number[] => new Array(5).fill(value);
  return {
    ...Object.fromEntries(Object.entries(FISHEYE).map(([name, [value]]) => [name, five(value)])),
    fisheye_rect_region_left: [0, 12, 24, 36, 48],
    fisheye_rect_region_width: five(width),
  };
}
const twoStrips = (width: number): StreamSpec =>
  carrying(message(Sei.FISHEYE, { ...strips(width), fisheye_num_active_areas_minus1: 1 }));
const fisheye: Limit[] = [
  ["fisheye_cancel_flag", 1, 0, { after: [packed(3)] }],
  ["fisheye_reserved_zero_3bits", 0, 1],
  ["fisheye_num_active_areas_minus1", 3, 4, { values: strips() }],
  ["fisheye_rect_region_left[0]", 63, 64, { values: { fisheye_rect_region_width: [1] } }],
  ["fisheye_rect_region_top[0]", 63, 64, { values: { fisheye_rect_region_height: [1] } }],
  ["fisheye_rect_region_width[0]", 60, 61, { values: { fisheye_rect_region_left: [4] } }],
  ["fisheye_rect_region_height[0]", 64, 65],
  ["fisheye_rect_region_height[0]", 1, 0],
  ["fisheye_circular_region_radius[0]", 40 * ONE, 30 * ONE, {
    values: { fisheye_circular_region_centre_x: [100 * ONE] },
  }],
  ["fisheye_scene_radius[0]", 32 * ONE, 32 * ONE + 1],
  ...angles("fisheye_camera_centre_azimuth[0]", "fisheye_camera_centre_elevation[0]", "fisheye_camera_centre_tilt[0]"),
  ["fisheye_field_of_view[0]", 360 * ONE, 360 * ONE + 1],
  ["fisheye_num_polynomial_coeffs[0]", 8, 9],
];

/** The first of two regions of 16x16 that lie 8 samples apart. */
const PACKING = {
  num_packed_regions: 1,
  proj_picture_width: 128,
  proj_picture_height: 64,
  packed_picture_width: 64,
  packed_picture_height: 64,
  proj_region_width: [16, 16],
  proj_region_height: [16, 16],
  packed_region_width: [16, 16],
  packed_region_height: [16, 16],
  packed_region_left: [8, 32],
  packed_region_top: [8, 8],
};
const BAND = { rwp_guard_band_flag: [1], rwp_guard_band_not_used_for_pred_flag: [1], rwp_right_guard_band_width: [8] };
const BANDED: Setting = { values: BAND };
const ONE_SAMPLE = { values: { proj_region_width: [1], proj_region_height: [1] } };
const regionwise: Limit[] = [
  ["rwp_cancel_flag", 1, 0, { after: [] }],
  ["rwp_cancel_flag", 1, 0, { after: [message(Sei.EQUIRECTANGULAR, GUARDED)] }],
  ["constituent_picture_matching_flag", 0, 1],
  ["rwp_reserved_zero_5bits", 0, 1],
  ["rwp_reserved_zero_4bits[0]", 0, 1],
  ["num_packed_regions", 1, 0],
  ["proj_picture_width", 1, 0, ONE_SAMPLE],
  ["proj_picture_height", 1, 0, ONE_SAMPLE],
  ["packed_picture_width", 128, 96],
  ["packed_picture_height", 64, 0],
  ...within("proj_region_width[0]", 1, 128),
  ["proj_region_left[0]", 127, 128],
  ["proj_region_top[0]", 63, 64, ONE_SAMPLE],
  ["proj_region_height[0]", 60, 61, { values: { proj_region_top: [4] } }],
  ["proj_region_height[0]", 32, 33, { after: [packed(4), equirectangular] }],
  ["packed_region_width[0]", 56, 58],
  ["packed_region_width[0]", 24, 26, { after: [packed(3), equirectangular] }],
  ["packed_region_height[0]", 56, 58],
  ["packed_region_left[0]", 2, 1],
  ["packed_region_top[0]", 2, 1],
  ["packed_region_left[1]", 24, 22, { values: { num_packed_regions: 2 } }],
  ["packed_region_left[1]", 32, 30, { values: { num_packed_regions: 2, ...BAND } }],
  ["rwp_guard_band_flag[0]", 0, 1, { values: { rwp_guard_band_not_used_for_pred_flag: [1] } }],
  ["rwp_left_guard_band_width[0]", 2, 1, BANDED],
  ["rwp_bottom_guard_band_height[0]", 2, 1, BANDED],
  ["rwp_guard_band_type[0][3]", 1, 0, {
    values: { ...BAND, rwp_guard_band_not_used_for_pred_flag: [0], rwp_guard_band_type: [[1, 1, 1, 1]] },
  }],
  ["rwp_guard_band_reserved_zero_3bits[0]", 0, 1, BANDED],
];

export const suite: SuiteRecipe = {
  description: "The SEI messages of omnidirectional video.",
  vectors: [
    limits("sei-equirectangular", Sei.EQUIRECTANGULAR, {}, [
      ["erp_cancel_flag", 1, 0, { after: [packed(3, 1)] }],
      ["erp_cancel_flag", 1, 0, { after: [message(Sei.SEGMENTED_FRAME_PACKING)], sps: [size(96, 48)] }],
      ["erp_reserved_zero_2bits", 0, 1],
      ["erp_left_guard_band_width", 2, 1, { values: GUARDED }],
      ["erp_right_guard_band_width", 2, 1, { values: GUARDED }],
    ]),
    pair("sei-equirectangular", ["without the non-packed constraint", carrying(equirectangular)], ["with it", {
      sps: nonPacked(1),
      ...carrying(equirectangular),
    }]),
    pair("sei-cubemap", ["three by two faces of 32x32", faces(cubemap)], ["a square picture", carrying(cubemap)]),
    pair(
      "sei-cubemap",
      ["as the only projection", faces(cubemap)],
      ["after another", faces(equirectangular, cubemap)],
      {
        variant: "only",
      },
    ),
    limits("sei-fisheye", Sei.FISHEYE, { values: FISHEYE }, fisheye),
    pair("sei-fisheye", ["two areas that touch", twoStrips(12)], ["that share a column", twoStrips(13)]),
    limits("sei-sphere-rotation", Sei.SPHERE_ROTATION, { after: [equirectangular] }, [
      ["sphere_rotation_cancel_flag", 1, 0, { after: [] }],
      ["sphere_rotation_reserved_zero_6bits", 0, 1],
      ...angles("yaw_rotation", "pitch_rotation", "roll_rotation"),
    ]),
    limits("sei-regionwise-packing", Sei.REGIONWISE_PACKING, { values: PACKING, after: [equirectangular] }, regionwise),
    limits("sei-omni-viewport", Sei.OMNI_VIEWPORT, {
      values: { omni_viewport_hor_range: [ONE], omni_viewport_ver_range: [ONE] },
      after: [equirectangular],
    }, [
      ["omni_viewport_cancel_flag", 1, 0, { after: [] }],
      ...angles("omni_viewport_azimuth_centre[0]", "omni_viewport_elevation_centre[0]", "omni_viewport_tilt_centre[0]"),
      ...within("omni_viewport_hor_range[0]", 1, 360 * ONE),
      ...within("omni_viewport_ver_range[0]", 1, 180 * ONE),
    ]),
  ],
};
