// Messages that say how to show a picture.
import { Sei } from "../syntax/sei.ts";
import { croppedSize } from "../syntax/sps.ts";
import type { FieldCoder } from "./fields.ts";
import { expectPackingAllowed, type MessageKind, messageKind } from "./kind.ts";

const TEMPORAL_INTERLEAVING = 5;

/** D.2.4 */
function panScanRect(io: FieldCoder): void {
  io.ue("pan_scan_rect_id");
  if (io.flag("pan_scan_rect_cancel_flag")) return;
  for (let i = 0, last = io.ue("pan_scan_cnt_minus1"); i <= last; i++) {
    io.se("pan_scan_rect_left_offset", i);
    io.se("pan_scan_rect_right_offset", i);
    io.se("pan_scan_rect_top_offset", i);
    io.se("pan_scan_rect_bottom_offset", i);
  }
  io.flag("pan_scan_rect_persistence_flag");
}

/** D.2.16 */
function framePackingArrangement(io: FieldCoder): void {
  io.ue("frame_packing_arrangement_id");
  if (!io.flag("frame_packing_arrangement_cancel_flag")) {
    const type = io.u("frame_packing_arrangement_type", 7);
    const quincunx = io.flag("quincunx_sampling_flag");
    io.u("content_interpretation_type", 6);
    io.flag("spatial_flipping_flag");
    io.flag("frame0_flipped_flag");
    io.flag("field_views_flag");
    io.flag("current_frame_is_frame0_flag");
    io.flag("frame0_self_contained_flag");
    io.flag("frame1_self_contained_flag");
    if (!quincunx && type !== TEMPORAL_INTERLEAVING) {
      io.u("frame0_grid_position_x", 4);
      io.u("frame0_grid_position_y", 4);
      io.u("frame1_grid_position_x", 4);
      io.u("frame1_grid_position_y", 4);
    }
    io.u("frame_packing_arrangement_reserved_byte", 8);
    io.flag("frame_packing_arrangement_persistence_flag");
  }
  io.flag("upsampled_aspect_ratio_flag");
}

/** D.2.17 */
function displayOrientation(io: FieldCoder): void {
  if (io.flag("display_orientation_cancel_flag")) return;
  io.flag("hor_flip");
  io.flag("ver_flip");
  io.u("anticlockwise_rotation", 16);
  io.flag("display_orientation_persistence_flag");
}

/** D.2.29 */
function segmentedRectFramePacking(io: FieldCoder): void {
  if (io.flag("segmented_rect_frame_packing_arrangement_cancel_flag")) return;
  io.u("segmented_rect_content_interpretation_type", 2);
  io.flag("segmented_rect_frame_packing_arrangement_persistence_flag");
}

/** D.2.48 */
function shutterIntervalInfo(io: FieldCoder): void {
  io.u("sii_time_scale", 32);
  if (io.flag("fixed_shutter_interval_within_clvs_flag")) io.u("sii_num_units_in_shutter_interval", 32);
  else {
    for (let i = 0, last = io.u("sii_max_sub_layers_minus1", 3); i <= last; i++) {
      io.u("sub_layer_num_units_in_shutter_interval", 32, i);
    }
  }
}

export const PRESENTATION_KINDS: readonly MessageKind[] = [
  messageKind(Sei.PAN_SCAN, panScanRect, {
    id: "hevc/sei-pan-scan",
    clause: "D.3.4",
    summary: "A pan-scan message has 1 to 3 rectangles, or exactly 1 if the picture is a field. No rectangle is empty.",
    standsAlone: true,
    check(must, fields, { sets: { sps } }): void {
      must.identify("pan_scan_rect_id");
      must.range("pan_scan_cnt_minus1", 0, sps.vui.field_seq_flag ? 0 : 2);
      // The offsets are in sixteenths of a sample, and count from a picture of whole coding tree blocks.
      const expectExtent = (near: string, far: string, blocks: number, cropped: number): void => {
        must.fit(near);
        must.fit(far);
        const extent = 16 * (sps.CtbSizeY * blocks - cropped);
        must.range(near, NaN, (_, i) => extent + fields.get(far, i) - 1, "so that the rectangle is not empty");
      };
      const { width, height } = croppedSize(sps);
      const [across, down] = [sps.pic_width_in_luma_samples - width, sps.pic_height_in_luma_samples - height];
      expectExtent("pan_scan_rect_left_offset", "pan_scan_rect_right_offset", sps.PicWidthInCtbsY, across);
      expectExtent("pan_scan_rect_top_offset", "pan_scan_rect_bottom_offset", sps.PicHeightInCtbsY, down);
    },
  }),
  messageKind(Sei.FRAME_PACKING, framePackingArrangement, {
    id: "hevc/sei-frame-packing",
    clause: "D.3.16",
    summary: "A frame packing message has a type from 3 to 5, and its flags are valid for that type. " +
      "It is not used when general_non_packed_constraint_flag is 1.",
    check(must, fields, { sets: { sps }, history }): void {
      expectPackingAllowed(must, sps);
      if (history.last(Sei.SEGMENTED_FRAME_PACKING)) must.beAbsent("in a sequence with segmented frame packing");
      must.identify("frame_packing_arrangement_id");
      must.range("frame_packing_arrangement_type", 3, 5);
      must.range("content_interpretation_type", 0, 2);
      if (fields.get("frame_packing_arrangement_type") === TEMPORAL_INTERLEAVING) {
        must.equal("quincunx_sampling_flag", 0, "with temporal interleaving");
        must.equal("spatial_flipping_flag", 0, "with temporal interleaving");
      } else must.equal("current_frame_is_frame0_flag", 0, "without temporal interleaving");
      if (!fields.get("spatial_flipping_flag")) must.equal("frame0_flipped_flag", 0, "when spatial_flipping_flag is 0");
      must.equal("field_views_flag", 0);
      must.equal("frame_packing_arrangement_reserved_byte", 0);
      must.stay("frame0_self_contained_flag", history.inSequence(Sei.FRAME_PACKING));
      must.stay("frame1_self_contained_flag", history.inSequence(Sei.FRAME_PACKING));
    },
  }),
  messageKind(Sei.SEGMENTED_FRAME_PACKING, segmentedRectFramePacking, {
    id: "hevc/sei-segmented-frame-packing",
    clause: "D.3.29",
    summary: "Segmented frame packing has no reserved type, and the picture's width and height are multiples of 3. " +
      "It is not used with other frame packing, or when general_non_packed_constraint_flag is 1.",
    check(must, fields, { sets: { sps }, history }): void {
      expectPackingAllowed(must, sps);
      if (history.last(Sei.FRAME_PACKING)) must.beAbsent("in a sequence with a frame packing arrangement message");
      must.range("segmented_rect_content_interpretation_type", 0, 2);
      const { width, height } = croppedSize(sps);
      if (fields.has("segmented_rect_content_interpretation_type") && (width % 3 !== 0 || height % 3 !== 0)) {
        must.beAbsent(`with a picture of ${width}x${height}, which is not a multiple of 3`);
      }
    },
  }),
  messageKind(Sei.DISPLAY_ORIENTATION, displayOrientation),
  messageKind(Sei.NO_DISPLAY, () => {}),
  messageKind(Sei.DEINTERLACED_FIELD, (io) => io.flag("deinterlaced_picture_source_parity_flag"), {
    id: "hevc/sei-deinterlaced-field",
    clause: "D.3.34",
    summary: "There is no deinterlaced field identification message when field_seq_flag is 1.",
    check(must, _, { sets: { sps } }): void {
      if (sps.vui.field_seq_flag) must.beAbsent("when field_seq_flag is 1");
    },
  }),
  messageKind(Sei.SHUTTER_INTERVAL, shutterIntervalInfo, {
    id: "hevc/sei-shutter-interval",
    clause: "D.3.48",
    summary: "In a shutter interval message, sii_time_scale is above 0. " +
      "There is one fixed interval, or one interval for each sub-layer of the SPS.",
    check(must, _, { sets: { sps: { sps_max_sub_layers_minus1: highest } } }): void {
      must.range("sii_time_scale", 1, Infinity);
      if (highest === 0) must.equal("fixed_shutter_interval_within_clvs_flag", 1, "with one sub-layer");
      must.equal("sii_max_sub_layers_minus1", highest, "as in the SPS");
    },
  }),
];
