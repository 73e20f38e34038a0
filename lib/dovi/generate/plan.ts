// Every source of the generator is turned into a plan, and one function writes the RPUs of a plan.
import type { ByteSink } from "../../media/source.ts";
import { InputError } from "../../rule/input_error.ts";
import {
  assembleRpu,
  blockListOf,
  bt2020Signal,
  cinemaContent,
  cmV40Marker,
  hlgMapping,
  identityMapping,
  iptSignal,
} from "../defaults.ts";
import { withBlock, withSourceLevels } from "../edit/blocks.ts";
import { atFrame } from "../edit/transform.ts";
import { MAX_FRAMES, type RpuJobOptions } from "../intact.ts";
import { RpuFileWriter } from "../rpu_file.ts";
import type { RpuBlock, RpuLevel1 } from "../syntax/block_types.ts";
import type { RpuDmData } from "../syntax/dm.ts";
import { RpuEncoder } from "../syntax/encode.ts";
import { profile8Header } from "../syntax/header.ts";
import { newBlock } from "../syntax/levels.ts";
import type { Rpu } from "../syntax/rpu.ts";

/** The profiles that can be generated. */
export type RpuGeneratorProfile = "5" | "8.1" | "8.4";

export type CmVersion = "V29" | "V40";

/** Gives the blocks that one frame of a shot has of its own. */
export type FrameBlocks = (offset: number) => readonly RpuBlock[] | undefined;

export interface Shot {
  duration: number;
  blocks: readonly RpuBlock[];
  /** Called when the shot's turn comes, so that the frames of a whole film need not be held at once. */
  frames?: () => FrameBlocks;
}

export interface Plan {
  profile: RpuGeneratorProfile;
  cmVersion: CmVersion;
  /** Every frame is a scene cut. */
  longPlay: boolean;
  sourceMinPq?: number;
  sourceMaxPq?: number;
  /** What every frame has. Later blocks replace earlier ones; a shot's replace these, and a frame's those. */
  blocks: readonly RpuBlock[];
  shots: readonly Shot[];
}

/** Level 1, moved into the range that Dolby's own analysis gives. */
export function clampedLevel1(min: number, max: number, average: number, version: CmVersion): RpuLevel1 {
  const max_pq = clamp(max, 2081, 4095);
  const avg_pq = clamp(average, version === "V40" ? 1229 : 819, max_pq - 1);
  return { level: 1, length: 5, min_pq: clamp(min, 0, 12), max_pq, avg_pq };
}

export function clamp(value: number, min: number, max: number): number {
  return value > max ? max : value > min ? value : min;
}

export function totalDuration(shots: readonly Pick<Shot, "duration">[]): number {
  return shots.reduce((sum, { duration }) => sum + duration, 0);
}

/** Writes the RPU file of a plan, and gives the number of frames. */
export async function writePlan(plan: Plan, output: ByteSink, options: RpuJobOptions = {}): Promise<number> {
  const total = totalDuration(plan.shots);
  if (total === 0) throw new InputError("There are no frames to generate.");
  if (total > MAX_FRAMES) throw new InputError(`There are ${total} frames to generate; the limit is ${MAX_FRAMES}.`);
  const base = baseRpu(plan);
  const writer = new RpuFileWriter(output);
  const encoder = new RpuEncoder();
  const withBlocks = (dm: RpuDmData, blocks: readonly RpuBlock[]): RpuDmData => {
    try {
      return blocks.reduce(withBlock, dm);
    } catch (error) {
      throw atFrame(error, writer.count);
    }
  };

  let last: RpuDmData | undefined;
  let bytes: Uint8Array = new Uint8Array(0);
  for (const shot of plan.shots) {
    if (shot.duration === 0) continue;
    const later = withBlocks(base.dm, shot.blocks);
    const first = { ...later, scene_refresh_flag: 1 };
    const frameBlocks = shot.frames?.();
    for (let offset = 0; offset < shot.duration; offset++) {
      const own = frameBlocks?.(offset);
      const shared = offset === 0 || plan.longPlay ? first : later;
      const dm = own ? withBlocks(shared, own) : shared;
      if (dm !== last) bytes = encoder.escaped({ ...base, dm });
      last = dm;
      writer.add(bytes);
      if (!writer.full) continue;
      await writer.flush();
      options.onProgress?.(writer.count, total);
    }
  }
  await writer.flush();
  return total;
}

function baseRpu({ profile, cmVersion, blocks, sourceMinPq, sourceMaxPq }: Plan): Rpu & { dm: RpuDmData } {
  const dm = [newBlock(5), newBlock(9), cinemaContent(), ...blocks].reduce<RpuDmData>(withBlock, {
    affected_dm_metadata_id: 0,
    current_dm_metadata_id: 0,
    scene_refresh_flag: 0,
    signal: undefined,
    cmv29: blockListOf([]),
    cmv40: cmVersion === "V40" ? blockListOf([cmV40Marker()]) : undefined,
  });
  const hlgDisplay = profile === "8.4" && { source_min_pq: 62, source_max_pq: 3079 };
  const signal = { ...(profile === "5" ? iptSignal() : bt2020Signal()), ...hlgDisplay };
  return assembleRpu(
    { ...profile8Header(), ...(profile === "5" && { vdr_rpu_profile: 0, bl_video_full_range_flag: 1 }) },
    profile === "8.4" ? hlgMapping() : identityMapping(),
    { ...dm, signal: withSourceLevels(signal, dm, sourceMinPq, sourceMaxPq) },
  );
}
