import { InputError } from "../../rule/input_error.ts";
import { parseJson, refuseRepeatedKey } from "../../text/json.ts";
import {
  boolean,
  integer,
  list,
  mismatch,
  object,
  oneOf,
  optional,
  record,
  type Shape,
  text,
} from "../../text/shape.ts";
import {
  barSize,
  byte,
  type ConfigWarningListener,
  LEVEL11_FIELDS,
  LEVEL255_FIELDS,
  LEVEL6_FIELDS,
  looseObject,
  MAX_CONFIG_VALUES,
  pqCode,
  type RpuLevel6Config,
} from "../config_shapes.ts";
import { MAX_FRAMES } from "../intact.ts";
import { COLOUR_SPACES } from "../primaries.ts";
import type { RpuMode } from "./modes.ts";

const MAX_DUPLICATES = 1 << 16;

/** The bars around the picture, in pixels. */
export interface RpuAreaPreset {
  /** The number by which `edits` names it. */
  id: number;
  /** The left bar. */
  left: number;
  /** The right bar. */
  right: number;
  /** The top bar. */
  top: number;
  /** The bottom bar. */
  bottom: number;
}

/** Changes to level 5. */
export interface RpuAreaConfig {
  /** Sets every offset to 0. */
  crop?: boolean;
  /** `"all"` removes level 5; `"zeroes"` removes it where every offset is 0. */
  drop_l5?: string;
  /** The sets of offsets that `edits` can use. */
  presets?: RpuAreaPreset[];
  /** A preset id for `"all"` frames or for a range such as `"0-39"`. */
  edits?: Record<string, number>;
}

/** The editor config of dovi_tool. Frames count from 0, and a range includes both ends. */
export interface RpuEditorConfig {
  /** The conversion. */
  mode?: RpuMode;
  /** Removes the CM v4.0 blocks. */
  remove_cmv4?: boolean;
  /** Replaces the mapping with one that changes nothing. */
  remove_mapping?: boolean;
  /** Sets `source_min_pq`. */
  min_pq?: number;
  /** Sets `source_max_pq`. */
  max_pq?: number;
  /** Changes level 5. */
  active_area?: RpuAreaConfig;
  /** Frames and ranges to leave out. */
  remove?: string[];
  /** Inserts `length` copies of frame `source` before frame `offset`. These count frames after `remove`. */
  duplicate?: { source: number; offset: number; length: number }[];
  /** Sets or clears the scene cut flag of `"all"` frames or of a range. */
  scene_cuts?: Record<string, boolean>;
  /** Sets level 6. */
  level6?: RpuLevel6Config;
  /** Sets level 9 to a colour space such as `"BT.2020"`. */
  level9?: string;
  /** Sets level 11. */
  level11?: {
    content_type: number;
    whitepoint: number;
    reference_mode_flag: boolean;
    reserved_byte2?: number;
    reserved_byte3?: number;
  };
  /** Sets level 255. */
  level255?: Partial<Record<`dm_run_${"mode" | "version"}` | `dm_debug${0 | 1 | 2 | 3}`, number>>;
  /** The path of an RPU file to copy blocks from. `editRpus` takes its contents as an option. */
  source_rpu?: string;
  /** The levels to copy from it. */
  rpu_levels?: number[];
  /** Gives a CM v2.9 RPU a CM v4.0 list, so that such levels can be copied. */
  allow_cmv4_transfer?: boolean;
}

/** Frames from `first` to `last`, and the text that named them. */
export interface FrameRange {
  first: number;
  last: number;
  path: string;
}

/**
 * Reads an editor config, which may have comments. A wrong value or an unknown key is an InputError that names it.
 * With `warn`, an unknown key inside `level6`, `level11` or `level255` is passed to it instead.
 */
export function parseRpuEditorConfig(json: string, warn?: ConfigWarningListener): RpuEditorConfig {
  return checkEditorConfig(parseJson(json, { maxValues: MAX_CONFIG_VALUES, onRepeatedKey: refuseRepeatedKey }), warn);
}

/** Checks a config, and gives it with its keys in the usual order and its switches filled in. */
export function checkEditorConfig(value: unknown, warn?: ConfigWarningListener): RpuEditorConfig {
  const id = integer(0, 65535);
  const frame = integer(0, MAX_FRAMES);
  const config: RpuEditorConfig = object({
    mode: optional(oneOf([0, 1, 2, 3, 4, 5]), 0),
    remove_cmv4: optional(boolean, false),
    remove_mapping: optional(boolean, false),
    min_pq: optional(pqCode),
    max_pq: optional(pqCode),
    active_area: optional(object({
      crop: optional(boolean, false),
      drop_l5: optional(dropChoice),
      presets: optional(list(object({ id, left: barSize, right: barSize, top: barSize, bottom: barSize }))),
      edits: optional(record(id)),
    })),
    remove: optional(list((entry, path) => Number.isInteger(entry) ? String(entry) : text(entry, path))),
    duplicate: optional(list(object({ source: frame, offset: frame, length: frame }), 0, MAX_DUPLICATES)),
    scene_cuts: optional(record(boolean)),
    level6: optional(looseObject(LEVEL6_FIELDS, warn)),
    level9: optional(colourSpace),
    level11: optional(looseObject(LEVEL11_FIELDS, warn)),
    level255: optional(looseObject(LEVEL255_FIELDS, warn)),
    source_rpu: optional(text),
    rpu_levels: optional(list(byte)),
    allow_cmv4_transfer: optional(boolean),
  })(value, "");

  removedRanges(config);
  rangesOf(config.scene_cuts, "scene_cuts");
  const { edits, presets } = config.active_area ?? {};
  rangesOf(edits, "active_area.edits");
  const ids = new Set(presets?.map((preset) => preset.id));
  for (const [range, preset] of Object.entries(edits ?? {})) {
    if (!ids.has(preset)) mismatch(preset, `active_area.edits["${range}"]`, "the id of one of active_area.presets");
  }
  if (config.source_rpu !== undefined && !config.rpu_levels?.length) {
    mismatch(config.rpu_levels, "rpu_levels", "a list of the levels to copy from source_rpu");
  }
  return config;
}

/** The value for "all" frames, if there is one. */
export function forAllFrames<T>(edits: Record<string, T> | undefined): T | undefined {
  return Object.entries(edits ?? {}).findLast(([key]) => isAll(key))?.[1];
}

/** The other values, in the order to apply them: ranges as they are written, and then single frames. */
export function rangesOf<T>(edits: Record<string, T> | undefined, path: string): (FrameRange & { value: T })[] {
  return Object.entries(edits ?? {}).filter(([key]) => !isAll(key))
    .sort(([a], [b]) => Number(b.includes("-")) - Number(a.includes("-")))
    .map(([key, value]) => ({ ...frameRange(key, path), value }));
}

export function removedRanges(config: RpuEditorConfig): FrameRange[] {
  return (config.remove ?? []).map((range) => frameRange(range, "remove"));
}

function isAll(key: string): boolean {
  return key.toLowerCase() === "all";
}

function frameRange(range: string, where: string): FrameRange {
  const path = `The range ${JSON.stringify(range.slice(0, 60))} in ${where}`;
  const match = /^\s*(\d+)\s*(?:-\s*(\d+)\s*)?$/.exec(range);
  if (!match) throw new InputError(`${path} must be a frame such as "7" or a range such as "0-39".`);
  const [first, last] = [Number(match[1]), Number(match[2] ?? match[1])];
  if (first > last) throw new InputError(`${path} ends before it starts.`);
  if (last >= MAX_FRAMES) throw new InputError(`${path} is past the limit of ${MAX_FRAMES} frames.`);
  return { first, last, path };
}

const dropChoice: Shape<string> = (value, path) =>
  /^(all|zeroes)$/i.test(text(value, path)) ? value as string : mismatch(value, path, '"all" or "zeroes"');

const colourSpace: Shape<string> = (value, path) =>
  COLOUR_SPACES.find(({ name, id }) => value === name || value === id)?.id ??
    oneOf(COLOUR_SPACES.map(({ name }) => name))(value, path);
