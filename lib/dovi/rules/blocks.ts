// The fields of extension blocks. Those without a rule here are valid over their whole width.
import { expectAtMost, expectEqual, expectRange } from "../../rule/expect.ts";
import { type Report, type Rule, rule } from "../../rule/rule.ts";
import type {
  RpuBlock,
  RpuLevel1,
  RpuLevel10,
  RpuLevel11,
  RpuLevel2,
  RpuLevel6,
  RpuLevel9,
} from "../syntax/block_types.ts";
import { DOVI_TOOL, FFMPEG, PRACTICE, REMAKE } from "./sources.ts";

const MAX_NITS = 10000;
const CUSTOM_PRIMARIES = 255;
const PRESET_DISPLAYS = [1, 16, 18, 21, 27, 28, 37, 38, 42, 48, 49];
const COORDINATES = ["red_x", "red_y", "green_x", "green_y", "blue_x", "blue_y", "white_x", "white_y"] as const;
export const SET_LEVEL6 = 'Set the right values with "level6" in `codeclint dovi editor`.';

export const blockPadding: Rule<RpuBlock> = rule({
  id: "dovi/block-alignment-bits",
  ...DOVI_TOOL.practice(),
  summary: "The bits after the fields of a block are 0.",
  hint: REMAKE,
  check: (block, report) => expectEqual(report, "ext_dm_alignment_zero_bit", block.ext_dm_alignment_zero_bit ?? 0, 0),
});

export const level1Order: Rule<RpuLevel1> = rule({
  id: "dovi/level1-order",
  ...PRACTICE.practice(),
  summary: "In level 1, neither the minimum nor the average is above the maximum.",
  hint: "The coded order is minimum, maximum, average. Analyse the pictures again, or fix the values at their source.",
  check({ min_pq, max_pq, avg_pq }, report): void {
    expectAtMost(report, "min_pq", min_pq, max_pq, "max_pq");
    expectAtMost(report, "avg_pq", avg_pq, max_pq, "max_pq");
  },
});

export const level2Weight: Rule<RpuLevel2> = rule({
  id: "dovi/level2-ms-weight",
  ...FFMPEG.practice(),
  summary: "In level 2, ms_weight is -1 to 4095.",
  hint: REMAKE,
  check: (block, report) => expectRange(report, "ms_weight", block.ms_weight, -1, 4095),
});

export const LEVEL6_RULES: readonly Rule<RpuLevel6>[] = [
  rule({
    id: "dovi/level6-range",
    ...DOVI_TOOL.practice(),
    summary: "Each value of level 6 is at most 10000.",
    hint: `The mastering black is in 0.0001 cd/m², and the other three are in cd/m². ${SET_LEVEL6}`,
    check(b, report): void {
      expectRange(report, "max_display_mastering_luminance", b.max_display_mastering_luminance, 0, MAX_NITS);
      expectRange(report, "min_display_mastering_luminance", b.min_display_mastering_luminance, 0, MAX_NITS);
      expectRange(report, "max_content_light_level", b.max_content_light_level, 0, MAX_NITS);
      expectRange(report, "max_frame_average_light_level", b.max_frame_average_light_level, 0, MAX_NITS);
    },
  }),
  rule({
    id: "dovi/level6-order",
    ...PRACTICE.practice(),
    summary: "In level 6, MaxFALL is at most MaxCLL, unless MaxCLL is 0 (unknown).",
    hint: `The two may be swapped. ${SET_LEVEL6}`,
    check({ max_content_light_level: cll, max_frame_average_light_level: fall }, report): void {
      if (cll > 0) expectAtMost(report, "max_frame_average_light_level", fall, cll, "max_content_light_level");
    },
  }),
];

export const customPrimaries: Rule<RpuLevel9 | RpuLevel10> = rule({
  id: "dovi/custom-primaries",
  ...DOVI_TOOL.practice(),
  summary: "Levels 9 and 10 have primaries index 255 exactly when they give coordinates, and none of those is 0.",
  hint: REMAKE,
  check(block, report): void {
    if (block.level === 9) {
      const coordinates = block.length < 17 ? undefined : COORDINATES.map((name) => block[`source_primary_${name}`]);
      expectPrimaries(report, "source_primary", block.source_primary_index, coordinates);
    } else {
      const coordinates = block.length < 21 ? undefined : COORDINATES.map((name) => block[`target_primary_${name}`]);
      expectPrimaries(report, "target_primary", block.target_primary_index, coordinates);
    }
  },
});

export const LEVEL10_RULES: readonly Rule<RpuLevel10>[] = [
  rule({
    id: "dovi/level10-index",
    ...DOVI_TOOL.practice(),
    summary: "A custom target display does not take the index of a preset one.",
    hint: "Give the display another index, in its level 8 trims too.",
    check({ target_display_index: actual }, report): void {
      if (!PRESET_DISPLAYS.includes(actual)) return;
      report({ field: "target_display_index", actual, expected: `none of the presets ${PRESET_DISPLAYS.join(", ")}` });
    },
  }),
  rule({
    id: "dovi/level10-luminance",
    ...PRACTICE.practice(),
    summary: "The black of a custom target display is not above its peak.",
    hint: REMAKE,
    check: (b, report) => expectAtMost(report, "target_min_pq", b.target_min_pq, b.target_max_pq, "target_max_pq"),
  }),
];

export const LEVEL11_RULES: readonly Rule<RpuLevel11>[] = [
  rule({
    id: "dovi/level11-content-type",
    ...DOVI_TOOL.practice(),
    summary: "In level 11, content_type is at most 15.",
    hint: 'Set it with "level11" in `codeclint dovi editor`.',
    check: (block, report) => expectRange(report, "content_type", block.content_type, 0, 15),
  }),
  rule({
    id: "dovi/level11-reserved",
    ...DOVI_TOOL.practice(),
    severity: "info",
    summary: "The reserved bits of level 11 are 0.",
    hint: "A later version of Dolby Vision may use them. FFmpeg ignores them, and dovi_tool won't write such a block.",
    check(block, report): void {
      expectEqual(report, "reserved_3bits", block.reserved_3bits, 0);
      expectEqual(report, "reserved_byte2", block.reserved_byte2, 0);
      expectEqual(report, "reserved_byte3", block.reserved_byte3, 0);
    },
  }),
];

function expectPrimaries(report: Report, prefix: string, index: number, coordinates: number[] | undefined): void {
  if ((index === CUSTOM_PRIMARIES) !== (coordinates !== undefined)) {
    const expected = coordinates
      ? "255 in a block with coordinates"
      : "a preset, below 255, in a block without coordinates";
    report({ field: `${prefix}_index`, actual: index, expected });
  }
  const zero = coordinates?.indexOf(0) ?? -1;
  if (zero >= 0) report({ field: `${prefix}_${COORDINATES[zero]}`, actual: 0, expected: "other than 0" });
}
