import { COLOUR_SPACES } from "../primaries.ts";
import type { RpuBlock, RpuLevel5 } from "../syntax/block_types.ts";
import { findBlock, type RpuDmData } from "../syntax/dm.ts";
import { newBlock } from "../syntax/levels.ts";
import { NO_REMAINING, type Rpu } from "../syntax/rpu.ts";
import { withBlock, withoutLevel, withSourceLevels } from "./blocks.ts";
import { forAllFrames, type RpuAreaPreset, type RpuEditorConfig } from "./config.ts";
import { mappingRemoval, modeEdit, type RpuEdit } from "./modes.ts";

/** The part of a checked config that is the same for every frame. It may give back the very RPU. */
export function frameEdit(config: RpuEditorConfig): RpuEdit {
  const { min_pq, max_pq, level6, level9, level11, level255, active_area: area } = config;
  const steps: RpuEdit[] = [];
  const change = (step: (dm: RpuDmData) => RpuDmData): number => steps.push((rpu) => changeDm(rpu, step));
  const set = (block: RpuBlock): number => change((dm) => withBlock(dm, block));

  if (config.remove_cmv4) steps.push(withoutCmV40);
  if (config.mode) steps.push(modeEdit(config.mode));
  if (min_pq !== undefined || max_pq !== undefined) {
    change((dm) => dm.signal ? { ...dm, signal: withSourceLevels(dm.signal, dm, min_pq, max_pq) } : dm);
  }
  if (config.remove_mapping) steps.push(mappingRemoval());
  if (level6) set(newBlock(6, level6));
  if (level9) set(newBlock(9, { source_primary_index: COLOUR_SPACES.findIndex(({ id }) => id === level9) }));
  if (level11) set(newBlock(11, { ...level11, reference_mode_flag: Number(level11.reference_mode_flag) }));
  if (level255) set(newBlock(255, level255));
  const cut = forAllFrames(config.scene_cuts);
  if (cut !== undefined) change((dm) => withSceneCut(dm, cut));
  if (area?.crop) set(newBlock(5));
  const dropAll = area?.drop_l5?.toLowerCase() === "all";
  if (area?.drop_l5) change((dm) => dropAll || hasNoBars(findBlock(dm, 5)) ? withoutLevel(dm, 5) : dm);
  const preset = forAllFrames(area?.edits);
  if (preset !== undefined) set(presetBlocks(area?.presets).get(preset)!);

  return (rpu) => {
    for (let i = 0; i < steps.length; i++) rpu = steps[i](rpu);
    return rpu;
  };
}

/** Applies `change` to the display management data, if the RPU has any. */
export function changeDm(rpu: Rpu, change: (dm: RpuDmData) => RpuDmData): Rpu {
  const dm = rpu.dm && change(rpu.dm);
  return dm === rpu.dm ? rpu : { ...rpu, dm };
}

export function withSceneCut(dm: RpuDmData, cut: boolean): RpuDmData {
  return { ...dm, scene_refresh_flag: cut ? 1 : 0 };
}

/** The level 5 block of each preset id. Of two presets with one id, the first counts. */
export function presetBlocks(presets: readonly RpuAreaPreset[] = []): Map<number, RpuLevel5> {
  return new Map(
    presets.toReversed().map(({ id, left, right, top, bottom }) => [
      id,
      newBlock(5, {
        active_area_left_offset: left,
        active_area_right_offset: right,
        active_area_top_offset: top,
        active_area_bottom_offset: bottom,
      }),
    ]),
  );
}

function withoutCmV40(rpu: Rpu): Rpu {
  if (!rpu.dm?.cmv40) return rpu;
  // Two or more bytes after the first list would be read as a second one.
  const remaining = rpu.remaining.length < 2 ? rpu.remaining : NO_REMAINING;
  return { ...rpu, dm: { ...rpu.dm, cmv40: undefined }, remaining };
}

function hasNoBars(area: RpuLevel5 | undefined): boolean {
  return area !== undefined && area.active_area_left_offset === 0 && area.active_area_right_offset === 0 &&
    area.active_area_top_offset === 0 && area.active_area_bottom_offset === 0;
}
