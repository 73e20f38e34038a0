// The display management data, apart from the fields of its blocks.
import { expectEqual, expectRange, listOr } from "../../rule/expect.ts";
import { type Report, type Rule, rule } from "../../rule/rule.ts";
import type { KnownLevel, RpuBlock } from "../syntax/block_types.ts";
import { findBlock, type RpuDmData, type RpuSignal } from "../syntax/dm.ts";
import { CM_V29_LEVELS, CM_V40_LEVELS, codedLevel, definedLengths } from "../syntax/levels.ts";
import { MAX_ID } from "./header.ts";
import { BOTH, DOVI_TOOL, FFMPEG, PRACTICE, REMAKE } from "./sources.ts";

const EOTF_PQ = 65535;
/** Compressed data takes the blocks of these levels from an earlier RPU. */
const STATIC_LEVELS = [6, 10, 32, 254, 255];
const NO_BLOCKS: readonly RpuBlock[] = [];

export const SIGNAL_RULES: readonly Rule<RpuSignal>[] = [
  rule({
    id: "dovi/signal-bit-depth",
    ...BOTH.shall(),
    summary: "signal_bit_depth is 8 to 16.",
    hint: REMAKE,
    check: (s, report) => expectRange(report, "signal_bit_depth", s.signal_bit_depth, 8, 16),
  }),
  rule({
    id: "dovi/signal-eotf",
    ...DOVI_TOOL.practice(),
    summary: "A signal without gamma parameters is PQ.",
    hint: REMAKE,
    check(s, report): void {
      if (s.signal_eotf_param0 !== 0 || s.signal_eotf_param1 !== 0 || s.signal_eotf_param2 !== 0) return;
      expectEqual(report, "signal_eotf", s.signal_eotf, EOTF_PQ, "(PQ) when its three parameters are 0");
    },
  }),
  rule({
    id: "dovi/source-luminance",
    ...PRACTICE.practice(),
    summary: "The black of the source display is below its peak.",
    hint:
      'Set "min_pq" and "max_pq" with `codeclint dovi editor`: 7 and 3079 for a 1000 cd/m² display, 62 and 3696 for 4000.',
    check({ source_min_pq, source_max_pq: actual }, report): void {
      if (actual > source_min_pq) return;
      report({ field: "source_max_pq", actual, expected: `greater than source_min_pq, ${source_min_pq}` });
    },
  }),
];

/** The rules for the fields before the signal. */
export const DM_RULES: readonly Rule<RpuDmData>[] = [
  rule({
    id: "dovi/dm-id",
    ...BOTH.shall(),
    summary: "affected_dm_metadata_id is at most 15.",
    hint: REMAKE,
    check: (dm, report) => expectRange(report, "affected_dm_metadata_id", dm.affected_dm_metadata_id, 0, MAX_ID),
  }),
  rule({
    id: "dovi/dm-current-id",
    ...FFMPEG.practice(),
    summary: "The display management data of an RPU is the data that applies to its picture.",
    hint: "FFmpeg drops an RPU whose two ids differ.",
    check({ current_dm_metadata_id: actual, affected_dm_metadata_id: affected }, report): void {
      if (actual === affected) return;
      report({ field: "current_dm_metadata_id", actual, expected: `equal to affected_dm_metadata_id, ${affected}` });
    },
  }),
  rule({
    id: "dovi/scene-refresh-flag",
    ...PRACTICE.practice(),
    summary: "scene_refresh_flag is 0 or 1.",
    hint: 'Set it with "scene_cuts" in `codeclint dovi editor`.',
    check: (dm, report) => expectRange(report, "scene_refresh_flag", dm.scene_refresh_flag, 0, 1),
  }),
];

/** The rules that depend only on which blocks there are, and on whether the data is compressed. */
export const LAYOUT_RULES: readonly Rule<RpuDmData>[] = [
  rule({
    id: "dovi/block-level-unknown",
    ...BOTH.practice(),
    severity: "info",
    summary: "The level of each block is one whose fields are known.",
    hint: "The block is not checked. FFmpeg skips it and dovi_tool refuses the RPU; codeclint's commands keep it.",
    check(dm, report): void {
      for (const block of allBlocks(dm)) {
        const actual = codedLevel(block);
        if (CM_V29_LEVELS.includes(actual) || CM_V40_LEVELS.includes(actual)) continue;
        report({ field: "ext_block_level", actual, message: `A block has the unknown level ${actual}.` });
      }
    },
  }),
  rule({
    id: "dovi/block-list",
    ...DOVI_TOOL.practice(),
    summary: "Levels 1, 2, 4, 5, 6 and 255 are in the CM v2.9 list; 3, 8 to 11 and 254 are in the CM v4.0 list.",
    hint: "FFmpeg ignores the contents of a block in the other list, and dovi_tool refuses the RPU.",
    check(dm, report): void {
      reportStrays(report, dm.cmv29.blocks, CM_V40_LEVELS, "v2.9", "v4.0");
      reportStrays(report, dm.cmv40?.blocks ?? NO_BLOCKS, CM_V29_LEVELS, "v4.0", "v2.9");
    },
  }),
  rule({
    id: "dovi/block-too-short",
    ...BOTH.shall(),
    summary: "A block is long enough for the fields of its level.",
    hint: REMAKE,
    check(dm, report): void {
      reportShort(report, dm.cmv29.blocks, CM_V29_LEVELS);
      reportShort(report, dm.cmv40?.blocks ?? NO_BLOCKS, CM_V40_LEVELS);
    },
  }),
  rule({
    id: "dovi/block-length",
    ...DOVI_TOOL.practice(),
    summary: "A block has one of the lengths that are defined for its level.",
    hint: "FFmpeg skips the extra bytes, and dovi_tool refuses the RPU.",
    check(dm, report): void {
      for (const { level, length: actual } of allBlocks(dm)) {
        if (level === 0 || definedLengths(level).includes(actual)) continue;
        report({ field: "ext_block_length", actual, expected: `${listOr(definedLengths(level))} for level ${level}` });
      }
    },
  }),
  rule({
    id: "dovi/block-count",
    ...DOVI_TOOL.practice(),
    summary: "An RPU has at most 8 blocks of level 2, 5 of level 8, 4 of level 10, and one of each other level.",
    hint: "Make the RPUs again with fewer target displays. Or copy the level from a correct RPU file, with " +
      '"source_rpu" and "rpu_levels" in `codeclint dovi editor`.',
    check(dm, report): void {
      const blocks = allBlocks(dm);
      for (const level of new Set(blocks.map((block) => block.level))) {
        const actual = blocks.filter((block) => block.level === level).length;
        const max = level === 2 ? 8 : level === 8 ? 5 : level === 10 ? 4 : 1;
        if (level === 0 || actual <= max) continue;
        const message = `The RPU has ${actual} blocks of level ${level}; it should have at most ${max}.`;
        report({ field: `level ${level}`, actual, expected: `at most ${max}`, message });
      }
    },
  }),
  rule({
    id: "dovi/level254-present",
    ...DOVI_TOOL.practice(),
    summary: "A CM v4.0 list has a level 254 block, unless the data is compressed.",
    hint: REMAKE,
    check(dm, report): void {
      if (!dm.cmv40 || !dm.signal || findBlock(dm, 254)) return;
      report({ field: "level 254", message: "The CM v4.0 list has no level 254 block to name its algorithm." });
    },
  }),
  rule({
    id: "dovi/level1-present",
    ...PRACTICE.practice(),
    severity: "info",
    summary: "Display management data has a level 1 block.",
    hint: "Without it, tone mapping can't follow the picture. Make new RPUs with `codeclint dovi generate --xml " +
      "FILE`, or from HDR10+ with `--json CONFIG --hdr10plus-json FILE`.",
    check(dm, report): void {
      if (!findBlock(dm, 1)) report({ field: "level 1", message: "The RPU has no level 1 block." });
    },
  }),
  rule({
    id: "dovi/compressed-static-block",
    ...FFMPEG.practice(),
    summary: "Compressed display management data has no block of the static levels 6, 10, 32, 254 and 255.",
    hint: "FFmpeg ignores the block. To change a static block, send an RPU that is not compressed.",
    check(dm, report): void {
      for (const actual of dm.signal ? [] : allBlocks(dm).map(codedLevel)) {
        if (!STATIC_LEVELS.includes(actual)) continue;
        report({ field: "ext_block_level", actual, message: `Compressed data has a block of static level ${actual}.` });
      }
    },
  }),
];

function allBlocks(dm: RpuDmData): readonly RpuBlock[] {
  return dm.cmv40 ? dm.cmv29.blocks.concat(dm.cmv40.blocks) : dm.cmv29.blocks;
}

function reportStrays(
  report: Report,
  blocks: readonly RpuBlock[],
  foreign: readonly number[],
  list: string,
  home: string,
): void {
  for (const actual of blocks.map(codedLevel)) {
    if (!foreign.includes(actual)) continue;
    const message = `A level ${actual} block is in the CM ${list} list; it should be in the CM ${home} list.`;
    report({ field: "ext_block_level", actual, message });
  }
}

function reportShort(report: Report, blocks: readonly RpuBlock[], levels: readonly number[]): void {
  for (const block of blocks) {
    if (block.level !== 0 || !levels.includes(block.ext_block_level)) continue;
    const expected = `at least ${
      definedLengths(block.ext_block_level as KnownLevel)[0]
    } for level ${block.ext_block_level}`;
    report({ field: "ext_block_length", actual: block.length, expected });
  }
}
