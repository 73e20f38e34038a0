// Builds RPUs, and the files and streams that carry them, for vectors and tests.
import { BitWriter } from "../../../lib/bits/writer.ts";
import { DoviRecord, doviRecord } from "../../../lib/dovi/checkers/record.ts";
import { type CompleteRpu, defaultRpu, hlgMapping, iptSignal } from "../../../lib/dovi/defaults.ts";
import type { BlockOf, KnownLevel, RpuBlock } from "../../../lib/dovi/syntax/block_types.ts";
import { listFor } from "../../../lib/dovi/syntax/dm.ts";
import { RpuEncoder } from "../../../lib/dovi/syntax/encode.ts";
import { newBlock } from "../../../lib/dovi/syntax/levels.ts";
import { NO_RESIDUAL } from "../../../lib/dovi/syntax/mapping.ts";
import type { Rpu } from "../../../lib/dovi/syntax/rpu.ts";
import { annexB, colour, hevcStream, type Patch, patched, type PictureSpec, type StreamSpec } from "../hevc/build.ts";

export type RpuPatch = Patch<CompleteRpu>;

/** A profile 8.1 RPU with CM v4.0, after the patches. */
export function rpu(...patches: RpuPatch[]): CompleteRpu {
  return patched(defaultRpu(), ...patches);
}

export const profile5: RpuPatch = (r) => {
  patched(r.header, { vdr_rpu_profile: 0, bl_video_full_range_flag: 1 });
  r.dm.signal = { ...iptSignal(), source_min_pq: 7, source_max_pq: 3079 };
};

/** With a minimal enhancement layer. */
export const profile7: RpuPatch = (r) => {
  patched(r.header, { el_spatial_resampling_filter_flag: 1, disable_residual_flag: 0 });
  const components = [0, 1, 2].map(() => ({ ...NO_RESIDUAL }));
  r.mapping.nlq = { nlq_method_idc: 0, nlq_pred_pivot_value: [0, 1023], components };
};

/** After `profile7`, makes the enhancement layer a full one. */
export const fullLayer: RpuPatch = (r) => r.mapping.nlq?.components.forEach((c) => c.nlq_offset = 512);

export const fromHlg: RpuPatch = (r) => r.mapping = hlgMapping();

export const cmV29: RpuPatch = (r) => r.dm.cmv40 = undefined;

/** Reuses the mapping and the static data of an earlier RPU. */
export const compressed: RpuPatch = (r) => {
  patched(r.header, { use_prev_vdr_rpu_flag: 1, reserved_zero_3bits: 1 });
  r.dm.cmv29.blocks = r.dm.cmv29.blocks.filter(({ level }) => level !== 6);
  if (r.dm.cmv40) r.dm.cmv40.blocks = r.dm.cmv40.blocks.filter(({ level }) => level !== 254);
};

/** Replaces the blocks of `level` with one block for each of `fields`. */
export function blocks<L extends KnownLevel>(level: L, ...fields: Partial<BlockOf<L>>[]): RpuPatch {
  return ({ dm }) => {
    const list = listFor(dm, level)!;
    list.blocks = [...list.blocks.filter((block) => block.level !== level), ...fields.map((f) => newBlock(level, f))]
      .sort((a, b) => a.level - b.level);
  };
}

/** A block of any level and length, filled with 0x01. */
export function opaqueBlock(level: number, length: number): RpuBlock {
  return { level: 0, ext_block_level: level, length, data: new Uint8Array(length).fill(1) };
}

export function rpuEntry(value: Rpu): Uint8Array {
  return new RpuEncoder().escaped(value);
}

export function rpuFile(...rpus: Rpu[]): Uint8Array {
  return annexB(rpus.map(rpuEntry));
}

export function rpuUnit(value: Rpu = rpu()): Uint8Array {
  return new RpuEncoder().nal(value);
}

/** A NAL unit of type 63 around the start of an enhancement layer picture. */
export const ENHANCEMENT_PICTURE: Uint8Array = Uint8Array.of(63 << 1, 1, 20 << 1, 1, 0xac, 0xaa, 0xaa);

/** The spec of an HDR10 base layer whose pictures end with these NAL units. */
export function doviSpec(after: Uint8Array[][], spec: StreamSpec = {}): StreamSpec {
  const pictures = after.map((units, i): PictureSpec => ({ ...spec.pictures?.[i], after: units }));
  return { ...spec, sps: [colour(9, 16, 9), ...[spec.sps ?? []].flat()], pictures };
}

/** A raw HEVC stream with one RPU on each picture. */
export function doviStream(rpus: Rpu[], spec?: StreamSpec): Uint8Array {
  return hevcStream(doviSpec(rpus.map((value) => [rpuUnit(value)]), spec));
}

/** The 24 bytes of a record; by default, that of profile 8.1 at level 1. */
export function recordBytes(values: Partial<DoviRecord> = {}): Uint8Array {
  const writer = new BitWriter();
  const record = { ...new DoviRecord(), dv_profile: 8, dv_level: 1, dv_bl_signal_compatibility_id: 1, ...values };
  doviRecord(writer, record, false);
  const bytes = new Uint8Array(24);
  bytes.set(writer.toBytes());
  return bytes;
}

/** The spec of pictures of this size and rate, at a level that holds them. */
export function sized(width: number, height: number, rate: number = 25): StreamSpec {
  const size = { pic_width_in_luma_samples: width, pic_height_in_luma_samples: height };
  const blockSize = { log2_diff_max_min_luma_coding_block_size: 3 };
  return {
    sps: { ...size, ...blockSize, profile_tier_level: { general_level_idc: 186 }, vui: { vui_time_scale: rate } },
  };
}
