import { boundedCount, type Coder } from "../../bits/coder.ts";
import { blockFields } from "./block_fields.ts";
import type { BlockOf, KnownLevel, RpuBlock } from "./block_types.ts";
import { CM_V40_LEVELS, codedLevel } from "./levels.ts";

/** Real RPUs have fewer than 32 blocks in a list. */
const MAX_BLOCKS = 1024;
/** A count, one block, the CRC and the last byte can't take fewer bits. */
const MIN_CM_V40_BITS = 56;
/** By level. */
const IS_CM_V40 = Array.from({ length: 256 }, (_, level) => CM_V40_LEVELS.includes(level));
const NO_BYTES: Uint8Array = new Uint8Array(0);

/** The part of the display management data that describes the signal. */
export interface RpuSignal {
  /** The 3×3 matrix from YCC to non-linear RGB, by rows, in 1/8192. */
  ycc_to_rgb_coef: number[];
  /** The three offsets taken from YCC first. */
  ycc_to_rgb_offset: number[];
  /** The 3×3 matrix from linear RGB to LMS, by rows, in 1/16384. */
  rgb_to_lms_coef: number[];
  /** 65535 for PQ; otherwise a gamma. */
  signal_eotf: number;
  /** A parameter of a gamma curve; 0 for PQ. */
  signal_eotf_param0: number;
  /** A parameter of a gamma curve; 0 for PQ. */
  signal_eotf_param1: number;
  /** A parameter of a gamma curve; 0 for PQ. */
  signal_eotf_param2: number;
  /** 8 to 16. */
  signal_bit_depth: number;
  /** 0 is YCbCr, 1 RGB and 2 IPT. */
  signal_color_space: number;
  /** 0 is 4:2:0, 1 is 4:2:2 and 2 is 4:4:4. */
  signal_chroma_format: number;
  /** 0 is narrow range and 1 full range. It has two bits. */
  signal_full_range_flag: number;
  /** The black of the mastering display, as a 12-bit PQ code. */
  source_min_pq: number;
  /** Its peak. */
  source_max_pq: number;
  /** Its diagonal, in inches. */
  source_diagonal: number;
}

/** One list of extension blocks. */
export interface RpuBlockList {
  /** The bits between `num_ext_blocks` and the first block. They should be 0. */
  dm_alignment_zero_bit: number;
  /** The blocks, in coded order. */
  blocks: RpuBlock[];
}

/** Display management data: vdr_dm_data_payload(). */
export interface RpuDmData {
  /** The id that this data is stored under. */
  affected_dm_metadata_id: number;
  /** The id of the data that applies to this picture. */
  current_dm_metadata_id: number;
  /** 1 on the first picture of a scene. */
  scene_refresh_flag: number;
  /** Absent from compressed data, where that of an earlier RPU applies. */
  signal: RpuSignal | undefined;
  /** The CM v2.9 blocks. */
  cmv29: RpuBlockList;
  /** The CM v4.0 blocks, if there is such a list. */
  cmv40: RpuBlockList | undefined;
}

/** The display management data before its blocks. */
export type DmHead = Omit<RpuDmData, "cmv29" | "cmv40">;

/** `extensionBlock`, or a function that spares it the blocks that it has seen. */
export type BlockCoder = (io: Coder, given?: RpuBlock) => RpuBlock;

/** Goes past the list that comes next and returns it, if it has been read before. */
export type KnownList = () => RpuBlockList | undefined;

/** Codes the display management data up to its blocks. */
export function dmHead(io: Coder, compressed: boolean, given?: DmHead): DmHead {
  return {
    affected_dm_metadata_id: io.ue("affected_dm_metadata_id", given?.affected_dm_metadata_id ?? 0),
    current_dm_metadata_id: io.ue("current_dm_metadata_id", given?.current_dm_metadata_id ?? 0),
    scene_refresh_flag: io.ue("scene_refresh_flag", given?.scene_refresh_flag ?? 0),
    signal: compressed ? undefined : signal(io, given?.signal),
  };
}

/** Codes the blocks that follow `head`. `lastList` may spare a reader the CM v4.0 list. */
export function dmBlocks(
  io: Coder,
  head: DmHead,
  block: BlockCoder,
  given?: RpuDmData,
  lastList?: KnownList,
): RpuDmData {
  const cmv29 = blockList(io, block, given?.cmv29);
  const more = io.reading ? io.bitsLeft >= MIN_CM_V40_BITS : given?.cmv40 !== undefined;
  return {
    affected_dm_metadata_id: head.affected_dm_metadata_id,
    current_dm_metadata_id: head.current_dm_metadata_id,
    scene_refresh_flag: head.scene_refresh_flag,
    signal: head.signal,
    cmv29,
    cmv40: more ? lastList?.() ?? blockList(io, block, given?.cmv40) : undefined,
  };
}

/** The list in which blocks of `level` belong. */
export function listFor(dm: RpuDmData, level: number): RpuBlockList | undefined {
  return IS_CM_V40[level] ? dm.cmv40 : dm.cmv29;
}

/** The first block of `level`, in the list where it belongs. */
export function findBlock<L extends KnownLevel>(dm: RpuDmData | undefined, level: L): BlockOf<L> | undefined {
  const blocks = dm && listFor(dm, level)?.blocks;
  for (let i = 0; blocks && i < blocks.length; i++) if (blocks[i].level === level) return blocks[i] as BlockOf<L>;
}

/** Every block of `level`, in the list where it belongs. */
export function findBlocks<L extends KnownLevel>(dm: RpuDmData | undefined, level: L): BlockOf<L>[] {
  return ((dm && listFor(dm, level)?.blocks) ?? []).filter((block): block is BlockOf<L> => block.level === level);
}

export function sameSignal(a: RpuSignal, b: RpuSignal): boolean {
  for (let i = 0; i < 9; i++) {
    if (a.ycc_to_rgb_coef[i] !== b.ycc_to_rgb_coef[i] || a.rgb_to_lms_coef[i] !== b.rgb_to_lms_coef[i]) return false;
    if (i < 3 && a.ycc_to_rgb_offset[i] !== b.ycc_to_rgb_offset[i]) return false;
  }
  return a.signal_eotf === b.signal_eotf && a.signal_eotf_param0 === b.signal_eotf_param0 &&
    a.signal_eotf_param1 === b.signal_eotf_param1 && a.signal_eotf_param2 === b.signal_eotf_param2 &&
    a.signal_bit_depth === b.signal_bit_depth && a.signal_color_space === b.signal_color_space &&
    a.signal_chroma_format === b.signal_chroma_format && a.signal_full_range_flag === b.signal_full_range_flag &&
    a.source_min_pq === b.source_min_pq && a.source_max_pq === b.source_max_pq &&
    a.source_diagonal === b.source_diagonal;
}

/** Codes the bits up to the next byte. An edit can leave room for fewer than were read, so a writer keeps the last. */
export function alignment(io: Coder, name: string, value: number): number {
  const bits = -io.position & 7;
  return bits === 0 ? 0 : io.u(name, bits, value & ((1 << bits) - 1));
}

function signal(io: Coder, s?: RpuSignal): RpuSignal {
  return {
    ycc_to_rgb_coef: matrix(io, "ycc_to_rgb_coef", s?.ycc_to_rgb_coef),
    ycc_to_rgb_offset: [
      io.u("ycc_to_rgb_offset", 32, s?.ycc_to_rgb_offset[0] ?? 0, 0),
      io.u("ycc_to_rgb_offset", 32, s?.ycc_to_rgb_offset[1] ?? 0, 1),
      io.u("ycc_to_rgb_offset", 32, s?.ycc_to_rgb_offset[2] ?? 0, 2),
    ],
    rgb_to_lms_coef: matrix(io, "rgb_to_lms_coef", s?.rgb_to_lms_coef),
    signal_eotf: io.u("signal_eotf", 16, s?.signal_eotf ?? 0),
    signal_eotf_param0: io.u("signal_eotf_param0", 16, s?.signal_eotf_param0 ?? 0),
    signal_eotf_param1: io.u("signal_eotf_param1", 16, s?.signal_eotf_param1 ?? 0),
    signal_eotf_param2: io.u("signal_eotf_param2", 32, s?.signal_eotf_param2 ?? 0),
    signal_bit_depth: io.u("signal_bit_depth", 5, s?.signal_bit_depth ?? 0),
    signal_color_space: io.u("signal_color_space", 2, s?.signal_color_space ?? 0),
    signal_chroma_format: io.u("signal_chroma_format", 2, s?.signal_chroma_format ?? 0),
    signal_full_range_flag: io.u("signal_full_range_flag", 2, s?.signal_full_range_flag ?? 0),
    source_min_pq: io.u("source_min_pq", 12, s?.source_min_pq ?? 0),
    source_max_pq: io.u("source_max_pq", 12, s?.source_max_pq ?? 0),
    source_diagonal: io.u("source_diagonal", 10, s?.source_diagonal ?? 0),
  };
}

function matrix(io: Coder, name: string, given?: number[]): number[] {
  const values = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (let i = 0; i < 9; i++) values[i] = io.signed(name, 16, given?.[i] ?? 0, i);
  return values;
}

function blockList(io: Coder, block: BlockCoder, given?: RpuBlockList): RpuBlockList {
  const count = boundedCount(io, "num_ext_blocks", io.ue("num_ext_blocks", given?.blocks.length ?? 0), MAX_BLOCKS);
  const dm_alignment_zero_bit = alignment(io, "dm_alignment_zero_bit", given?.dm_alignment_zero_bit ?? 0);
  const blocks = new Array<RpuBlock>(count);
  for (let i = 0; i < count; i++) blocks[i] = block(io, given?.blocks[i]);
  return { dm_alignment_zero_bit, blocks };
}

/** ext_metadata_block() */
export function extensionBlock(io: Coder, given?: RpuBlock): RpuBlock {
  const length = io.ue("ext_block_length", given?.length ?? 0);
  const level = io.u("ext_block_level", 8, given ? codedLevel(given) : 0);
  const start = io.position;
  const block = given?.level === 0 ? undefined : blockFields(io, level, length, given);
  if (!block) {
    const data = io.bytes(
      "ext_block_data",
      length,
      given?.level === 0 ? given.data : new Uint8Array(given?.length ?? 0),
    );
    return { level: 0, length, ext_block_level: level, data };
  }
  const spare = length * 8 - (io.position - start);
  if (spare % 8 !== 0) {
    const bits = io.u("ext_dm_alignment_zero_bit", spare % 8, given?.ext_dm_alignment_zero_bit ?? 0);
    if (bits !== 0) block.ext_dm_alignment_zero_bit = bits;
  }
  if (spare >= 8) {
    const count = Math.floor(spare / 8);
    block.extra_bytes = io.bytes("extra_bytes", count, given ? given.extra_bytes ?? new Uint8Array(count) : NO_BYTES);
  }
  return block;
}
