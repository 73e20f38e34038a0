import type { Vector } from "../../../conformance/suite.ts";
import { concatBytes } from "../../../lib/bits/bytes.ts";
import { RpuEncoder } from "../../../lib/dovi/syntax/encode.ts";
import type { RpuHeader } from "../../../lib/dovi/syntax/header.ts";
import type { RpuCurve, RpuMappingPiece } from "../../../lib/dovi/syntax/mapping.ts";
import { annexB } from "../hevc/build.ts";
import { boundary, fieldBoundary, type SuiteRecipe } from "../recipe.ts";
import { cmV29, compressed, profile5, profile7, rpu, rpuEntry, rpuFile, type RpuPatch } from "./build.ts";

type Pair = [pass: number, fail: number];

const file = (...patches: RpuPatch[]): Uint8Array => rpuFile(rpu(...patches));
/** The RPU comes second, so that the file is known by its first. */
const second = (...patches: RpuPatch[]): Uint8Array => rpuFile(rpu(), rpu(...patches));

function header(id: string, field: keyof RpuHeader, values: Pair, variant?: string, base: RpuPatch = {}): Vector[] {
  return fieldBoundary(`dovi/${id}`, field, values, (v) => second(base, { header: { [field]: v } }), { variant });
}

function piece(mapping_idc: number, order_minus1: number, linear_interp_flag: number = 0): RpuMappingPiece {
  const zeros = Array(mapping_idc ? 1 + 7 * (order_minus1 + 1) : order_minus1 + 2).fill(0);
  return { mapping_idc, order_minus1, linear_interp_flag, coef_int: zeros, coef: zeros };
}

function curve(c: number, pred_pivot_value: number[], each: RpuMappingPiece = piece(0, 0)): RpuPatch {
  const pieces = pred_pivot_value.slice(1).map(() => each);
  const value: RpuCurve = { num_pivots_minus2: pieces.length - 1, pred_pivot_value, pieces };
  return (r) => r.mapping.curves[c] = value;
}

const good = rpuEntry(rpu());
const withCrc = (crc: number): Uint8Array => annexB([new RpuEncoder(true).escaped(rpu({ rpu_data_crc32: crc }))]);
const rightCrc = new DataView(good.slice(-5).buffer).getUint32(0);

export const suite: SuiteRecipe = {
  description: "The framing, header and mapping of an RPU, in RPU files.",
  vectors: [
    boundary("dovi/rpu-syntax", {
      pass: { about: "a whole RPU", input: annexB([good, good]), pictures: 2 },
      fail: {
        about: "an RPU cut inside its colour matrix, between two whole ones",
        input: annexB([good, good.subarray(0, 50), good]),
        picture: 1,
        pictures: 3,
      },
    }),
    fieldBoundary("dovi/rpu-syntax", "mapping_idc[2][0]", [1, 2], (v) => file(curve(2, [0, 1023], piece(v, 0))), {
      variant: "mapping-method",
    }),
    fieldBoundary("dovi/rpu-crc", "rpu_data_crc32", [rightCrc, (rightCrc ^ 1) >>> 0], withCrc),
    fieldBoundary("dovi/rpu-terminator", "rpu_terminator", [0x80, 0x81], (v) => file({ rpu_terminator: v })),
    fieldBoundary("dovi/rpu-prefix", "rpu_nal_prefix", [25, 26], (v) => second({ rpu_nal_prefix: v })),
    fieldBoundary(
      "dovi/rpu-alignment-bits",
      "dm_alignment_zero_bit",
      [0, 1],
      (v) => file(cmV29, { dm: { cmv29: { dm_alignment_zero_bit: v } } }),
    ),
    boundary("dovi/rpu-unknown-data", {
      pass: { about: "the CRC follows the last block", input: file() },
      fail: { about: "one more byte before the CRC", input: file({ remaining: Uint8Array.of(0x55) }) },
    }),
    boundary("dovi/rpu-file-start", {
      pass: { about: "zeros before the first start code", input: concatBytes([[0, 0], annexB([good, good, good])]) },
      fail: {
        about: "the end of a lost RPU before it",
        input: concatBytes([[0x55, 0x80], annexB([good, good, good])]),
      },
    }),

    header("rpu-type", "rpu_type", [2, 3]),
    header("rpu-format", "rpu_format", [255, 256]),
    header("rpu-profile", "vdr_rpu_profile", [1, 2]),
    header("rpu-profile", "bl_video_full_range_flag", [1, 0], "range", profile5),
    header("rpu-level", "vdr_rpu_level", [0, 1]),
    header("coefficient-format", "coefficient_log2_denom", [32, 33]),
    header("coefficient-format", "coefficient_data_type", [1, 2], "type", compressed),
    header("coefficient-precision", "coefficient_log2_denom", [13, 12], "low"),
    header("coefficient-precision", "coefficient_log2_denom", [23, 24], "high"),
    header("bit-depth-range", "bl_bit_depth_minus8", [8, 9], "base"),
    header("bit-depth-range", "el_bit_depth_minus8", [8, 9], "enhancement"),
    header("bit-depth-range", "vdr_bit_depth_minus8", [8, 9], "reconstructed"),
    header("bit-depth-usual", "bl_bit_depth_minus8", [2, 3], "base"),
    header("bit-depth-usual", "vdr_bit_depth_minus8", [6, 7], "reconstructed"),
    boundary("dovi/ext-mapping-idc", {
      pass: {
        about: "ext_mapping_idc is 255",
        input: file({ header: { ext_mapping_idc_0_4: 31, ext_mapping_idc_5_7: 7 } }),
      },
      fail: { about: "ext_mapping_idc is 256", input: file({ header: { ext_mapping_idc_5_7: 8 } }) },
    }),
    header("dm-compression", "reserved_zero_3bits", [1, 2], "method", compressed),
    header("dm-compression", "reserved_zero_3bits", [0, 1], "no-data", { header: { vdr_dm_metadata_present_flag: 0 } }),
    fieldBoundary(
      "dovi/profile5-residual",
      "disable_residual_flag",
      [1, 0],
      (v) => file(profile7, profile5, { header: { disable_residual_flag: v } }),
      { profile: "5" },
    ),
    fieldBoundary(
      "dovi/profile8-residual",
      "disable_residual_flag",
      [1, 0],
      (v) => file(profile7, { header: { el_spatial_resampling_filter_flag: 0, disable_residual_flag: v } }),
      { profile: "8" },
    ),
    header("previous-mapping-id", "prev_vdr_rpu_id", [15, 16], undefined, compressed),

    fieldBoundary("dovi/mapping-id", "vdr_rpu_id", [15, 16], (v) => file({ mapping: { vdr_rpu_id: v } })),
    ...["mapping_color_space", "mapping_chroma_format_idc"].map((field) =>
      fieldBoundary("dovi/mapping-colour-format", field, [0, 1], (v) => file({ mapping: { [field]: v } }), {
        variant: field,
      })
    ),
    fieldBoundary(
      "dovi/mapping-partitions",
      "num_x_partitions_minus1",
      [65534, 65535],
      (v) => file({ mapping: { num_x_partitions_minus1: v } }),
    ),
    fieldBoundary("dovi/pivot-count", "num_pivots_minus2[0]", [7, 8], (v) => file(curve(0, Array(v + 2).fill(100)))),
    boundary("dovi/pivot-range", {
      pass: { about: "the last pivot is 1023", input: file(curve(1, [23, 1000])) },
      fail: { about: "the last pivot is 1024", input: file(curve(1, [24, 1000])), field: "pred_pivot_value[1]" },
    }),
    fieldBoundary(
      "dovi/mapping-order",
      "poly_order_minus1[0][0]",
      [1, 2],
      (v) => file(curve(0, [0, 1023], piece(0, v))),
      {
        variant: "polynomial",
      },
    ),
    fieldBoundary(
      "dovi/mapping-order",
      "mmr_order_minus1[1][0]",
      [2, 3],
      (v) => file(curve(1, [0, 1023], piece(1, v))),
      {
        variant: "mmr",
      },
    ),
    fieldBoundary(
      "dovi/linear-interpolation",
      "linear_interp_flag[0][0]",
      [0, 1],
      (v) => file(curve(0, [0, 1023], piece(0, 0, v))),
    ),
    fieldBoundary(
      "dovi/nlq-method",
      "nlq_method_idc",
      [0, 1],
      (v) => file(profile7, { mapping: { nlq: { nlq_method_idc: v } } }),
      {
        profile: "7",
      },
    ),
    fieldBoundary(
      "dovi/nlq-pivots",
      "nlq_pred_pivot_value[1]",
      [1023, 1022],
      (v) => file(profile7, { mapping: { nlq: { nlq_pred_pivot_value: [0, v] } } }),
      { profile: "7" },
    ),

    boundary("dovi/earlier-state-missing", {
      variant: "mapping",
      pass: { about: "mapping 3 is sent, then reused", input: reuse(3, 3) },
      fail: { about: "mapping 3 is sent, and 4 is reused", input: reuse(3, 4), field: "prev_vdr_rpu_id", picture: 1 },
    }),
    boundary("dovi/earlier-state-missing", {
      variant: "compressed",
      pass: { about: "compressed data after complete data", input: second(compressed) },
      fail: { about: "compressed data comes first", input: file(compressed), field: "reserved_zero_3bits" },
    }),
    boundary("dovi/earlier-state-missing", {
      variant: "sequence",
      pass: {
        about: "the second RPU has no sequence fields",
        input: second({ header: { vdr_seq_info_present_flag: 0 } }),
      },
      fail: {
        about: "the first RPU has none",
        input: file({ header: { vdr_seq_info_present_flag: 0 } }),
        field: "vdr_seq_info_present_flag",
      },
    }),
    boundary("dovi/profile-changes", {
      pass: { about: "two RPUs of profile 8", input: second() },
      fail: { about: "profile 8, then profile 7", input: second(profile7), picture: 1 },
    }),
  ],
};

function reuse(sent: number, reused: number): Uint8Array {
  const reusing = rpu({ header: { use_prev_vdr_rpu_flag: 1, prev_vdr_rpu_id: reused } });
  return rpuFile(rpu({ mapping: { vdr_rpu_id: sent } }), reusing);
}
