// The frames of one block of the edited track.
import { concatBytes, sameBytes } from "../../../bits/bytes.ts";
import { type BlockHeader, frameBounds } from "../../../container/matroska/block.ts";
import type { SamplePatch } from "../container.ts";
import { Pieces } from "../copy.ts";
import { writeSample } from "../sample.ts";
import { compress, type Compression, expand } from "./compression.ts";
import type { SegmentContext } from "./context.ts";
import { laceTable } from "./lacing.ts";
import type { Node } from "./node.ts";
import { damaged } from "./refusals.ts";

/** Where a frame is stored, and what it becomes. The demuxer skips an empty frame, so that has no patch. */
export interface Frame {
  start: number;
  end: number;
  patch: SamplePatch | undefined;
}

/** Finds the frames of a block, and takes their patches from the queue. */
export function takeFrames({ queue, tracks, changes }: SegmentContext, block: Node, header: BlockHeader): Frame[] {
  const data = block.start + header.size;
  const bounds = header.lacing ? frameBounds(header, block.body.subarray(header.size)) : [0, block.end - data];
  if (!bounds) throw damaged("the frames of a lace don't fit their block", block.offset);
  const stripped = tracks.compression?.stripped?.length ?? 0;
  const frames: Frame[] = [];
  for (let i = 1; i < bounds.length; i++) {
    const start = data + bounds[i - 1];
    const end = data + bounds[i];
    changes.bytes += stripped + end - start;
    frames.push({ start, end, patch: stripped + end > start ? queue.take(Math.max(0, start - stripped)) : undefined });
  }
  return frames;
}

/** What follows the header of a block, and the lacing that this needs. */
export async function patchFrames(
  context: SegmentContext,
  block: Node,
  header: BlockHeader,
  frames: Frame[],
): Promise<{ data: Pieces; lacing: number }> {
  const { tracks: { compression, lengthSize }, changes } = context;
  const patched: Pieces[] = [];
  for (const { start, end, patch } of frames) {
    const frame = new Pieces();
    patched.push(frame);
    if (!patch?.units) frame.copy(start, end);
    else if (!compression) {
      writeSample(frame, patch.units, lengthSize, start, end - start);
      changes.growth += frame.size - (end - start);
    } else {
      const stored = block.body.subarray(start - block.start, end - block.start);
      const bytes = await recompressed(context, compression, stored, patch);
      if (bytes) frame.write(bytes);
      else frame.copy(start, end);
    }
  }
  let { lacing } = header;
  if (!lacing) return { data: patched[0], lacing };
  const data = new Pieces();
  if (frames.every(({ start, end }, i) => patched[i].size === end - start)) {
    data.copy(block.start + header.size, frames[0].start);
  } else {
    const lace = laceTable(lacing, patched.map(({ size }) => size));
    data.write(lace.table);
    lacing = lace.lacing;
  }
  for (const frame of patched) data.append(frame);
  return { data, lacing };
}

/** The bytes to store for a compressed frame; undefined if it is the same frame, whose old bytes then stay. */
async function recompressed(
  { tracks, changes }: SegmentContext,
  compression: Compression,
  stored: Uint8Array,
  { units, offset }: SamplePatch,
): Promise<Uint8Array | undefined> {
  const old = await expand(compression, stored, offset);
  const pieces = new Pieces();
  writeSample(pieces, units!, tracks.lengthSize, 0, old.length);
  const frame = concatBytes(
    pieces.list.map((part) => part instanceof Uint8Array ? part : old.subarray(part.start, part.end)),
  );
  changes.growth += frame.length - old.length;
  return sameBytes(frame, old) ? undefined : await compress(compression, frame, offset);
}
