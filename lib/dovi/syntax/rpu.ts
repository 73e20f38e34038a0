// The syntax functions of an RPU give back a new struct and never change the one they are given. So parts that are
// the same from one RPU to the next can be shared, and recognised by identity.
import { BitstreamError, type Coder } from "../../bits/coder.ts";
import { alignment, type RpuDmData } from "./dm.ts";
import { type RpuHeader, rpuHeader, VDR_RPU_TYPE } from "./header.ts";
import type { RpuMapping } from "./mapping.ts";

/** The first byte of an RPU. */
export const RPU_PREFIX = 0x19;
/** The last byte of an RPU. */
export const RPU_TERMINATOR = 0x80;
/** The bytes of the CRC and the terminator. */
export const RPU_TRAILER_SIZE = 5;
/** The largest RPU that is read. Real ones have a few hundred bytes. */
export const MAX_RPU_SIZE: number = 64 << 10;
export const NO_REMAINING: Uint8Array = new Uint8Array(0);

/** The Dolby Vision metadata of one picture: a reference processing unit. */
export interface Rpu {
  /** Always 25. */
  rpu_nal_prefix: number;
  /** Its flags decide which of the other parts are coded. */
  header: RpuHeader;
  /** Absent when the mapping of an earlier RPU is used. */
  mapping: RpuMapping | undefined;
  /** The display management data, if the header announces it. */
  dm: RpuDmData | undefined;
  /** The bits up to the next byte. They should be 0. */
  rpu_alignment_zero_bit: number;
  /** Bytes of unknown meaning before the CRC. */
  remaining: Uint8Array;
  /** The CRC as it is stored. */
  rpu_data_crc32: number;
  /** The CRC of the bytes that were read. It is not coded. */
  computed_crc32: number;
  /** The last byte that is not 0. It should be 0x80. */
  rpu_terminator: number;
  /** Zero bytes after the terminator. */
  trailing_zeros: number;
}

/** An RPU up to its mapping. */
export type RpuStart = Pick<Rpu, "rpu_nal_prefix" | "header">;

/** Whether display management data follows the mapping. */
export function hasDm(header: RpuHeader): boolean {
  return header.rpu_type === VDR_RPU_TYPE && header.vdr_dm_metadata_present_flag === 1;
}

/** Whether a mapping follows the header. */
export function hasMapping(header: RpuHeader): boolean {
  return header.rpu_type === VDR_RPU_TYPE && header.use_prev_vdr_rpu_flag === 0;
}

/** Codes the prefix and the header. A reader takes only the sequence fields from `given`. */
export function rpuStart(io: Coder, given: RpuStart): RpuStart {
  return { rpu_nal_prefix: io.u("rpu_nal_prefix", 8, given.rpu_nal_prefix), header: rpuHeader(io, given.header) };
}

/** Codes what follows the display management data. A reader's data must end with the terminator. */
export function rpuTail(io: Coder, start: RpuStart, mapping?: RpuMapping, dm?: RpuDmData, given?: Rpu): Rpu {
  const rpu_alignment_zero_bit = alignment(io, "rpu_alignment_zero_bit", given?.rpu_alignment_zero_bit ?? 0);
  const count = given ? given.remaining.length : (io.bitsLeft >> 3) - RPU_TRAILER_SIZE;
  if (count < 0) throw new BitstreamError("rpu_data_crc32", "The data ends before rpu_data_crc32.", true);
  return {
    rpu_nal_prefix: start.rpu_nal_prefix,
    header: start.header,
    mapping,
    dm,
    rpu_alignment_zero_bit,
    remaining: count === 0 ? NO_REMAINING : io.bytes("remaining", count, given?.remaining ?? NO_REMAINING),
    rpu_data_crc32: io.u("rpu_data_crc32", 32, given?.rpu_data_crc32 ?? 0),
    computed_crc32: 0,
    rpu_terminator: io.u("rpu_terminator", 8, given?.rpu_terminator ?? 0),
    trailing_zeros: 0,
  };
}
