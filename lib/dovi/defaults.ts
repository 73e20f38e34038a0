// The standard mappings and signal descriptions. Each call gives new objects, which the caller may change.
import type { RpuBlock } from "./syntax/block_types.ts";
import type { RpuBlockList, RpuDmData, RpuSignal } from "./syntax/dm.ts";
import { profile8Header, type RpuHeader } from "./syntax/header.ts";
import { newBlock } from "./syntax/levels.ts";
import { MAPPING_MMR, MAPPING_POLYNOMIAL, type RpuCurve, type RpuMapping } from "./syntax/mapping.ts";
import { NO_REMAINING, type Rpu, RPU_PREFIX, RPU_TERMINATOR } from "./syntax/rpu.ts";

/** An RPU that has all of its parts. */
export type CompleteRpu = Rpu & { mapping: RpuMapping; dm: RpuDmData & { signal: RpuSignal } };

/** A valid profile 8.1 RPU that starts a scene, for a 1000 cd/m² master without bars. Writing it sets its CRC. */
export function defaultRpu(cm: "2.9" | "4.0" = "4.0"): CompleteRpu {
  return assembleRpu(profile8Header(), identityMapping(), {
    affected_dm_metadata_id: 0,
    current_dm_metadata_id: 0,
    scene_refresh_flag: 1,
    signal: { ...bt2020Signal(), source_min_pq: 7, source_max_pq: 3079 },
    cmv29: blockListOf([
      newBlock(1, { min_pq: 0, max_pq: 2081, avg_pq: 1229 }),
      newBlock(5),
      newBlock(6, { max_display_mastering_luminance: 1000, min_display_mastering_luminance: 1 }),
    ]),
    cmv40: cm === "2.9" ? undefined : blockListOf([newBlock(9), cinemaContent(), cmV40Marker()]),
  });
}

/** An RPU of these parts. */
export function assembleRpu(header: RpuHeader, mapping: RpuMapping, dm: CompleteRpu["dm"]): CompleteRpu {
  return {
    rpu_nal_prefix: RPU_PREFIX,
    header,
    mapping,
    dm,
    rpu_alignment_zero_bit: 0,
    remaining: NO_REMAINING,
    rpu_data_crc32: 0,
    computed_crc32: 0,
    rpu_terminator: RPU_TERMINATOR,
    trailing_zeros: 0,
  };
}

export function blockListOf(blocks: RpuBlock[]): RpuBlockList {
  return { dm_alignment_zero_bit: 0, blocks };
}

/** The level 254 block that every CM v4.0 list has. */
export function cmV40Marker(): RpuBlock {
  return newBlock(254, { dm_version_index: 2 });
}

/** Level 11 for cinema in reference mode. */
export function cinemaContent(): RpuBlock {
  return newBlock(11, { content_type: 1, reference_mode_flag: 1 });
}

/** The signal of profiles 7 and 8: BT.2020 YCbCr with PQ. The mastering display is left at 0. */
export function bt2020Signal(): RpuSignal {
  return {
    ycc_to_rgb_coef: [9574, 0, 13802, 9574, -1540, -5348, 9574, 17610, 0],
    ycc_to_rgb_offset: [1 << 24, 1 << 27, 1 << 27],
    rgb_to_lms_coef: [7222, 8771, 390, 2654, 12430, 1300, 0, 422, 15962],
    signal_eotf: 65535,
    signal_eotf_param0: 0,
    signal_eotf_param1: 0,
    signal_eotf_param2: 0,
    signal_bit_depth: 12,
    signal_color_space: 0,
    signal_chroma_format: 0,
    signal_full_range_flag: 1,
    source_min_pq: 0,
    source_max_pq: 0,
    source_diagonal: 42,
  };
}

/** The signal of profile 5: IPT with PQ. */
export function iptSignal(): RpuSignal {
  return {
    ...bt2020Signal(),
    ycc_to_rgb_coef: [8192, 799, 1681, 8192, -933, 1091, 8192, 267, -5545],
    ycc_to_rgb_offset: [0, 1 << 27, 1 << 27],
    rgb_to_lms_coef: [17081, -349, -349, -349, 17081, -349, -349, -349, 17081],
    signal_color_space: 2,
  };
}

/** The mapping that changes nothing. */
export function identityMapping(): RpuMapping {
  return mappingOf([0, 1, 2].map(() => curve([0, 1023], MAPPING_POLYNOMIAL, 0, [[0, 1]], [[0, 0]])));
}

/** The mapping from HLG for profile 8.4, as iPhones record it. */
export function hlgMapping(): RpuMapping {
  // deno-fmt-ignore
  return mappingOf([
    curve([63, 69, 230, 256, 256, 37, 16, 8, 7], MAPPING_POLYNOMIAL, 1, [
      [-1, 1, -3], [-1, 1, -2], [0, 0, -1], [0, 0, 0], [0, -2, 1], [6, -14, 8], [13, -30, 16], [28, -62, 34],
    ], [
      [7978928, 8332855, 4889184], [8269552, 5186604, 3909327], [1317527, 5338528, 7440486],
      [2119979, 2065496, 2288524], [7982780, 5409990, 1585336], [3460436, 3197328, 615464],
      [3921968, 6820672, 5546752], [1947392, 1244640, 6094272],
    ]),
    curve([0, 1023], MAPPING_MMR, 2, [
      [1, -1, -2, -5, 2, 5, 9, -12, -1, -1, 3, -1, -5, -12, 18, -1, 0, -2, 0, 2, 7, -19],
    ], [[
      1150183,
      87355, 6228986, 642500, 1023296, 6569512, 5128216, 4317296,
      8299905, 5819931, 2324124, 7273546, 1562484, 3679480, 6357360,
      8172981, 3261951, 5970055, 927142, 3525840, 5110348, 6236848,
    ]]),
    curve([0, 1023], MAPPING_MMR, 2, [
      [-2, 4, 0, 5, -2, -8, -1, 1, -4, -1, -6, 1, 12, 0, -4, 1, 0, 2, -1, -8, -1, 4],
    ], [[
      6266112,
      193104, 5369128, 2553116, 8009648, 2772020, 3122453, 2961581,
      6769788, 2565605, 7864496, 4777288, 649616, 7036536, 1666406,
      406265, 2901521, 2680224, 146340, 1008052, 4366810, 5080852,
    ]]),
  ]);
}

function mappingOf(curves: RpuCurve[]): RpuMapping {
  return {
    vdr_rpu_id: 0,
    mapping_color_space: 0,
    mapping_chroma_format_idc: 0,
    num_x_partitions_minus1: 0,
    num_y_partitions_minus1: 0,
    curves,
    nlq: undefined,
  };
}

function curve(
  pivots: number[],
  mapping_idc: number,
  order_minus1: number,
  integers: number[][],
  fractions: number[][],
): RpuCurve {
  return {
    num_pivots_minus2: pivots.length - 2,
    pred_pivot_value: pivots,
    pieces: integers.map((coef_int, i) => ({
      mapping_idc,
      order_minus1,
      linear_interp_flag: 0,
      coef_int,
      coef: fractions[i],
    })),
  };
}
