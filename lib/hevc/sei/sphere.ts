// Messages of omnidirectional video.
import { Sei } from "../syntax/sei.ts";
import { croppedSize } from "../syntax/sps.ts";
import type { FieldCoder, Fields } from "./fields.ts";
import type { History } from "./history.ts";
import { describeMessage } from "./types.ts";
import {
  expectPackingAllowed,
  framePackingOf,
  type MessageKind,
  messageKind,
  type MessageSubject,
  type Must,
} from "./kind.ts";

/** One degree. */
const DEGREE = 1 << 16;

/** D.2.41.1 */
function equirectangularProjection(io: FieldCoder): void {
  if (io.flag("erp_cancel_flag")) return;
  io.flag("erp_persistence_flag");
  const guarded = io.flag("erp_guard_band_flag");
  io.u("erp_reserved_zero_2bits", 2);
  if (!guarded) return;
  io.u("erp_guard_band_type", 3);
  io.u("erp_left_guard_band_width", 8);
  io.u("erp_right_guard_band_width", 8);
}

/** D.2.41.2 */
function cubemapProjection(io: FieldCoder): void {
  if (!io.flag("cmp_cancel_flag")) io.flag("cmp_persistence_flag");
}

/** D.2.41.3 */
function fisheyeVideoInfo(io: FieldCoder): void {
  if (io.flag("fisheye_cancel_flag")) return;
  io.flag("fisheye_persistence_flag");
  io.u("fisheye_view_dimension_idc", 3);
  io.u("fisheye_reserved_zero_3bits", 3);
  for (let i = 0, last = io.u("fisheye_num_active_areas_minus1", 8); i <= last; i++) {
    for (const axis of "xy") io.u(`fisheye_circular_region_centre_${axis}`, 32, i);
    for (const side of ["top", "left", "width", "height"]) io.u(`fisheye_rect_region_${side}`, 32, i);
    io.u("fisheye_circular_region_radius", 32, i);
    io.u("fisheye_scene_radius", 32, i);
    for (const angle of ["azimuth", "elevation", "tilt"]) io.signed(`fisheye_camera_centre_${angle}`, 32, i);
    for (const axis of "xyz") io.u(`fisheye_camera_centre_offset_${axis}`, 32, i);
    io.u("fisheye_field_of_view", 32, i);
    for (let j = 0, count = io.u("fisheye_num_polynomial_coeffs", 16, i); j < count; j++) {
      io.signed("fisheye_polynomial_coeff", 32, i, j);
    }
  }
}

/** D.2.41.4 */
function sphereRotation(io: FieldCoder): void {
  if (io.flag("sphere_rotation_cancel_flag")) return;
  io.flag("sphere_rotation_persistence_flag");
  io.u("sphere_rotation_reserved_zero_6bits", 6);
  io.signed("yaw_rotation", 32);
  io.signed("pitch_rotation", 32);
  io.signed("roll_rotation", 32);
}

/** D.2.41.5 */
function regionwisePacking(io: FieldCoder): void {
  if (io.flag("rwp_cancel_flag")) return;
  io.flag("rwp_persistence_flag");
  io.flag("constituent_picture_matching_flag");
  io.u("rwp_reserved_zero_5bits", 5);
  const count = io.u("num_packed_regions", 8);
  io.u("proj_picture_width", 32);
  io.u("proj_picture_height", 32);
  io.u("packed_picture_width", 16);
  io.u("packed_picture_height", 16);
  for (let i = 0; i < count; i++) {
    io.u("rwp_reserved_zero_4bits", 4, i);
    io.u("rwp_transform_type", 3, i);
    const guarded = io.flag("rwp_guard_band_flag", i);
    for (const side of ["width", "height", "top", "left"]) io.u(`proj_region_${side}`, 32, i);
    for (const side of ["width", "height", "top", "left"]) io.u(`packed_region_${side}`, 16, i);
    if (!guarded) continue;
    for (const band of GUARD_BANDS) io.u(band, 8, i);
    io.flag("rwp_guard_band_not_used_for_pred_flag", i);
    for (let j = 0; j < 4; j++) io.u("rwp_guard_band_type", 3, i, j);
    io.u("rwp_guard_band_reserved_zero_3bits", 3, i);
  }
}

const GUARD_BANDS = [
  "rwp_left_guard_band_width",
  "rwp_right_guard_band_width",
  "rwp_top_guard_band_height",
  "rwp_bottom_guard_band_height",
];

/** D.2.41.6 */
function omniViewport(io: FieldCoder): void {
  io.u("omni_viewport_id", 10);
  if (io.flag("omni_viewport_cancel_flag")) return;
  io.flag("omni_viewport_persistence_flag");
  for (let i = 0, last = io.u("omni_viewport_cnt_minus1", 4); i <= last; i++) {
    for (const angle of ["azimuth", "elevation", "tilt"]) io.signed(`omni_viewport_${angle}_centre`, 32, i);
    io.u("omni_viewport_hor_range", 32, i);
    io.u("omni_viewport_ver_range", 32, i);
  }
}

function expectAngles(must: Must, azimuth: string, elevation: string, tilt: string): void {
  must.range(azimuth, -180 * DEGREE, 180 * DEGREE - 1);
  must.range(elevation, -90 * DEGREE, 90 * DEGREE);
  must.range(tilt, -180 * DEGREE, 180 * DEGREE - 1);
}

/** Unless the message cancels, a projection must come before it. */
function expectProjection(must: Must, cancel: string, history: History, allowGuardBands: boolean = true): void {
  const guarded = history.inSequence(Sei.EQUIRECTANGULAR)?.get("erp_guard_band_flag");
  const cubemap = history.inSequence(Sei.CUBEMAP)?.get("cmp_cancel_flag") === 0;
  if (cubemap || guarded === 0 || (guarded === 1 && allowGuardBands) || history.incomplete) return;
  must.equal(cancel, 1, `unless a projection message${allowGuardBands ? "" : " without guard bands"} comes before it`);
}

const PROJECTIONS: readonly number[] = [Sei.EQUIRECTANGULAR, Sei.CUBEMAP, Sei.FISHEYE];
/** In an "effectively applicable" frame packing arrangement, these are 0. */
const PLAIN_PACKING = [
  "quincunx_sampling_flag",
  "spatial_flipping_flag",
  "field_views_flag",
  ...["0", "1"].flatMap((frame) => [`frame${frame}_grid_position_x`, `frame${frame}_grid_position_y`]),
];

function isPlainStereo(packing: Fields): boolean {
  const type = packing.get("frame_packing_arrangement_type");
  return type >= 3 && type <= 5 && !PLAIN_PACKING.some((name) => packing.get(name) > 0);
}

/** HorDiv1 and VerDiv1: into how many views frame packing splits the picture. */
function viewsOf(history: History): { width: number; height: number } {
  const packing = framePackingOf(history);
  const type = packing && isPlainStereo(packing) ? packing.get("frame_packing_arrangement_type") : undefined;
  return { width: type === 3 ? 2 : 1, height: type === 4 ? 2 : 1 };
}

/** A projection rules out the other projections and, unless it cancels, some kinds of frame packing. */
function expectOnlyProjection(must: Must, cancel: string, { message, sets, history }: MessageSubject): void {
  expectPackingAllowed(must, sets.sps);
  const other = PROJECTIONS.find((type) => type !== message.payloadType && history.last(type));
  if (other) must.beAbsent(`in a sequence with message ${describeMessage(other)}`);
  const packing = framePackingOf(history);
  const segmented = history.applying(
    Sei.SEGMENTED_FRAME_PACKING,
    "segmented_rect_frame_packing_arrangement_persistence_flag",
  );
  if (segmented || (packing && (message.payloadType === Sei.FISHEYE || !isPlainStereo(packing)))) {
    must.equal(cancel, 1, "with this kind of frame packing");
  }
}

/** Where a circle and a rectangle overlap. */
class ActiveArea {
  /** Its rows lie from `top` up to, and without, `bottom`. */
  readonly top: number;
  readonly bottom: number;
  private readonly left: number;
  private readonly right: number;
  private readonly circle: number[];

  /** `margin` changes the radius, in samples. */
  constructor(fields: Fields, i: number, margin: number, pictureHeight: number) {
    const [x, y, coded] = ["centre_x", "centre_y", "radius"]
      .map((name) => fields.get(`fisheye_circular_region_${name}`, i) / 2 ** 16);
    const [top, left, width, height] = ["top", "left", "width", "height"]
      .map((side) => fields.get(`fisheye_rect_region_${side}`, i));
    const radius = Math.max(0, coded + margin);
    this.circle = [x, y, radius];
    this.top = Math.max(top, Math.ceil(y - radius));
    this.bottom = Math.min(top + height, pictureHeight, Math.floor(y + radius) + 1);
    [this.left, this.right] = [left, left + width - 1];
  }

  /** Whether a sample lies in both areas. */
  meets(other: ActiveArea): boolean {
    for (let y = Math.max(this.top, other.top); y < Math.min(this.bottom, other.bottom); y++) {
      if (Math.max(this.edge(y, -1), other.edge(y, -1)) <= Math.min(this.edge(y, 1), other.edge(y, 1))) return true;
    }
    return false;
  }

  /** The first or the last sample of a row. */
  private edge(row: number, side: -1 | 1): number {
    const [x, y, radius] = this.circle;
    const half = Math.sqrt(radius ** 2 - (row - y) ** 2);
    return side < 0 ? Math.max(this.left, Math.ceil(x - half)) : Math.min(this.right, Math.floor(x + half));
  }
}

/** The text doesn't say where in a sample its location is, so the circles get a margin of one sample. */
function expectActiveAreas(must: Must, fields: Fields, pictureHeight: number): void {
  const earlier: ActiveArea[] = [];
  for (let i = 0; i < 4 && fields.has("fisheye_scene_radius", i); i++) {
    const field = `fisheye_circular_region_radius[${i}]`;
    const [wide, narrow] = [1, -1].map((margin) => new ActiveArea(fields, i, margin, pictureHeight));
    if (!wide.meets(wide)) must.fail(field, `Active area ${i} holds no sample.`);
    const other = earlier.findIndex((area) => area.meets(narrow));
    if (other >= 0) must.fail(field, `Active areas ${other} and ${i} share samples.`);
    earlier.push(narrow);
  }
}

/** The packed region `i` with its guard bands, as left, right, top and bottom. */
function packedArea(fields: Fields, i: number): number[] {
  const [x, width, y, height] = ["left", "width", "top", "height"].map((side) =>
    fields.get(`packed_region_${side}`, i)
  );
  const [left, right, top, bottom] = GUARD_BANDS.map((band) => fields.get(band, i) || 0);
  return [x - left, x + width + right, y - top, y + height + bottom];
}

export const SPHERE_KINDS: readonly MessageKind[] = [
  messageKind(Sei.EQUIRECTANGULAR, equirectangularProjection, {
    id: "hevc/sei-equirectangular",
    clause: "D.3.41.1",
    summary: "An equirectangular projection is not used with general_non_packed_constraint_flag 1, with another " +
      "projection, or with a kind of frame packing that it does not support. " +
      "With subsampled chroma, its guard bands have an even width.",
    check(must, _, subject): void {
      expectOnlyProjection(must, "erp_cancel_flag", subject);
      must.equal("erp_reserved_zero_2bits", 0);
      for (const name of ["erp_left_guard_band_width", "erp_right_guard_band_width"]) {
        must.hold(name, (width) => width % subject.sets.sps.SubWidthC === 0, "even with subsampled chroma");
      }
    },
  }),
  messageKind(Sei.CUBEMAP, cubemapProjection, {
    id: "hevc/sei-cubemap",
    clause: "D.3.41.2, D.3.41.7",
    summary: "A cubemap projection has 3 × 2 square faces. It is not used with general_non_packed_constraint_flag " +
      "1, with another projection, or with a kind of frame packing that it does not support.",
    check(must, fields, subject): void {
      const { sets: { sps }, history } = subject;
      expectOnlyProjection(must, "cmp_cancel_flag", subject);
      const regions = history.applying(Sei.REGIONWISE_PACKING, "rwp_persistence_flag");
      const size = regions
        ? { width: regions.get("proj_picture_width"), height: regions.get("proj_picture_height") }
        : croppedSize(sps);
      const views = viewsOf(history);
      const [width, height] = [size.width / views.width, size.height / views.height];
      if (fields.get("cmp_cancel_flag") === 0 && (width % 3 !== 0 || width / 3 !== height / 2)) {
        must.beAbsent(`with a projected picture of ${width}x${height}, which is not three by two squares`);
      }
    },
  }),
  messageKind(Sei.FISHEYE, fisheyeVideoInfo, {
    id: "hevc/sei-fisheye",
    clause: "D.3.41.3",
    summary: "A fisheye message has 1 to 4 active areas, which are inside the picture and don't overlap. " +
      "Its angles are in range. It is not used with frame packing or another projection.",
    check(must, fields, subject): void {
      const { sps } = subject.sets;
      expectOnlyProjection(must, "fisheye_cancel_flag", subject);
      expectActiveAreas(must, fields, sps.pic_height_in_luma_samples);
      must.equal("fisheye_reserved_zero_3bits", 0);
      must.range("fisheye_num_active_areas_minus1", 0, 3);
      const expectInside = (start: string, extent: string, first: number, size: number): void => {
        must.range(start, first, first + size - 1);
        must.range(extent, 1, (_, i) => Math.max(1, first + size - fields.get(start, i)));
      };
      const { width, height } = croppedSize(sps);
      const rect = "fisheye_rect_region";
      expectInside(`${rect}_left`, `${rect}_width`, sps.SubWidthC * sps.conf_win_left_offset, width);
      expectInside(`${rect}_top`, `${rect}_height`, sps.SubHeightC * sps.conf_win_top_offset, height);
      must.range("fisheye_scene_radius", 0, (_, i) => fields.get("fisheye_circular_region_radius", i));
      const centre = "fisheye_camera_centre";
      expectAngles(must, `${centre}_azimuth`, `${centre}_elevation`, `${centre}_tilt`);
      must.range("fisheye_field_of_view", 0, 360 * DEGREE);
      must.range("fisheye_num_polynomial_coeffs", 0, 8);
    },
  }),
  messageKind(Sei.SPHERE_ROTATION, sphereRotation, {
    id: "hevc/sei-sphere-rotation",
    clause: "D.3.41.4",
    summary: "A sphere rotation message comes after an equirectangular or cubemap projection " +
      "message, and its angles are in range.",
    check(must, _, { history }): void {
      expectProjection(must, "sphere_rotation_cancel_flag", history);
      must.equal("sphere_rotation_reserved_zero_6bits", 0);
      expectAngles(must, "yaw_rotation", "pitch_rotation", "roll_rotation");
    },
  }),
  messageKind(Sei.REGIONWISE_PACKING, regionwisePacking, {
    id: "hevc/sei-regionwise-packing",
    clause: "D.3.41.5",
    summary: "A region-wise packing message comes after an equirectangular or cubemap projection message. " +
      "Its regions are inside the projected and the packed picture, and packed regions don't overlap.",
    check(must, fields, { sets: { sps }, history }): void {
      expectProjection(must, "rwp_cancel_flag", history, false);
      const views = viewsOf(history);
      if (views.width * views.height === 1 && !history.incomplete) {
        must.equal(
          "constituent_picture_matching_flag",
          0,
          "unless two views are packed side by side or top and bottom",
        );
      }
      const matching = fields.get("constituent_picture_matching_flag");
      for (const name of ["reserved_zero_5bits", "reserved_zero_4bits", "guard_band_reserved_zero_3bits"]) {
        must.equal(`rwp_${name}`, 0);
      }
      must.range("num_packed_regions", 1, 255);
      const cropped = croppedSize(sps);
      const axes = [["width", "left", sps.SubWidthC, 0], ["height", "top", sps.SubHeightC, 2]] as const;
      for (const [extent, start, chromaSize, band] of axes) {
        const [projected, packed] = [fields.get(`proj_picture_${extent}`), fields.get(`packed_picture_${extent}`)];
        must.range(`proj_picture_${extent}`, 1, Infinity);
        // A region stays in its view. With matching, the regions of the first view are repeated in the second.
        const expectInView = (region: string, size: number, wraps: boolean): void => {
          const view = Math.floor(size / views[extent]);
          must.range(`${region}_${start}`, 0, (matching ? view : size) - 1);
          must.range(
            `${region}_${extent}`,
            1,
            (_, i) => wraps ? size : view - fields.get(`${region}_${start}`, i) % view,
          );
        };
        // A projected region may wrap around the sphere, but not over a pole.
        expectInView("proj_region", projected, start === "left");
        expectInView("packed_region", packed, false);
        const scale = packed / cropped[extent];
        const isMultiple = Number.isInteger(scale) && scale > 0;
        must.hold(`packed_picture_${extent}`, () => isMultiple, `a multiple of the picture's ${cropped[extent]}`);
        if (!isMultiple) continue;
        const step = scale * chromaSize;
        for (
          const name of [`packed_region_${start}`, `packed_region_${extent}`, ...GUARD_BANDS.slice(band, band + 2)]
        ) {
          must.hold(name, (value) => value % step === 0, `a multiple of ${step}, which is one chroma sample`);
        }
      }
      const hasBand = (i: number): boolean => GUARD_BANDS.some((band) => fields.get(band, i) > 0);
      must.hold("rwp_guard_band_flag", (flag, i) => !flag || hasBand(i), "0 when all four guard bands are empty");
      const isUnused = (i: number): boolean => fields.get("rwp_guard_band_not_used_for_pred_flag", i) === 1;
      must.hold("rwp_guard_band_type", (type, i) => type > 0 || isUnused(i), "above 0 for a band used in prediction");
      const areas = fields.list("packed_region_left").map((_, i) => packedArea(fields, i));
      const overlap = (a: number[], b: number[]): boolean => a[0] < b[1] && b[0] < a[1] && a[2] < b[3] && b[2] < a[3];
      const isClear = (i: number): boolean => areas.findIndex((area, k) => k === i || overlap(area, areas[i])) === i;
      must.hold("packed_region_left", (_, i) => isClear(i), "clear of the other regions and their guard bands");
    },
  }),
  messageKind(Sei.OMNI_VIEWPORT, omniViewport, {
    id: "hevc/sei-omni-viewport",
    clause: "D.3.41.6",
    summary: "A viewport message comes after an equirectangular or cubemap projection " +
      "message, and its angles are in range.",
    check(must, _, { history }): void {
      expectProjection(must, "omni_viewport_cancel_flag", history);
      expectAngles(must, "omni_viewport_azimuth_centre", "omni_viewport_elevation_centre", "omni_viewport_tilt_centre");
      must.range("omni_viewport_hor_range", 1, 360 * DEGREE);
      must.range("omni_viewport_ver_range", 1, 180 * DEGREE);
    },
  }),
];
