import { InputError } from "../../rule/input_error.ts";
import { parseJson, refuseRepeatedKey } from "../../text/json.ts";
import { boolean, integer, list, oneOf, optional, type Shape, text } from "../../text/shape.ts";
import {
  type ConfigWarningListener,
  looseObject,
  MAX_CONFIG_VALUES,
  MAX_LEVEL6_VALUE,
  pqCode,
  type RpuLevel6Config,
} from "../config_shapes.ts";
import { MAX_FRAMES } from "../intact.ts";
import type { RpuBlock, RpuLevel1 } from "../syntax/block_types.ts";
import { blockShape, levelShape, type RpuBlockConfig } from "./block_config.ts";
import {
  clampedLevel1,
  type CmVersion,
  type Plan,
  type RpuGeneratorProfile,
  type Shot,
  totalDuration,
} from "./plan.ts";

/** A run of frames with the same metadata. */
export interface RpuShotConfig {
  /** A name. It is not used. */
  id?: string;
  /** The first frame. It is not used: shots follow each other in the order of the list. */
  start?: number;
  /** The number of frames. It is not used where measurements give the shots. */
  duration: number;
  /** The blocks of every frame of the shot. */
  metadata_blocks?: RpuBlockConfig[];
  /** The blocks of single frames, each counted from the start of the shot. */
  frame_edits?: { edit_offset: number; metadata_blocks: RpuBlockConfig[] }[];
}

/** The generator config of dovi_tool. */
export interface RpuGeneratorConfig {
  /** The content mapping version. The default is `"V40"`. */
  cm_version?: "V29" | "V40";
  /** The default is `"8.1"`. */
  profile?: RpuGeneratorProfile;
  /** Marks every frame as a scene cut. */
  long_play_mode?: boolean;
  /** The number of frames. Shots or measurements can give it instead. */
  length?: number;
  /** The black of the mastering display, as a 12-bit PQ code. The default comes from level 6. */
  source_min_pq?: number;
  /** Its peak, likewise. */
  source_max_pq?: number;
  /** The version whose lowest level 1 average applies. The default is `cm_version`. */
  l1_avg_pq_cm_version?: "V29" | "V40";
  /** The active area. The default has no bars. */
  level5?: Record<`active_area_${"left" | "right" | "top" | "bottom"}_offset`, number>;
  /** The HDR10 static metadata. */
  level6?: RpuLevel6Config;
  /** The blocks of every frame. Levels 5 and 6 have no effect here. */
  default_metadata_blocks?: RpuBlockConfig[];
  /** The shots, in order. */
  shots?: RpuShotConfig[];
}

/** Luminance that was measured on the video, as 12-bit PQ codes. */
export interface Measurements {
  frameCount: number;
  scenes: MeasuredScene[];
  /** In cd/m². They fill in a level 6 that has 0. */
  maxCll?: number;
  maxFall?: number;
}

export interface MeasuredScene {
  duration: number;
  max: number;
  average: number;
  /** A peak for each frame. */
  frameMax?: ArrayLike<number>;
}

interface CheckedShot {
  duration: number;
  blocks: RpuBlock[];
  frame_edits: { edit_offset: number; metadata_blocks: RpuBlock[] }[];
}

/** A config with its defaults filled in and its blocks built. */
export interface CheckedConfig {
  cm_version: CmVersion;
  profile: RpuGeneratorProfile;
  long_play_mode: boolean;
  length: number;
  source_min_pq?: number;
  source_max_pq?: number;
  l1_avg_pq_cm_version?: CmVersion;
  level5?: RpuBlock;
  level6?: RpuBlock;
  default_metadata_blocks: RpuBlock[];
  shots: CheckedShot[];
}

const PROFILE_SPELLINGS: Readonly<Record<string, RpuGeneratorProfile>> = {
  "5": "5",
  "8.1": "8.1",
  "8.4": "8.4",
  Profile5: "5",
  Profile81: "8.1",
  Profile84: "8.4",
};

/**
 * Reads a generator config, which may have comments. A wrong value is an InputError that names it. So is an unknown
 * key, unless `warn` is given: then the key is passed to it.
 */
export function parseRpuGeneratorConfig(json: string, warn?: ConfigWarningListener): RpuGeneratorConfig {
  const config = parseJson(json, { maxValues: MAX_CONFIG_VALUES, onRepeatedKey: refuseRepeatedKey });
  checkGeneratorConfig(config, warn);
  return config as RpuGeneratorConfig;
}

export function checkGeneratorConfig(value: unknown, warn?: ConfigWarningListener): CheckedConfig {
  const version = oneOf(["V29", "V40"]);
  const frames = integer(0, MAX_FRAMES);
  const blockList = list(blockShape(warn));
  // A config can have a shot for every frame, so what is kept of each is copied to its exact size.
  const blocks: Shape<RpuBlock[]> = (given, path) => blockList(given, path).slice();
  const shotFields = looseObject({
    id: optional(text),
    start: optional(integer(0)),
    duration: frames,
    metadata_blocks: optional(blocks, []),
    frame_edits: optional(list(looseObject({ edit_offset: integer(0), metadata_blocks: blocks }, warn)), []),
  }, warn);
  const shot: Shape<CheckedShot> = (given, path) => {
    const { duration, metadata_blocks, frame_edits } = shotFields(given, path);
    return { duration, blocks: metadata_blocks, frame_edits };
  };
  return looseObject({
    cm_version: optional(version, "V40"),
    profile: optional(profile, "8.1"),
    long_play_mode: optional(boolean, false),
    length: optional(frames, 0),
    source_min_pq: optional(pqCode),
    source_max_pq: optional(pqCode),
    l1_avg_pq_cm_version: optional(version),
    level5: optional(levelShape(5, warn)),
    level6: optional(levelShape(6, warn)),
    default_metadata_blocks: optional(blocks, []),
    shots: optional(list(shot), []),
  }, warn)(value, "");
}

/** The plan of a config. Measurements give the shots and their level 1; the config's shots add their other blocks. */
export function planFromConfig(config: CheckedConfig, measured?: Measurements): Plan {
  const version = config.l1_avg_pq_cm_version ?? config.cm_version;
  const clamped = (blocks: RpuBlock[]): RpuBlock[] =>
    blocks.every((b) => b.level !== 1 || isClamped(b, version))
      ? blocks
      : blocks.map((b) => b.level === 1 ? clampedLevel1(b.min_pq, b.max_pq, b.avg_pq, version) : b);
  const shots = measured
    ? measured.scenes.map((scene, i) => measuredShot(scene, config.shots[i], version))
    : config.shots.map((shot) => configuredShot(shot, clamped));

  const total = totalDuration(shots);
  const length = measured?.frameCount ?? (config.length || total);
  if (length === 0) throw new InputError("There are no frames to generate. Give a length, or shots with a duration.");
  if (shots.length > 0 && total !== length) {
    const stated = measured ? `There are ${length} measured frames` : `length is ${length}`;
    throw new InputError(`${stated}, but the ${measured ? "scenes" : "shots"} add up to ${total} frames.`);
  }
  const defaults = clamped(config.default_metadata_blocks.filter(({ level }) => level !== 5 && level !== 6));
  return {
    profile: config.profile,
    cmVersion: config.cm_version,
    longPlay: config.long_play_mode,
    sourceMinPq: config.source_min_pq,
    sourceMaxPq: config.source_max_pq,
    blocks: [config.level5, withLightLevels(config.level6, measured), ...defaults].filter((b) => b !== undefined),
    shots: shots.length > 0 ? shots : [{ duration: length, blocks: [] }],
  };
}

function configuredShot(shot: CheckedShot, adapt: (blocks: RpuBlock[]) => RpuBlock[]): Shot {
  const { duration, frame_edits } = shot;
  const blocks = adapt(shot.blocks);
  if (frame_edits.length === 0) return blocks === shot.blocks ? shot : { duration, blocks };
  const frames: Shot["frames"] = () => {
    // Of two edits for one frame, the first counts.
    const edits = new Map(frame_edits.toReversed().map((edit) => [edit.edit_offset, adapt(edit.metadata_blocks)]));
    return (offset) => edits.get(offset);
  };
  return { duration, blocks, frames };
}

function isClamped({ min_pq, max_pq, avg_pq }: RpuLevel1, version: CmVersion): boolean {
  const clamped = clampedLevel1(min_pq, max_pq, avg_pq, version);
  return clamped.min_pq === min_pq && clamped.max_pq === max_pq && clamped.avg_pq === avg_pq;
}

function measuredShot(scene: MeasuredScene, given: CheckedShot | undefined, version: CmVersion): Shot {
  const { duration, max, average, frameMax } = scene;
  const other = given && configuredShot(given, (blocks) => blocks.filter(({ level }) => level !== 1));
  const blocks = [clampedLevel1(0, max, average, version), ...other?.blocks ?? []];
  if (!frameMax) return { duration, blocks, frames: other?.frames };
  const frames: Shot["frames"] = () => {
    const edits = other?.frames?.();
    return (offset) => [clampedLevel1(0, frameMax[offset], average, version), ...edits?.(offset) ?? []];
  };
  return { duration, blocks, frames };
}

function withLightLevels(block: RpuBlock | undefined, measured: Measurements | undefined): RpuBlock | undefined {
  if (block?.level !== 6 || !measured) return block;
  const max_content_light_level = block.max_content_light_level || (measured.maxCll ?? 0);
  const max_frame_average_light_level = block.max_frame_average_light_level || (measured.maxFall ?? 0);
  const greatest = Math.max(max_content_light_level, max_frame_average_light_level);
  if (greatest > MAX_LEVEL6_VALUE) {
    throw new InputError(`A measured light level is ${greatest} cd/m²; level 6 ends at 10000. Set it in the config.`);
  }
  return { ...block, max_content_light_level, max_frame_average_light_level };
}

const profile: Shape<RpuGeneratorProfile> = (value, path) =>
  typeof value !== "object" && Object.hasOwn(PROFILE_SPELLINGS, String(value))
    ? PROFILE_SPELLINGS[String(value)]
    : oneOf(["5", "8.1", "8.4"])(value, path);
