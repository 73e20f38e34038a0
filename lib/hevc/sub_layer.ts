// The values that the standard derives from a sub-layer's HRD parameters and ordering information.
import { maxLatencyPictures } from "./syntax/ordering_info.ts";

/** One CPB specification of sub_layer_hrd_parameters (ISO/IEC 23008-2 E.2.3). */
export interface SubLayerHrdParameters {
  /** The bit rate for access units, less 1, in units of 2^(6 + bit_rate_scale) bit/s. */
  bit_rate_value_minus1: number;
  /** The buffer size for access units, less 1, in units of 2^(4 + cpb_size_scale) bits. */
  cpb_size_value_minus1: number;
  /** The buffer size for decoding units, less 1, in units of 2^(4 + cpb_size_du_scale) bits. */
  cpb_size_du_value_minus1?: number | bigint | null;
  /** The bit rate for decoding units, less 1, in units of 2^(6 + bit_rate_scale) bit/s. */
  bit_rate_du_value_minus1?: number | bigint | null;
  /** Bits arrive at a constant rate, without pauses. */
  cbr_flag: boolean;
}

/** How to read a bit rate or a buffer size. */
export interface HrdScale {
  /** SubPicHrdFlag: the HRD works on decoding units. Default: false. */
  subPicHrdFlag?: boolean;
  /** bit_rate_scale for a rate. For a size, cpb_size_scale, or cpb_size_du_scale with `subPicHrdFlag`. */
  scale: number;
  /** What a decoding unit value that is absent is inferred from. */
  inferred?: {
    /** Whether these are the NAL or the VCL parameters. */
    hrd: "nal" | "vcl";
    /** BrVclFactor for a rate, CpbVclFactor for a size. */
    vclFactor: number | bigint;
    /** BrNalFactor for a rate, CpbNalFactor for a size. */
    nalFactor: number | bigint;
    /** The level's MaxBR for a rate, MaxCPB for a size. */
    max: number | bigint;
  };
}

/**
 * BitRate[i] in bit/s (E-77, E-80), exact at any size.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { hrdBitRate } from "../../mod.ts";
 *
 * const cpb = { bit_rate_value_minus1: 15624, cpb_size_value_minus1: 124999, cbr_flag: false };
 * assert.equal(hrdBitRate(cpb, { scale: 0 }), 1_000_000n);
 * const inferred = { hrd: "nal", vclFactor: 1000, nalFactor: 1100, max: 40_000 } as const;
 * assert.equal(hrdBitRate(cpb, { scale: 0, subPicHrdFlag: true, inferred }), 44_000_000n);
 * ```
 */
export function hrdBitRate(cpb: SubLayerHrdParameters, how: HrdScale): bigint {
  return scaled(how.subPicHrdFlag ? cpb.bit_rate_du_value_minus1 : cpb.bit_rate_value_minus1, 6, how, "bit_rate");
}

/**
 * CpbSize[i] in bits (E-78, E-79), exact at any size.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { hrdCpbSize } from "../../mod.ts";
 *
 * const cpb = { bit_rate_value_minus1: 15624, cpb_size_value_minus1: 124999, cbr_flag: false };
 * assert.equal(hrdCpbSize(cpb, { scale: 0 }), 2_000_000n);
 * ```
 */
export function hrdCpbSize(cpb: SubLayerHrdParameters, how: HrdScale): bigint {
  return scaled(how.subPicHrdFlag ? cpb.cpb_size_du_value_minus1 : cpb.cpb_size_value_minus1, 4, how, "cpb_size");
}

function scaled(
  minus1: number | bigint | null | undefined,
  shift: number,
  { scale, inferred }: HrdScale,
  name: string,
): bigint {
  if (minus1 !== undefined && minus1 !== null) return (BigInt(minus1) + 1n) << BigInt(shift + scale);
  if (!inferred) {
    throw new RangeError(`${name}_du_value_minus1 is absent, so the level's values are needed in "inferred".`);
  }
  return BigInt(inferred.hrd === "nal" ? inferred.nalFactor : inferred.vclFactor) * BigInt(inferred.max);
}

/** The DPB needs of an SPS, with one entry for each sub-layer (ISO/IEC 23008-2 7.4.3.2). */
export interface SubLayerOrderingInfo {
  /** The size of the decoded picture buffer, less 1. */
  sps_max_dec_pic_buffering_minus1: number[];
  /** The most pictures that precede any picture in decoding order and follow it in output order. */
  sps_max_num_reorder_pics: number[];
  /** 0 for no limit on latency. Otherwise it gives SpsMaxLatencyPictures. */
  sps_max_latency_increase_plus1: number[];
}

/**
 * SpsMaxLatencyPictures (7-9) of every sub-layer; null for one with no limit.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { spsMaxLatencyPictures } from "../../mod.ts";
 *
 * const info = {
 *   sps_max_dec_pic_buffering_minus1: [2, 4],
 *   sps_max_num_reorder_pics: [0, 2],
 *   sps_max_latency_increase_plus1: [0, 5],
 * };
 * assert.deepEqual(spsMaxLatencyPictures(info), [null, 6]);
 * ```
 */
export function spsMaxLatencyPictures(info: SubLayerOrderingInfo): (number | null)[] {
  return info.sps_max_num_reorder_pics.map((_, i) => spsMaxLatencyPicturesAt(info, i));
}

/** SpsMaxLatencyPictures[i] (7-9); null if the sub-layer has no limit, or doesn't exist. */
export function spsMaxLatencyPicturesAt(info: SubLayerOrderingInfo, i: number): number | null {
  const [reorder, increase] = [info.sps_max_num_reorder_pics[i], info.sps_max_latency_increase_plus1[i]];
  return reorder === undefined || increase === undefined ? null : maxLatencyPictures(reorder, increase) ?? null;
}
