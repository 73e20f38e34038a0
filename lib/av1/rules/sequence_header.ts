import { MATRIX_NAMES, PRIMARIES_NAMES, TRANSFER_NAMES } from "../../media/colour_names.ts";
import { expectEqual, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import { declareHighProfile } from "../fixes.ts";
import { MC_IDENTITY } from "../syntax/color_config.ts";
import { MAX_UINT32 } from "../syntax/descriptors.ts";
import { frameIdLength, type SequenceHeader } from "../syntax/sequence_header.ts";
import { practice, shall } from "./clause.ts";

export const MAX_SEQ_PROFILE = 2;
const MAX_FRAME_ID_LENGTH = 16;

export const seqProfile: Rule<SequenceHeader> = rule({
  id: "av1/seq-profile",
  ...shall("6.4.1"),
  summary: "seq_profile is 0, 1 or 2.",
  hint: "Decoders refuse the stream. The sequence header is damaged, or this is not AV1.",
  check: (s, report) => expectRange(report, "seq_profile", s.seq_profile, 0, MAX_SEQ_PROFILE),
});

export const SEQUENCE_HEADER_RULES: readonly Rule<SequenceHeader>[] = [
  rule<SequenceHeader>({
    id: "av1/reduced-still-picture",
    ...shall("6.4.1"),
    summary: "reduced_still_picture_header is 1 only if still_picture is 1.",
    hint: "Set still_picture, or write the full sequence header (aomenc: --full-still-picture-hdr).",
    check(s, report): void {
      if (!s.reduced_still_picture_header) return;
      expectEqual(report, "still_picture", s.still_picture, 1, "when reduced_still_picture_header is 1");
    },
  }),
  rule<SequenceHeader>({
    id: "av1/frame-id-length",
    ...shall("6.8.2"),
    summary: "A frame id takes at most 16 bits.",
    hint: "Have the encoder use shorter frame ids, or none. Few applications need them.",
    check(s, report): void {
      const bits = frameIdLength(s);
      if (bits <= MAX_FRAME_ID_LENGTH) return;
      const message =
        `additional_frame_id_length_minus_1 and delta_frame_id_length_minus_2 give frame ids of ${bits} bits; they must have at most ${MAX_FRAME_ID_LENGTH}.`;
      report({ field: "additional_frame_id_length_minus_1", actual: s.additional_frame_id_length_minus_1, message });
    },
  }),
  rule<SequenceHeader>({
    id: "av1/timing-info-range",
    ...shall("6.4.3, 6.4.4"),
    summary: "time_scale, num_units_in_display_tick and num_units_in_decoding_tick are above 0, and " +
      "num_ticks_per_picture_minus_1 is below 2^32 - 1.",
    hint: "Give the encoder a frame rate, or leave the timing information out and let the container give the times.",
    check(s, report): void {
      const t = s.timing_info;
      if (!s.timing_info_present_flag) return;
      expectRange(report, "num_units_in_display_tick", t.num_units_in_display_tick, 1, Infinity);
      expectRange(report, "time_scale", t.time_scale, 1, Infinity);
      expectRange(report, "num_ticks_per_picture_minus_1", t.num_ticks_per_picture_minus_1, 0, MAX_UINT32 - 1);
      if (!s.decoder_model_info_present_flag) return;
      expectRange(report, "num_units_in_decoding_tick", s.decoder_model_info.num_units_in_decoding_tick, 1, Infinity);
    },
  }),
  rule<SequenceHeader>({
    id: "av1/identity-matrix-subsampling",
    ...shall("6.4.2"),
    summary: "With the identity matrix, chroma is not subsampled.",
    hint: "Name the matrix that the YCbCr samples really use, or encode 4:4:4 in the High profile.",
    check({ color_config: c }, report): void {
      if (c.matrix_coefficients !== MC_IDENTITY || !c.subsampling_x) return;
      report({
        field: "matrix_coefficients",
        actual: MC_IDENTITY,
        expected: "other than MC_IDENTITY, 0, when subsampling_x is 1",
      });
    },
  }),
  rule<SequenceHeader>({
    id: "av1/profile-chroma-format",
    ...shall("6.4.1, A.2"),
    summary: "4:4:4 at 8 or 10 bits uses the High profile. At 12 bits it uses the Professional profile.",
    hint: "The sRGB colour description (1, 13, 0) implies 4:4:4, whatever the profile. Use seq_profile 1.",
    fix: declareHighProfile,
    check({ seq_profile, color_config: c }, report): void {
      if (c.subsampling_x || c.BitDepth === 12) return;
      expectEqual(report, "seq_profile", seq_profile, 1, "for 4:4:4 at 8 or 10 bits");
    },
  }),
  rule<SequenceHeader>({
    id: "av1/color-config-reserved",
    ...practice("6.4.2"),
    summary: "The colour description and the chroma sample position use no reserved value.",
    hint: "Players ignore a value that they don't know. Use 2 for an unknown colour description.",
    check({ color_config: c }, report): void {
      const reserved = (field: string, actual: number): void =>
        report({ field, actual, expected: "a value that is not reserved" });
      if (!(c.color_primaries in PRIMARIES_NAMES)) reserved("color_primaries", c.color_primaries);
      if (!(c.transfer_characteristics in TRANSFER_NAMES)) {
        reserved("transfer_characteristics", c.transfer_characteristics);
      }
      if (!(c.matrix_coefficients in MATRIX_NAMES)) reserved("matrix_coefficients", c.matrix_coefficients);
      if (c.chroma_sample_position === 3) reserved("chroma_sample_position", 3);
    },
  }),
];
