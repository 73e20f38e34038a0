// Hashes of flat pictures: that of the SEI message (H.265 D.3.20), and that of a stream's output.
import { createHash, type Hash } from "node:crypto";
import { concatBytes } from "../../../../lib/bits/bytes.ts";
import type { Sps } from "../../../../lib/hevc/syntax/sps.ts";
import { bitDepth, type Colour } from "./colour.ts";

export interface FlatPicture {
  sps: Sps;
  colour: Colour;
}

/** `count` samples of one value, each of `size` bytes. */
type Run = [value: number, size: number, count: number];

const CHUNK_SAMPLES = 1 << 14;
/** Most vectors have the same few pictures. */
const digests = new Map<string, Uint8Array>();

function md5(runs: Run[]): Uint8Array {
  const key = runs.join();
  if (!digests.has(key)) digests.set(key, runs.reduce(withRun, createHash("md5")).digest());
  return digests.get(key)!;
}

function withRun(hash: Hash, [value, size, count]: Run): Hash {
  const chunk = new Uint8Array(size * Math.min(count, CHUNK_SAMPLES)).map((_, i) => value >> 8 * (i % size));
  for (let left = size * count; left > 0; left -= chunk.length) hash.update(chunk.subarray(0, left));
  return hash;
}

const sampleSize = (depth: number): number => depth > 8 ? 2 : 1;

function samplesIn(sps: Sps, plane: number, width: number, height: number): number {
  return plane === 0 ? width * height : Math.floor(width / sps.SubWidthC) * Math.floor(height / sps.SubHeightC);
}

/** The payload of a decoded picture hash SEI message of hash_type 0. */
export function pictureHash({ sps, colour }: FlatPicture): Uint8Array {
  const { pic_width_in_luma_samples: width, pic_height_in_luma_samples: height } = sps;
  const planes = colour.map((value, plane) =>
    md5([[value, sampleSize(bitDepth(sps, plane)), samplesIn(sps, plane, width, height)]])
  );
  return concatBytes([[0], ...planes]);
}

/** What a vector's `expect.md5` holds, for these pictures in output order. */
export function outputMd5(pictures: FlatPicture[]): Uint8Array {
  return md5(pictures.flatMap(({ sps, colour }) => {
    const width = sps.pic_width_in_luma_samples -
      sps.SubWidthC * (sps.conf_win_left_offset + sps.conf_win_right_offset);
    const height = sps.pic_height_in_luma_samples -
      sps.SubHeightC * (sps.conf_win_top_offset + sps.conf_win_bottom_offset);
    const size = sampleSize(Math.max(...colour.map((_, plane) => bitDepth(sps, plane))));
    return colour.map((value, plane): Run => [value, size, samplesIn(sps, plane, width, height)]);
  }));
}
