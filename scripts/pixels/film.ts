// Short films of known light, with metadata that is true or false of them. Tests paint their frames in place of a
// decoder, and check_pixels.ts encodes the same frames for the real one.
import type { Rpu } from "../../lib/dovi/syntax/rpu.ts";
import type { Hdr10PlusMetadata } from "../../lib/hdr10plus/syntax/metadata.ts";
import { nitsToPq, nitsToPqCode } from "../../lib/media/pq.ts";
import { type PictureLayout, pictureSize } from "../../lib/pixels/decoder.ts";
import { blocks, rpu, type RpuPatch } from "../vectors/dovi/build.ts";
import { messageOf } from "../vectors/hdr10plus/build.ts";

export const LAYOUT: PictureLayout = { width: 64, height: 64, bitDepth: 10, chroma: "4:2:0" };

/** What a frame shows: grey of `nits` on the right, and of `left` cd/m² on the left. */
export interface Look {
  nits: number;
  left?: number;
  /** The rows of black at the top and at the bottom. */
  bars?: number;
  /** A line of white text in the lower bar. */
  subtitle?: boolean;
}

/** The lists are in output order. */
export interface Film {
  looks: Look[];
  contentLight?: [maxCll: number, maxFall: number];
  rpus?: Rpu[];
  hdr10Plus?: Hdr10PlusMetadata[];
  /** The pictures have hashes, and that of this one is wrong; -1 for none. */
  wrongHash?: number;
  /** This picture doesn't decode. */
  damaged?: number;
}

export interface Scene extends Look {
  frames: number;
}

/** Scenes of unlike lengths, so that only one shift fits their cuts. */
export const SCENES: readonly Scene[] = [[11, 50], [17, 400], [9, 120], [14, 900], [21, 200], [12, 600]]
  .map(([frames, nits]) => ({ frames, nits }));

/** A value for each frame of the scenes. */
export function perFrame<T>(scenes: readonly Scene[], value: (scene: Scene, isFirst: boolean) => T): T[] {
  return scenes.flatMap((scene) => {
    const rest = value(scene, false);
    return [value(scene, true), ...Array.from({ length: scene.frames - 1 }, () => rest)];
  });
}

export function looksOf(scenes: readonly Scene[]): Look[] {
  return perFrame(scenes, (scene) => scene);
}

/** RPUs that are true of the scenes. */
export function rpusOf(scenes: readonly Scene[], ...patches: RpuPatch[]): Rpu[] {
  return perFrame(scenes, ({ nits, bars = 0 }, isFirst) =>
    rpu(
      blocks(1, { min_pq: 0, max_pq: nitsToPqCode(nits), avg_pq: nitsToPqCode(nits / 2) }),
      blocks(5, { active_area_top_offset: bars, active_area_bottom_offset: bars }),
      ({ dm }) => dm.scene_refresh_flag = Number(isFirst),
      ...patches,
    ));
}

/** HDR10+ that is true of the scenes. */
export function hdr10PlusOf(scenes: readonly Scene[]): Hdr10PlusMetadata[] {
  return perFrame(scenes, ({ nits }) => {
    const level = Math.round(10 * nits);
    const distribution_maxrgb_percentiles = [level, 0, 255, ...Array(6).fill(level)];
    return messageOf([{ maxscl: [level, level, level], average_maxrgb: level, distribution_maxrgb_percentiles }]);
  });
}

/** A list of the same length, whose entries from `from` on come `frames` later, or earlier if that is negative. */
export function shifted<T>(list: readonly T[], frames: number, from: number = 0): T[] {
  return list.map((entry, k) => k < from ? entry : list[Math.min(list.length - 1, Math.max(from, k - frames))]);
}

/** The limited-range 10-bit PQ code of a grey. */
export function greyCode(nits: number): number {
  return Math.round(64 + 876 * nitsToPq(nits));
}

/** A frame in a 10-bit layout of any size. */
export function paint({ nits, left = nits, bars = 0, subtitle }: Look, layout: PictureLayout = LAYOUT): Uint8Array {
  const { width, height } = layout;
  const samples = new Uint16Array(pictureSize(layout) / 2).fill(512).fill(64, 0, width * height);
  const top = Math.round(bars * height / LAYOUT.height);
  for (let at = top * width; at < (height - top) * width; at += width) {
    samples.fill(greyCode(left), at, at + width / 2).fill(greyCode(nits), at + width / 2, at + width);
  }
  if (subtitle) samples.fill(greyCode(100), (height - 2.625) * width, (height - 2.375) * width);
  return new Uint8Array(samples.buffer);
}

export function y4m(header: string, frames: readonly ArrayBufferView[]): Blob {
  return new Blob([`YUV4MPEG2 ${header}\n`, ...frames.flatMap((frame) => ["FRAME\n", frame as BlobPart])]);
}
