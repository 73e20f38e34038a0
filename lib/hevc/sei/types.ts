// What D.2.1 and D.3.1 say of each payloadType.
import type { SeiMessage } from "../syntax/sei.ts";

const span = (first: number, last: number): number[] => Array.from({ length: last - first + 1 }, (_, i) => first + i);

const NAMES: Readonly<Record<number, string>> = {
  0: "buffering_period",
  1: "pic_timing",
  2: "pan_scan_rect",
  3: "filler_payload",
  4: "user_data_registered_itu_t_t35",
  5: "user_data_unregistered",
  6: "recovery_point",
  9: "scene_info",
  15: "picture_snapshot",
  16: "progressive_refinement_segment_start",
  17: "progressive_refinement_segment_end",
  19: "film_grain_characteristics",
  22: "post_filter_hint",
  23: "tone_mapping_info",
  45: "frame_packing_arrangement",
  47: "display_orientation",
  56: "green_metadata",
  128: "structure_of_pictures_info",
  129: "active_parameter_sets",
  130: "decoding_unit_info",
  131: "temporal_sub_layer_zero_idx",
  132: "decoded_picture_hash",
  133: "scalable_nesting",
  134: "region_refresh_info",
  135: "no_display",
  136: "time_code",
  137: "mastering_display_colour_volume",
  138: "segmented_rect_frame_packing_arrangement",
  139: "temporal_motion_constrained_tile_sets",
  140: "chroma_resampling_filter_hint",
  141: "knee_function_info",
  142: "colour_remapping_info",
  143: "deinterlaced_field_identification",
  144: "content_light_level_info",
  145: "dependent_rap_indication",
  146: "coded_region_completion",
  147: "alternative_transfer_characteristics",
  148: "ambient_viewing_environment",
  149: "content_colour_volume",
  150: "equirectangular_projection",
  151: "cubemap_projection",
  152: "fisheye_video_info",
  154: "sphere_rotation",
  155: "regionwise_packing",
  156: "omni_viewport",
  157: "regional_nesting",
  158: "mcts_extraction_info_sets",
  159: "mcts_extraction_info_nesting",
  200: "sei_manifest",
  201: "sei_prefix_indication",
  202: "annotated_regions",
  205: "shutter_interval_info",
};

/** Bits that say which constraints bind a payloadType. */
export const Trait = {
  /** It is defined in a prefix unit, or in a suffix unit. */
  PREFIX: 1,
  SUFFIX: 2,
  /** In SingleLayerSeiList. */
  SINGLE_LAYER: 4,
  /** In VclAssociatedSeiList. */
  VCL_ASSOCIATED: 8,
  /** In PicUnitRepConSeiList. */
  FEW_REPEATS: 16,
  /** It feeds the HRD. */
  TIMING: 32,
  /** A coded video sequence that has it has it on its first picture. */
  FROM_START: 64,
  /** Its content is the same throughout a coded video sequence. */
  CONSTANT: 128,
  /** Its content is the same throughout a picture. */
  CONSTANT_IN_PICTURE: 256,
} as const;

const TRAITS = new Uint16Array(256);

function mark(trait: number, types: number[], except: number[] = []): void {
  for (const type of types) if (!except.includes(type)) TRAITS[type] |= trait;
}

const ANNEX_D = Object.keys(NAMES).map(Number);
// Annexes F, G and I define the added ones, for streams with several layers.
mark(Trait.PREFIX, [...ANNEX_D, ...span(160, 168), ...span(176, 181)], [132]);
mark(Trait.SUFFIX, [3, 4, 5, 17, 22, 132, 146]);
mark(Trait.SINGLE_LAYER, ANNEX_D, [0, 1, 4, 5, 130, 133]);
mark(Trait.VCL_ASSOCIATED, ANNEX_D, [0, 1, 4, 5, 129, 130, 133]);
mark(Trait.FEW_REPEATS, ANNEX_D, [3, 4, 5, 130, 134]);
mark(Trait.TIMING, [0, 1, 130]);
// lib/hdr10 follows the mastering display (137) and the content light level (144), in both codecs.
mark(Trait.FROM_START, [147, 148, 150, 151, 152, 200, 201, 205]);
mark(Trait.CONSTANT, [140, 147, 148, 200, 201, 205]);
mark(Trait.CONSTANT_IN_PICTURE, [139, 158]);

/** Whether the type has any of these traits. */
export function hasTrait(payloadType: number, traits: number): boolean {
  return payloadType < TRAITS.length && (TRAITS[payloadType] & traits) !== 0;
}

/** Editions after that of 08/2021 give out the types that follow the last ones that it has. */
export function mayBeOfLaterEdition(payloadType: number): boolean {
  return payloadType > 202 && payloadType < 256 && !(payloadType in NAMES);
}

/** The name of the syntax structure of a type that Annex D defines. */
export function nameOf(payloadType: number): string {
  return NAMES[payloadType];
}

/** "6 (recovery_point)". */
export function describeMessage(payloadType: number): string {
  return payloadType in NAMES ? `${payloadType} (${NAMES[payloadType]})` : `${payloadType}`;
}

/** prefix_sei_payload_type of an SEI prefix indication. */
export function announcedType({ payload }: SeiMessage): number {
  return payload[0] << 8 | payload[1];
}
