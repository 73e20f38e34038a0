import type { Input } from "../../media/source.ts";
import { checkOptions } from "../../text/options.ts";
import type { RpuLevel6Config } from "../config_shapes.ts";
import { IntactRpuFile, RPU_JOB_OPTIONS, type RpuJobOptions } from "../intact.ts";
import { pqCodeToNits } from "../../media/pq.ts";
import { COLOUR_SPACES, targetNits } from "../primaries.ts";
import { enhancementLayerType, rpuProfile } from "../profile.ts";
import type { RpuBlock, RpuLevel5, RpuLevel6 } from "../syntax/block_types.ts";
import { findBlock } from "../syntax/dm.ts";
import type { Rpu } from "../syntax/rpu.ts";

const MAX_LISTED_LEVEL6 = 10_000;

/** What an RPU file holds. Luminances are 12-bit PQ codes unless they say otherwise. */
export interface RpuSummary {
  /** The number of RPUs. */
  frames: number;
  /** The profiles that their headers imply, in rising order. 0 stands for none. */
  profiles: number[];
  /** The kinds of enhancement layer. */
  enhancementLayers: ("FEL" | "MEL")[];
  /** The frames with display management data. */
  cmV29Frames: number;
  /** Those of them that also have CM v4.0 blocks. */
  cmV40Frames: number;
  /** The frames that start a scene. */
  scenes: number;
  /** Each `source_min_pq` and `source_max_pq`. Compressed data counts as 0 and 0. */
  masteringDisplays: { min: number; max: number }[];
  /** The greatest `max_pq` of level 1. A frame without one counts as the least that the generator writes. */
  maxPq: number;
  /** The greatest `avg_pq`, likewise. */
  maxAveragePq: number;
  /** Each different level 6, in the order of first use, up to 10,000. */
  level6: RpuLevel6Config[];
  /** The least and greatest offsets of level 5, if any frame has it. */
  level5?: Record<"top" | "bottom" | "left" | "right", [min: number, max: number]>;
  /** The `target_max_pq` of the level 2 trims, in the order of first use. */
  level2Targets: number[];
  /** The peaks, in cd/m², of the targets of each frame's first level 8 trim. */
  level8Targets: number[];
  /** How many frames have each `source_primary_index` in level 9. */
  level9: { index: number; frames: number }[];
}

/**
 * Sums up an RPU file, as `dovi info --summary` does. A damaged RPU is an InputError that names its frame.
 *
 * @example
 * ```ts
 * import { defaultRpu, formatRpuSummary, encodeRpu, summarizeRpus } from "../../../mod.ts";
 *
 * const file = new Uint8Array([0, 0, 0, 1, ...encodeRpu(defaultRpu(), "escaped")]);
 * console.log(formatRpuSummary(await summarizeRpus(file)));
 * ```
 */
export async function summarizeRpus(input: Input, options: RpuJobOptions = {}): Promise<RpuSummary> {
  checkOptions(options, RPU_JOB_OPTIONS);
  const file = new IntactRpuFile(input, options);
  const tally = new RpuTally();
  while (await file.fill()) while (file.next()) tally.add(file.rpu());
  return tally.summary();
}

/** Gathers a summary, one RPU at a time. */
export class RpuTally {
  private frames = 0;
  private cmV29Frames = 0;
  private cmV40Frames = 0;
  private scenes = 0;
  private maxPq = 0;
  private maxAveragePq = 0;
  private lacksLevel1 = false;
  private last: Rpu | undefined;
  private lastLevel6: RpuLevel6 | undefined;
  private level5: RpuSummary["level5"];
  private readonly profiles = new Set<number>();
  private readonly layers = new Set<"FEL" | "MEL" | undefined>();
  private readonly displays = new Set<number>();
  private readonly level6 = new Map<string, RpuLevel6Config>();
  private readonly level2 = new Set<number>();
  private readonly level8 = new Set<number>();
  private readonly level9 = new Uint32Array(256);

  add(rpu: Rpu): void {
    const { last } = this;
    const { dm } = rpu;
    this.frames++;
    this.last = rpu;
    if (rpu.header !== last?.header) this.profiles.add(rpuProfile(rpu.header));
    if (rpu.mapping !== last?.mapping) this.layers.add(enhancementLayerType(rpu));
    const level1 = findBlock(dm, 1);
    if (level1) {
      this.maxPq = Math.max(this.maxPq, level1.max_pq);
      this.maxAveragePq = Math.max(this.maxAveragePq, level1.avg_pq);
    } else this.lacksLevel1 = true;
    if (!dm) return;

    this.cmV29Frames++;
    if (dm.scene_refresh_flag === 1) this.scenes++;
    if (!last?.dm || dm.signal !== last.dm.signal) {
      this.displays.add(dm.signal ? dm.signal.source_min_pq << 12 | dm.signal.source_max_pq : 0);
    }
    this.addCmV29(dm.cmv29.blocks);
    if (!dm.cmv40) return;
    this.cmV40Frames++;
    const [level8, level9] = [findBlock(dm, 8), findBlock(dm, 9)];
    if (level8) this.level8.add(level8.target_display_index);
    if (level9) this.level9[level9.source_primary_index]++;
  }

  summary(): RpuSummary {
    const rising = (values: Iterable<number>): number[] => [...new Set(values)].sort((a, b) => a - b);
    const floor = this.lacksLevel1 ? [2081, this.cmV40Frames > 0 ? 1229 : 819] : [0, 0];
    return {
      frames: this.frames,
      profiles: rising(this.profiles),
      enhancementLayers: (["FEL", "MEL"] as const).filter((kind) => this.layers.has(kind)),
      cmV29Frames: this.cmV29Frames,
      cmV40Frames: this.cmV40Frames,
      scenes: this.scenes,
      masteringDisplays: rising(this.displays).map((pair) => ({ min: pair >> 12, max: pair & 4095 })),
      maxPq: Math.max(this.maxPq, floor[0]),
      maxAveragePq: Math.max(this.maxAveragePq, floor[1]),
      level6: [...this.level6.values()],
      level5: this.level5,
      level2Targets: [...this.level2],
      level8Targets: rising([...this.level8].map(targetNits)),
      level9: Array.from(this.level9, (frames, index) => ({ index, frames })).filter(({ frames }) => frames > 0),
    };
  }

  private addCmV29(blocks: readonly RpuBlock[]): void {
    for (let i = 0; i < blocks.length; i++) {
      const block = blocks[i];
      const level = block.level;
      if (level === 2) this.level2.add(block.target_max_pq);
      else if (level === 5) this.addLevel5(block);
      else if (level === 6) this.addLevel6(block);
    }
  }

  private addLevel5(area: RpuLevel5): void {
    const none = (): [number, number] => [8191, 0];
    const { top, bottom, left, right } = this.level5 ??= { top: none(), bottom: none(), left: none(), right: none() };
    widen(top, area.active_area_top_offset);
    widen(bottom, area.active_area_bottom_offset);
    widen(left, area.active_area_left_offset);
    widen(right, area.active_area_right_offset);
  }

  private addLevel6(block: RpuLevel6): void {
    const last = this.lastLevel6;
    const {
      max_display_mastering_luminance,
      min_display_mastering_luminance,
      max_content_light_level,
      max_frame_average_light_level,
    } = this.lastLevel6 = block;
    if (
      last?.max_display_mastering_luminance === max_display_mastering_luminance &&
      last.min_display_mastering_luminance === min_display_mastering_luminance &&
      last.max_content_light_level === max_content_light_level &&
      last.max_frame_average_light_level === max_frame_average_light_level
    ) return;
    const values = {
      max_display_mastering_luminance,
      min_display_mastering_luminance,
      max_content_light_level,
      max_frame_average_light_level,
    };
    if (this.level6.size < MAX_LISTED_LEVEL6) this.level6.set(Object.values(values).join(), values);
  }
}

function widen(range: [number, number], value: number): void {
  if (value < range[0]) range[0] = value;
  if (value > range[1]) range[1] = value;
}

/** The text that `dovi info --summary` prints. */
export function formatRpuSummary(summary: RpuSummary): string {
  const { profiles, cmV29Frames, cmV40Frames, level5, level6, level2Targets, level8Targets, level9 } = summary;
  const named = profiles.map((profile) => profile === 7 ? `7 (${summary.enhancementLayers.join(", ")})` : profile);
  const mixed = `1 + 2 (CM 2.9 and 4.0)\n    v2.9 count: ${cmV29Frames}\n    v4.0 count: ${cmV40Frames}`;
  const displays = summary.masteringDisplays.map(({ min, max }) =>
    `${(Math.round(pqCodeToNits(min) * 1e6) / 1e6).toFixed(4)}/${roundedNits(max, 1000)} nits`
  );
  const offsets = (["top", "bottom", "left", "right"] as const)
    .map((side) => `${side}=${level5 ? [...new Set(level5[side])].join("..") : "N/A"}`);
  const primaries = level9.map(({ index, frames }) =>
    (COLOUR_SPACES[index] ?? COLOUR_SPACES[0]).name + (frames < cmV40Frames ? ` (${frames})` : "")
  );
  const listed = (label: string, items: string[]): string[] => items.length ? [`${label}: ${items.join(", ")}`] : [];
  return [
    "Summary:",
    `Frames: ${summary.frames}`,
    `Profile${profiles.length > 1 ? "s" : ""}: ${named.join(", ")}`,
    `DM version: ${cmV40Frames === cmV29Frames ? "2 (CM v4.0)" : cmV40Frames === 0 ? "1 (CM v2.9)" : mixed}`,
    `Scene/shot count: ${summary.scenes}`,
    `RPU mastering display: ${displays.join(", ")}`,
    `RPU content light level (L1): MaxCLL: ${pqCodeToNits(summary.maxPq).toFixed(2)} nits, ` +
    `MaxFALL: ${pqCodeToNits(summary.maxAveragePq).toFixed(2)} nits`,
    ...(level6.length > 1
      ? [["L6 metadata", ...level6.map(level6Text)].join("\n    ")]
      : listed("L6 metadata", level6.map(level6Text))),
    ...level6.length < MAX_LISTED_LEVEL6 ? [] : [`  No more are listed than the limit of ${MAX_LISTED_LEVEL6}.`],
    ...listed("L5 offsets", offsets),
    ...listed("L2 trims", level2Targets.map((code) => `${roundedNits(code, 100)} nits`)),
    ...listed("L8 trims", level8Targets.map((nits) => `${nits} nits`)),
    ...listed("L9 MDP", primaries),
  ].join("\n  ");
}

function roundedNits(code: number, step: number): number {
  return Math.round(pqCodeToNits(code) / step) * step;
}

function level6Text(level6: RpuLevel6Config): string {
  return `Mastering display: ${(level6.min_display_mastering_luminance / 10000).toFixed(4)}/` +
    `${level6.max_display_mastering_luminance} nits. MaxCLL: ${level6.max_content_light_level} nits, ` +
    `MaxFALL: ${level6.max_frame_average_light_level} nits`;
}
