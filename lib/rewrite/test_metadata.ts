// For tests: metadata in which every frame states its own number, and a sink that keeps what it is given.
import { concatBytes } from "../bits/bytes.ts";
import { defaultRpu } from "../dovi/defaults.ts";
import { withBlock } from "../dovi/edit/blocks.ts";
import { encodeRpu, readRpus } from "../dovi/rpus.ts";
import { findBlock } from "../dovi/syntax/dm.ts";
import { newBlock } from "../dovi/syntax/levels.ts";
import type { Rpu } from "../dovi/syntax/rpu.ts";
import { Hdr10PlusFrames } from "../hdr10plus/frames.ts";
import { NINE_PERCENTAGES } from "../hdr10plus/profile.ts";
import { newHdr10PlusMetadata } from "../hdr10plus/syntax/metadata.ts";
import { encodeHdr10Plus } from "../hdr10plus/syntax/t35.ts";
import type { ByteSink, SeekableSink } from "../media/source.ts";

export const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

/** A profile A message whose average_maxrgb is `number`. */
export function numberedHdr10Plus(number: number, version: number = 1): Uint8Array {
  const metadata = { ...newHdr10PlusMetadata(), application_version: version };
  Object.assign(metadata.windows[0], {
    maxscl: [10000, 9000, 8000],
    average_maxrgb: number,
    num_distribution_maxrgb_percentiles: NINE_PERCENTAGES.length,
    distribution_maxrgb_percentages: [...NINE_PERCENTAGES],
    distribution_maxrgb_percentiles: [0, 0, 0, 0, 300, 900, 2000, 4000, 9000],
  });
  return encodeHdr10Plus(metadata);
}

export function numberedFrames(count: number): Hdr10PlusFrames {
  const frames = new Hdr10PlusFrames();
  for (const number of upTo(count)) frames.push(numberedHdr10Plus(number));
  return frames;
}

export function frameNumbers(frames: Hdr10PlusFrames): number[] {
  return upTo(frames.length).map((i) => frames.metadata(i).windows[0].average_maxrgb);
}

/** A profile 8.1 RPU whose avg_pq is 1000 more than `number`. */
export function numberedRpu(number: number): Rpu {
  const rpu = defaultRpu();
  const dm = withBlock(rpu.dm, newBlock(1, { min_pq: 0, max_pq: 3079, avg_pq: 1000 + number % 2000 }));
  return { ...rpu, dm: { ...dm, scene_refresh_flag: Number(number === 0) } };
}

export function numberedRpuFile(count: number): Uint8Array {
  return concatBytes(upTo(count).flatMap((i) => [[0, 0, 0, 1], encodeRpu(numberedRpu(i), "escaped")]));
}

export function rpuNumber(rpu: Rpu): number {
  return findBlock(rpu.dm!, 1)!.avg_pq - 1000;
}

export function rpuNumbers(file: Uint8Array): Promise<number[]> {
  return Array.fromAsync(readRpus(file), rpuNumber);
}

/** All that `work` writes. The sink takes its bytes late, as a slow one may. */
export async function collect(work: (sink: ByteSink) => Promise<unknown>): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  await work({ write: (bytes) => Promise.resolve().then(() => void parts.push(bytes.slice())) });
  return concatBytes(parts);
}

/** As `collect`, with a sink that can go back. */
export async function collectFile(work: (sink: SeekableSink) => Promise<unknown>): Promise<Uint8Array> {
  let file: Uint8Array = new Uint8Array(0);
  await work({
    write: (bytes) => void (file = concatBytes([file, bytes])),
    writeAt: (bytes, position) => file.set(bytes, position),
    readAt(into: Uint8Array, position: number): number {
      const part = file.subarray(position, position + into.length);
      into.set(part);
      return part.length;
    },
  });
  return file;
}
