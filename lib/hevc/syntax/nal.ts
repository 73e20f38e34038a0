import type { Coder } from "../../bits/coder.ts";

/** Values of nal_unit_type (Table 7-1). Dolby Vision uses the last two, which the standard leaves unspecified. */
export const Nal = {
  TRAIL_N: 0,
  TRAIL_R: 1,
  TSA_N: 2,
  TSA_R: 3,
  STSA_N: 4,
  STSA_R: 5,
  RADL_N: 6,
  RADL_R: 7,
  RASL_N: 8,
  RASL_R: 9,
  BLA_W_LP: 16,
  BLA_W_RADL: 17,
  BLA_N_LP: 18,
  IDR_W_RADL: 19,
  IDR_N_LP: 20,
  CRA: 21,
  VPS: 32,
  SPS: 33,
  PPS: 34,
  AUD: 35,
  EOS: 36,
  EOB: 37,
  FD: 38,
  PREFIX_SEI: 39,
  SUFFIX_SEI: 40,
  RPU: 62,
  ENHANCEMENT: 63,
} as const;

export class NalHeader {
  forbidden_zero_bit = 0;
  nal_unit_type = 0;
  nuh_layer_id = 0;
  nuh_temporal_id_plus1 = 1;

  get TemporalId(): number {
    return Math.max(0, this.nuh_temporal_id_plus1 - 1);
  }
}

/** 7.3.1.2 */
export function nalUnitHeader(io: Coder, nal: NalHeader): void {
  nal.forbidden_zero_bit = io.flag("forbidden_zero_bit", nal.forbidden_zero_bit);
  nal.nal_unit_type = io.u("nal_unit_type", 6, nal.nal_unit_type);
  nal.nuh_layer_id = io.u("nuh_layer_id", 6, nal.nuh_layer_id);
  nal.nuh_temporal_id_plus1 = io.u("nuh_temporal_id_plus1", 3, nal.nuh_temporal_id_plus1);
}

/** The nal_unit_type of the unit that starts at `bytes[start]`. */
export function nalTypeAt(bytes: Uint8Array, start: number = 0): number {
  return bytes[start] >> 1 & 63;
}

/** A type with its name: "21 (CRA)". */
export function describeNalType(type: number): string {
  const name = type < 48 ? Object.entries(Nal).find(([, value]) => value === type)?.[0] ?? "reserved" : "unspecified";
  return `${type} (${name})`;
}

export const isVcl = (type: number): boolean => type < Nal.VPS;
/** A VCL type that is not reserved, and so holds a slice segment. */
export const isSlice = (type: number): boolean => type <= Nal.RASL_R || (type >= Nal.BLA_W_LP && type <= Nal.CRA);
export const isIrap = (type: number): boolean => type >= Nal.BLA_W_LP && type <= 23;
export const isIdr = (type: number): boolean => type === Nal.IDR_W_RADL || type === Nal.IDR_N_LP;
export const isBla = (type: number): boolean => type >= Nal.BLA_W_LP && type <= Nal.BLA_N_LP;
export const isRadl = (type: number): boolean => type === Nal.RADL_N || type === Nal.RADL_R;
export const isRasl = (type: number): boolean => type === Nal.RASL_N || type === Nal.RASL_R;
export const isLeading = (type: number): boolean => type >= Nal.RADL_N && type <= Nal.RASL_R;
export const isTrailing = (type: number): boolean => type <= Nal.STSA_R;
export const isTsa = (type: number): boolean => type === Nal.TSA_N || type === Nal.TSA_R;
export const isStsa = (type: number): boolean => type === Nal.STSA_N || type === Nal.STSA_R;
export const isSubLayerNonReference = (type: number): boolean => type <= 14 && type % 2 === 0;

/** Whether later pictures count their order and timing from such a picture: prevTid0Pic of 8.3.1. */
export function isNonDiscardable(type: number, temporalId: number): boolean {
  return temporalId === 0 && !isLeading(type) && !isSubLayerNonReference(type);
}

/** Whether a unit of this type starts an access unit when it follows the last slice of a picture (7.4.2.4.4). */
export function opensAccessUnit(type: number): boolean {
  return (type >= Nal.VPS && type <= Nal.AUD) || type === Nal.PREFIX_SEI || (type >= 41 && type <= 44) ||
    (type >= 48 && type <= 55);
}

/** 7.3.2.5 */
export function accessUnitDelimiter(io: Coder, delimiter: { pic_type: number }): void {
  delimiter.pic_type = io.u("pic_type", 3, delimiter.pic_type);
}
