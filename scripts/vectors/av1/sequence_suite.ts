import type { OperatingPoint } from "../../../lib/av1/structs.ts";
import { boundary, fieldBoundary, type RecipeInput, type SuiteRecipe } from "../recipe.ts";
import {
  colour,
  type Edit,
  fields,
  KEY,
  keyFrame,
  layers,
  opening,
  pair,
  point,
  rate,
  removedAt,
  schedule,
  TD,
} from "./parts.ts";

const withSequence = (...edits: Edit[]): Uint8Array => keyFrame({}, ...edits);
const layered = (...idcs: number[]): Uint8Array => keyFrame({ layer: [0, 0] }, layers(...idcs));
const SRGB = colour({
  color_description_present_flag: 1,
  color_primaries: 1,
  transfer_characteristics: 13,
  matrix_coefficients: 0,
});

function timing(name: string, [pass, fail]: [number, number]): SuiteRecipe["vectors"][number] {
  const build = (value: number): Uint8Array =>
    withSequence(rate(25), (s) => Object.assign(s.timing_info, { [name]: value }));
  return fieldBoundary("av1/timing-info-range", name, [pass, fail], build, { variant: name });
}

function struct(points: Partial<OperatingPoint>[], context?: object): RecipeInput {
  return {
    json: { type: "OperatingPoint", value: points.map((given) => ({ seq_level_idx: 8, idc: 0, ...given })), context },
  };
}
const MODEL = { decoder_model_present_for_this_op: true, decoder_buffer_delay: 1 };

export const suite: SuiteRecipe = {
  description: "AV1: sequence headers, and operating points in a bitstream and as a struct.",
  vectors: [
    fieldBoundary("av1/seq-profile", "seq_profile", [2, 3], (seq_profile) => withSequence(fields({ seq_profile }))),
    fieldBoundary(
      "av1/reduced-still-picture",
      "still_picture",
      [1, 0],
      (still_picture) => withSequence(fields({ still_picture, reduced_still_picture_header: 1, enable_order_hint: 0 })),
    ),
    fieldBoundary(
      "av1/frame-id-length",
      "additional_frame_id_length_minus_1",
      [1, 2],
      (additional_frame_id_length_minus_1) =>
        withSequence(
          fields({
            frame_id_numbers_present_flag: 1,
            delta_frame_id_length_minus_2: 12,
            additional_frame_id_length_minus_1,
          }),
        ),
    ),
    timing("num_units_in_display_tick", [1, 0]),
    timing("time_scale", [1, 0]),
    timing("num_ticks_per_picture_minus_1", [2 ** 32 - 2, 2 ** 32 - 1]),
    fieldBoundary(
      "av1/timing-info-range",
      "num_units_in_decoding_tick",
      [1, 0],
      (tick) => withSequence(schedule(25, 25), (s) => s.decoder_model_info.num_units_in_decoding_tick = tick),
      { variant: "num_units_in_decoding_tick" },
    ),
    fieldBoundary(
      "av1/identity-matrix-subsampling",
      "matrix_coefficients",
      [1, 0],
      (matrix_coefficients) => withSequence(colour({ color_description_present_flag: 1, matrix_coefficients })),
    ),
    fieldBoundary(
      "av1/profile-chroma-format",
      "seq_profile",
      [1, 0],
      (seq_profile) => withSequence(fields({ seq_profile }), SRGB),
    ),
    fieldBoundary(
      "av1/color-config-reserved",
      "chroma_sample_position",
      [2, 3],
      (chroma_sample_position) => withSequence(colour({ chroma_sample_position })),
    ),
    fieldBoundary(
      "av1/color-config-reserved",
      "color_primaries",
      [2, 3],
      (color_primaries) => withSequence(colour({ color_description_present_flag: 1, color_primaries })),
      { variant: "primaries" },
    ),

    fieldBoundary(
      "av1/operating-point-idc-unique",
      "operating_point_idc[1]",
      [0x101, 0x103],
      (idc) => layered(0x103, idc),
    ),
    fieldBoundary(
      "av1/operating-point-idc-unique",
      "operating_point_idc[1]",
      [0x101, 0x103],
      (idc) => struct([{ idc: 0x103 }, { idc }]),
      { variant: "struct" },
    ),
    fieldBoundary("av1/operating-point-layers", "operating_point_idc[1]", [0x101, 0x001], (idc) => layered(0x103, idc)),
    fieldBoundary(
      "av1/operating-point-layers",
      "operating_point_idc[1]",
      [0x101, 0],
      (idc) => struct([{ idc: 0x103 }, { idc }]),
      { variant: "zero" },
    ),
    fieldBoundary(
      "av1/level-defined",
      "seq_level_idx[0]",
      [1, 2],
      (seq_level_idx) => withSequence(point({ seq_level_idx })),
    ),
    fieldBoundary("av1/level-defined", "seq_level_idx[0]", [31, 30], (seq_level_idx) => struct([{ seq_level_idx }]), {
      variant: "reserved",
    }),
    fieldBoundary(
      "av1/decoder-buffer-delay",
      "decoder_buffer_delay[0]",
      [1, 0],
      (decoder_buffer_delay) => struct([{ ...MODEL, decoder_buffer_delay }]),
      { variant: "zero" },
    ),
    fieldBoundary(
      "av1/initial-display-delay",
      "initial_display_delay_minus_1[0]",
      [9, 10],
      (initial_display_delay_minus_1) =>
        withSequence(
          fields({ initial_display_delay_present_flag: 1 }),
          point({ initial_display_delay_present_for_this_op: 1, initial_display_delay_minus_1 }),
        ),
    ),
    fieldBoundary(
      "av1/buffer-delay-sum",
      "encoder_buffer_delay[0]",
      [46_000, 46_001],
      (encoder_buffer_delay) =>
        opening((w) => {
          const first = w.frame({ ...KEY, ...removedAt(0) });
          point({ decoder_buffer_delay: 44_000, encoder_buffer_delay })(w.sequence);
          return [first, TD, w.sequenceHeader(), w.frame({ ...KEY, ...removedAt(1) })];
        }, schedule(25, 25)),
    ),

    fieldBoundary("av1/operating-point-range", "operating_point_idc[0]", [4095, 4096], (idc) => struct([{ idc }]), {
      variant: "idc",
    }),
    fieldBoundary(
      "av1/operating-point-range",
      "seq_level_idx[0]",
      [31, 32],
      (seq_level_idx) => struct([{ seq_level_idx }]),
      { variant: "level" },
    ),
    fieldBoundary("av1/operating-point-range", "seq_tier[0]", [1, 2], (seq_tier) => struct([{ seq_tier }]), {
      variant: "tier",
    }),
    fieldBoundary(
      "av1/operating-point-range",
      "initial_display_delay_minus_1[0]",
      [15, 16],
      (initial_display_delay_minus_1) =>
        struct([{ initial_display_delay_present_for_this_op: true, initial_display_delay_minus_1 }]),
      { variant: "display-delay" },
    ),
    fieldBoundary(
      "av1/operating-point-range",
      "encoder_buffer_delay[0]",
      [65_535, 65_536],
      (encoder_buffer_delay) => struct([{ ...MODEL, encoder_buffer_delay }], { buffer_delay_length_minus_1: 15 }),
      { variant: "buffer-delay" },
    ),
    pair(
      "av1/operating-point-range",
      [32, 33],
      (count) => `${count} operating points`,
      (count) => struct(Array.from({ length: count }, (_, i) => ({ idc: 0x101 + i }))),
      { variant: "count", field: "operating_points_cnt_minus_1" },
    ),
    boundary("av1/tier-below-level-4", {
      pass: { about: "the High tier at seq_level_idx 8", input: struct([{ seq_level_idx: 8, seq_tier: 1 }]) },
      fail: {
        about: "the High tier at seq_level_idx 7",
        input: struct([{ seq_level_idx: 7, seq_tier: 1 }]),
        field: "seq_tier[0]",
      },
    }),
    fieldBoundary(
      "av1/operating-point-not-signalled",
      "initial_display_delay_minus_1[0]",
      [9, 8],
      (initial_display_delay_minus_1) => struct([{ initial_display_delay_minus_1 }]),
    ),
  ],
};
