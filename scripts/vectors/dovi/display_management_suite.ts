import type { Vector } from "../../../conformance/suite.ts";
import type { BlockOf, KnownLevel, RpuBlock } from "../../../lib/dovi/syntax/block_types.ts";
import { newBlock } from "../../../lib/dovi/syntax/levels.ts";
import { boundary, fieldBoundary, type SuiteRecipe } from "../recipe.ts";
import { blocks, compressed, opaqueBlock, rpu, rpuFile, type RpuPatch } from "./build.ts";

type Pair = [pass: number, fail: number];

const file = (...patches: RpuPatch[]): Uint8Array => rpuFile(rpu(...patches));
const inFirstList = (block: RpuBlock): RpuPatch => (r) => r.dm.cmv29.blocks.push(block);
const inSecondList = (block: RpuBlock): RpuPatch => (r) => r.dm.cmv40?.blocks.push(block);

function signal(id: string, field: string, values: Pair, variant?: string): Vector[] {
  return fieldBoundary(`dovi/${id}`, field, values, (v) => file({ dm: { signal: { [field]: v } } }), { variant });
}

function block<L extends KnownLevel>(
  id: string,
  level: L,
  field: keyof BlockOf<L> & string,
  values: Pair,
  others: Partial<BlockOf<L>> = {},
): Vector[] {
  const build = (value: number): Uint8Array => file(blocks(level, { ...others, [field]: value }));
  return fieldBoundary(`dovi/${id}`, field, values, build, { variant: field });
}

function count(level: 1 | 2 | 8 | 10, max: number): Vector[] {
  const side = (n: number): { about: string; input: Uint8Array } => ({
    about: `${n} of level ${level}`,
    input: file(blocks(level, ...Array(n).fill({}))),
  });
  return boundary("dovi/block-count", { variant: `level${level}`, pass: side(max), fail: side(max + 1) });
}

const P3_D65 = {
  length: 17,
  source_primary_index: 255,
  source_primary_red_x: 22282,
  source_primary_red_y: 10485,
  source_primary_green_x: 8683,
  source_primary_green_y: 22609,
  source_primary_blue_x: 4915,
  source_primary_blue_y: 1966,
  source_primary_white_x: 10246,
  source_primary_white_y: 10780,
};

export const suite: SuiteRecipe = {
  description: "The display management data of an RPU and its extension blocks, in RPU files.",
  vectors: [
    fieldBoundary(
      "dovi/dm-id",
      "affected_dm_metadata_id",
      [15, 16],
      (v) => file({ dm: { affected_dm_metadata_id: v, current_dm_metadata_id: v } }),
    ),
    fieldBoundary(
      "dovi/dm-current-id",
      "current_dm_metadata_id",
      [0, 1],
      (v) => file({ dm: { current_dm_metadata_id: v } }),
    ),
    fieldBoundary(
      "dovi/scene-refresh-flag",
      "scene_refresh_flag",
      [1, 2],
      (v) => file({ dm: { scene_refresh_flag: v } }),
    ),
    signal("signal-bit-depth", "signal_bit_depth", [8, 7], "low"),
    signal("signal-bit-depth", "signal_bit_depth", [16, 17], "high"),
    signal("signal-eotf", "signal_eotf", [65535, 65534]),
    signal("source-luminance", "source_max_pq", [8, 7]),

    boundary("dovi/block-level-unknown", {
      pass: { about: "level 255", input: file(blocks(255, {})) },
      fail: { about: "level 7", input: file(inFirstList(opaqueBlock(7, 4))), field: "ext_block_level" },
    }),
    boundary("dovi/block-list", {
      pass: { about: "level 3 in the CM v4.0 list", input: file(inSecondList(newBlock(3))) },
      fail: { about: "level 3 in the CM v2.9 list", input: file(inFirstList(newBlock(3))) },
    }),
    fieldBoundary("dovi/block-too-short", "ext_block_length", [5, 4], (v) => {
      return file(inSecondList(v === 5 ? newBlock(3) : opaqueBlock(3, v)));
    }),
    fieldBoundary(
      "dovi/block-length",
      "ext_block_length",
      [13, 14],
      (length) => file(inSecondList(newBlock(8, { length }))),
    ),
    count(1, 1),
    count(2, 8),
    count(8, 5),
    count(10, 4),
    boundary("dovi/level254-present", {
      pass: { about: "a CM v4.0 list with level 254", input: file() },
      fail: { about: "a CM v4.0 list without it", input: file(blocks(254)) },
    }),
    boundary("dovi/level1-present", {
      pass: { about: "level 1 is present", input: file() },
      fail: { about: "level 1 is absent", input: file(blocks(1)) },
    }),
    boundary("dovi/compressed-static-block", {
      pass: { about: "compressed data with level 5", input: rpuFile(rpu(), rpu(compressed)) },
      fail: {
        about: "compressed data with level 6",
        input: rpuFile(rpu(), rpu(compressed, blocks(6, {}))),
        picture: 1,
      },
    }),
    boundary("dovi/block-alignment-bits", {
      pass: { about: "zeros after the fields of level 1", input: file() },
      fail: { about: "a 1 after them", input: file(blocks(1, { ext_dm_alignment_zero_bit: 1 })) },
    }),

    block("level1-order", 1, "min_pq", [2081, 2082], { max_pq: 2081 }),
    block("level1-order", 1, "avg_pq", [2081, 2082], { max_pq: 2081 }),
    block("level2-ms-weight", 2, "ms_weight", [-1, -2]),
    block("level6-range", 6, "max_display_mastering_luminance", [10000, 10001]),
    block("level6-range", 6, "min_display_mastering_luminance", [10000, 10001]),
    block("level6-range", 6, "max_content_light_level", [10000, 10001]),
    block("level6-range", 6, "max_frame_average_light_level", [10000, 10001]),
    block("level6-order", 6, "max_frame_average_light_level", [400, 401], { max_content_light_level: 400 }),
    block("custom-primaries", 9, "source_primary_index", [254, 255]),
    block("custom-primaries", 9, "source_primary_blue_y", [1, 0], P3_D65),
    block("custom-primaries", 10, "target_primary_index", [254, 255]),
    block("level10-index", 10, "target_display_index", [50, 49]),
    block("level10-luminance", 10, "target_min_pq", [2081, 2082]),
    block("level11-content-type", 11, "content_type", [15, 16]),
    block("level11-reserved", 11, "reserved_byte2", [0, 1]),
  ],
};
