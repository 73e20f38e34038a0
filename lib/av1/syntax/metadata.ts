// Metadata OBUs. The payloads of HDR metadata are read by lib/hdr10, lib/hdr10plus and lib/dovi.
import { concatBytes } from "../../bits/bytes.ts";
import type { Coder } from "../../bits/coder.ts";
import { encodeLeb128 } from "./descriptors.ts";
import { OBU_METADATA, type ObuHeader, obuOf } from "./obu.ts";

export const METADATA_TYPE_HDR_CLL = 1;
export const METADATA_TYPE_HDR_MDCV = 2;
export const METADATA_TYPE_SCALABILITY = 3;
export const METADATA_TYPE_ITUT_T35 = 4;
export const METADATA_TYPE_TIMECODE = 5;

export const SCALABILITY_SS = 14;
/** The trailing bits after a payload of whole bytes. */
export const TRAILING_BYTE = 0x80;

/** A metadata OBU around a payload of whole bytes, to which it adds the trailing bits. */
export function metadataObu(type: number, payload: ArrayLike<number>, header?: Partial<ObuHeader>): Uint8Array {
  return obuOf(OBU_METADATA, concatBytes([encodeLeb128(type), payload, [TRAILING_BYTE]]), header);
}

/** Where the trailing bits start after a payload of whole bytes in `bytes[start..end)`; -1 if there are none. */
export function trailingByteAt(bytes: Uint8Array, start: number, end: number): number {
  while (end > start && bytes[end - 1] === 0) end--;
  return end > start && bytes[end - 1] === TRAILING_BYTE ? end - 1 : -1;
}

/** One picture of the temporal group of a scalability structure. */
export class TemporalGroupEntry {
  temporal_group_temporal_id = 0;
  temporal_group_temporal_switching_up_point_flag = 0;
  temporal_group_spatial_switching_up_point_flag = 0;
  temporal_group_ref_cnt = 0;
  temporal_group_ref_pic_diff: number[] = [];
}

/** metadata_scalability() with its scalability_structure(). */
export class Scalability {
  scalability_mode_idc = 0;
  spatial_layers_cnt_minus_1 = 0;
  spatial_layer_dimensions_present_flag = 0;
  spatial_layer_description_present_flag = 0;
  temporal_group_description_present_flag = 0;
  scalability_structure_reserved_3bits = 0;
  spatial_layer_max_width: number[] = [];
  spatial_layer_max_height: number[] = [];
  spatial_layer_ref_id: number[] = [];
  temporal_group_size = 0;
  temporal_group: TemporalGroupEntry[] = [];
}

/** 5.8.5 and 5.8.6 */
export function metadataScalability(io: Coder, s: Scalability): void {
  s.scalability_mode_idc = io.u("scalability_mode_idc", 8, s.scalability_mode_idc);
  if (s.scalability_mode_idc !== SCALABILITY_SS) return;
  s.spatial_layers_cnt_minus_1 = io.u("spatial_layers_cnt_minus_1", 2, s.spatial_layers_cnt_minus_1);
  s.spatial_layer_dimensions_present_flag = io.flag(
    "spatial_layer_dimensions_present_flag",
    s.spatial_layer_dimensions_present_flag,
  );
  s.spatial_layer_description_present_flag = io.flag(
    "spatial_layer_description_present_flag",
    s.spatial_layer_description_present_flag,
  );
  s.temporal_group_description_present_flag = io.flag(
    "temporal_group_description_present_flag",
    s.temporal_group_description_present_flag,
  );
  s.scalability_structure_reserved_3bits = io.u(
    "scalability_structure_reserved_3bits",
    3,
    s.scalability_structure_reserved_3bits,
  );
  for (let i = 0; s.spatial_layer_dimensions_present_flag && i <= s.spatial_layers_cnt_minus_1; i++) {
    s.spatial_layer_max_width[i] = io.u("spatial_layer_max_width", 16, s.spatial_layer_max_width[i] ?? 0, i);
    s.spatial_layer_max_height[i] = io.u("spatial_layer_max_height", 16, s.spatial_layer_max_height[i] ?? 0, i);
  }
  for (let i = 0; s.spatial_layer_description_present_flag && i <= s.spatial_layers_cnt_minus_1; i++) {
    s.spatial_layer_ref_id[i] = io.u("spatial_layer_ref_id", 8, s.spatial_layer_ref_id[i] ?? 0, i);
  }
  if (!s.temporal_group_description_present_flag) return;
  s.temporal_group_size = io.u("temporal_group_size", 8, s.temporal_group_size);
  for (let i = 0; i < s.temporal_group_size; i++) {
    const e = s.temporal_group[i] ??= new TemporalGroupEntry();
    e.temporal_group_temporal_id = io.u("temporal_group_temporal_id", 3, e.temporal_group_temporal_id, i);
    e.temporal_group_temporal_switching_up_point_flag = io.flag(
      "temporal_group_temporal_switching_up_point_flag",
      e.temporal_group_temporal_switching_up_point_flag,
      i,
    );
    e.temporal_group_spatial_switching_up_point_flag = io.flag(
      "temporal_group_spatial_switching_up_point_flag",
      e.temporal_group_spatial_switching_up_point_flag,
      i,
    );
    e.temporal_group_ref_cnt = io.u("temporal_group_ref_cnt", 3, e.temporal_group_ref_cnt, i);
    const diffs = e.temporal_group_ref_pic_diff;
    for (let j = 0; j < e.temporal_group_ref_cnt; j++) {
      diffs[j] = io.u("temporal_group_ref_pic_diff", 8, diffs[j], i, j);
    }
  }
}

/** metadata_timecode(). With a full timestamp, the three presence flags are taken as 1. */
export class Timecode {
  counting_type = 0;
  full_timestamp_flag = 0;
  discontinuity_flag = 0;
  cnt_dropped_flag = 0;
  n_frames = 0;
  seconds_flag = 0;
  seconds_value = 0;
  minutes_flag = 0;
  minutes_value = 0;
  hours_flag = 0;
  hours_value = 0;
  time_offset_length = 0;
  time_offset_value = 0;
}

/** 5.8.7 */
export function metadataTimecode(io: Coder, t: Timecode): void {
  t.counting_type = io.u("counting_type", 5, t.counting_type);
  t.full_timestamp_flag = io.flag("full_timestamp_flag", t.full_timestamp_flag);
  t.discontinuity_flag = io.flag("discontinuity_flag", t.discontinuity_flag);
  t.cnt_dropped_flag = io.flag("cnt_dropped_flag", t.cnt_dropped_flag);
  t.n_frames = io.u("n_frames", 9, t.n_frames);
  t.seconds_flag = t.full_timestamp_flag || io.flag("seconds_flag", t.seconds_flag);
  if (t.seconds_flag) t.seconds_value = io.u("seconds_value", 6, t.seconds_value);
  t.minutes_flag = t.seconds_flag && (t.full_timestamp_flag || io.flag("minutes_flag", t.minutes_flag));
  if (t.minutes_flag) t.minutes_value = io.u("minutes_value", 6, t.minutes_value);
  t.hours_flag = t.minutes_flag && (t.full_timestamp_flag || io.flag("hours_flag", t.hours_flag));
  if (t.hours_flag) t.hours_value = io.u("hours_value", 5, t.hours_value);
  t.time_offset_length = io.u("time_offset_length", 5, t.time_offset_length);
  if (t.time_offset_length > 0) {
    t.time_offset_value = io.u("time_offset_value", t.time_offset_length, t.time_offset_value);
  }
}
