// Changes to display management data. Each gives new objects and leaves its arguments alone.
import { InputError } from "../../rule/input_error.ts";
import type { RpuBlock } from "../syntax/block_types.ts";
import { findBlock, listFor, type RpuBlockList, type RpuDmData, type RpuSignal } from "../syntax/dm.ts";
import { codedLevel } from "../syntax/levels.ts";

/** The levels that have one block for each target display, and how many targets an RPU can have. */
const MAX_TARGETS: Readonly<Record<number, number>> = { 2: 8, 8: 5, 10: 4 };
const SOURCE_MAX_PQ: Readonly<Record<number, number>> = { 2000: 3388, 4000: 3696, 10000: 4095 };

/**
 * Puts `block` in place of the one of its level, or of its level and target display, and sorts that list. Data without
 * a CM v4.0 list takes no block of those levels; for a trim or a target display that is an error.
 */
export function withBlock(dm: RpuDmData, block: RpuBlock): RpuDmData {
  const { level } = block;
  const list = listFor(dm, level);
  if (!list) {
    if (level === 8 || level === 10) throw new InputError(`A level ${level} block needs CM v4.0; the RPU is CM v2.9.`);
    return dm;
  }
  const place = placeOf(block);
  const blocks = list.blocks.filter((other) => placeOf(other) !== place);
  blocks.push(block);
  const limit = level === 2 || level === 8 || level === 10 ? MAX_TARGETS[level] : 0;
  if (limit > 0 && blocks.length > list.blocks.length && blocks.filter((b) => b.level === level).length > limit) {
    throw new InputError(`An RPU can't have more than ${limit} blocks of level ${level}.`);
  }
  return withList(dm, list, blocks);
}

/** Removes every block of `level`, and sorts that list. */
export function withoutLevel(dm: RpuDmData, level: number): RpuDmData {
  const list = listFor(dm, level);
  return list ? withList(dm, list, list.blocks.filter((block) => codedLevel(block) !== level)) : dm;
}

/** Sets the mastering display's PQ codes. One that is not given, and is 0 so far, is derived from level 6. */
export function withSourceLevels(signal: RpuSignal, dm: RpuDmData, min?: number, max?: number): RpuSignal {
  let source_min_pq = min ?? signal.source_min_pq;
  let source_max_pq = max ?? signal.source_max_pq;
  const level6 = findBlock(dm, 6);
  if (level6 && min === undefined && source_min_pq === 0) {
    const black = level6.min_display_mastering_luminance;
    source_min_pq = black <= 10 ? 7 : black === 50 ? 62 : 0;
  }
  if (level6 && max === undefined && source_max_pq === 0) {
    source_max_pq = SOURCE_MAX_PQ[level6.max_display_mastering_luminance] ?? 3079;
  }
  return { ...signal, source_min_pq, source_max_pq };
}

/** Blocks are ordered by level and then by target display. */
function placeOf(block: RpuBlock): number {
  const level = block.level;
  if (level === 0) return block.ext_block_level << 12;
  if (level === 2) return level << 12 | block.target_max_pq;
  return level === 8 || level === 10 ? level << 12 | block.target_display_index : level << 12;
}

function withList(dm: RpuDmData, old: RpuBlockList, blocks: RpuBlock[]): RpuDmData {
  // An insertion sort: the list is short and almost always in order but for its last block.
  for (let i = 1; i < blocks.length; i++) {
    const block = blocks[i];
    const place = placeOf(block);
    let at = i;
    for (; at > 0 && placeOf(blocks[at - 1]) > place; at--) blocks[at] = blocks[at - 1];
    blocks[at] = block;
  }
  const list = { dm_alignment_zero_bit: old.dm_alignment_zero_bit, blocks };
  return old === dm.cmv29 ? { ...dm, cmv29: list } : { ...dm, cmv40: list };
}
