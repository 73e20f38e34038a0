import { sameBytes } from "../../../bits/bytes.ts";
import { Crc32 } from "../../../bits/crc_ieee.ts";
import { type Copier, COPY_SIZE } from "../copy.ts";
import { Changes } from "./changes.ts";
import { ClusterWriter, type StatedPosition } from "./cluster.ts";
import type { FileContext, SegmentContext } from "./context.ts";
import { crcBytes, headerBytes, uintBytes } from "./encode.ts";
import { ID } from "./ids.ts";
import type { Moves } from "./moves.ts";
import type { Extent } from "./reader.ts";
import { damaged, unsupported } from "./refusals.ts";
import { Slots } from "./slots.ts";
import { patchChapters } from "./tags.ts";
import { readTracks, type Tracks } from "./tracks.ts";

/** In a smaller segment, moving the clusters costs little, so no room is reserved for an index that may grow. */
const WORTH_RESERVING = 64 << 20;
const MAX_SLACK = 16 << 20;
const DEFAULT_TIMESTAMP_SCALE = 1e6;

/** What must be known of a segment before it is written. */
export interface SegmentHeaders {
  tracks: Tracks;
  timestampScale: number;
}

/** Reads as far as the Tracks element, which an editor may have moved behind the clusters. */
export async function readSegmentHeaders({ reader, plan }: FileContext, segment: Extent): Promise<SegmentHeaders> {
  const limit = Math.min(segment.end, reader.size);
  let [tracks, timestampScale] = [undefined as Tracks | undefined, DEFAULT_TIMESTAMP_SCALE];
  for (let offset = segment.start; offset < limit;) {
    const child = await reader.header(offset, limit);
    if (startsDocument(child) || (tracks && child.id === ID.Cluster)) break;
    if (child.id === ID.Tracks) tracks ??= await readTracks(await reader.node(child), plan);
    if (child.id === ID.Info) {
      timestampScale = (await reader.view(child)).child(ID.TimestampScale)?.uint || timestampScale;
    }
    offset = child.end < Infinity ? child.end : child.start;
  }
  if (!tracks) throw damaged("a Segment has no Tracks element", segment.offset);
  return { tracks, timestampScale };
}

/** Writes one segment. */
export class SegmentWriter {
  private readonly context: SegmentContext;
  private readonly clusters: ClusterWriter;
  private readonly slots: Slots;
  private readonly limit: number;
  private crc: Extent | undefined;
  private pastFirstCluster = false;
  private chaptersChanged = false;

  constructor(file: FileContext, private readonly segment: Extent, headers: SegmentHeaders) {
    const newBase = file.out.position + segment.start - segment.offset;
    this.context = { ...file, ...headers, base: segment.start, newBase, changes: new Changes() };
    this.clusters = new ClusterWriter(this.context);
    this.slots = new Slots(this.context);
    this.limit = Math.min(segment.end, file.reader.size);
  }

  /** Yields whenever it needs more samples. Returns where the segment ends in the input. */
  async *write(): AsyncGenerator<void, number> {
    const { segment, limit, context: { reader, out, queue, changes } } = this;
    out.copy(segment.offset, segment.start);
    let offset = segment.start;
    while (offset < limit) {
      await out.drain();
      const child = await reader.header(offset, limit);
      if (startsDocument(child)) {
        if (segment.end === Infinity) break;
        throw damaged("a Segment reaches into the next one", offset);
      }
      changes.moves.add(offset, out.position);
      if (child.id === ID.Cluster) {
        offset = await reader.loadCluster(child, limit);
        while (!queue.covers(offset)) yield;
        await this.clusters.write(child, offset);
        this.pastFirstCluster = true;
      } else {
        while (!queue.covers(0)) yield;
        await this.writeOther(child);
        offset = child.end;
      }
    }
    await this.finish(offset);
    return offset;
  }

  private async writeOther(child: Extent): Promise<void> {
    const { context, context: { reader, out, tracks } } = this;
    const { id, offset, start, end } = child;
    if (id === ID.SimpleBlock || id === ID.BlockGroup) throw damaged("a block lies outside its Cluster", offset);
    if (id === ID.Crc32) {
      if (offset !== context.base || end - start !== 4) throw damaged("a CRC-32 is misplaced", offset);
      this.crc = child;
    }
    if (id === ID.SeekHead || id === ID.Cues || id === ID.Tags || id === ID.Tracks) await this.writeSlot(child);
    else if (id === ID.Chapters && tracks.droppedUid !== undefined) {
      const stored = await reader.node(child);
      const patched = patchChapters(context, stored);
      this.chaptersChanged ||= patched !== stored;
      out.write(patched.bytes);
    } else out.copy(offset, end);
  }

  private async writeSlot(child: Extent): Promise<void> {
    const { limit, context: { reader, queue, tracks, base } } = this;
    const stored = await reader.node(child);
    if (stored.id === ID.Tracks && !sameBytes(stored.bytes, tracks.stored.bytes)) {
      throw unsupported(`the Tracks element at byte ${stored.offset} differs from the first one of its Segment`);
    }
    const next = child.end < limit ? await reader.header(child.end, limit) : undefined;
    const slack = next?.id === ID.Void && next.end - next.offset <= MAX_SLACK ? next.end - next.offset : 0;
    this.slots.add(stored, slack, !this.pastFirstCluster && limit - base > WORTH_RESERVING && queue.addsBytes());
  }

  private async finish(end: number): Promise<void> {
    const { segment, crc, context: { reader, out, base, newBase } } = this;
    const shifts = await this.slots.finish();
    for (const stated of this.clusters.statedPositions) await this.restate(stated, shifts);
    const resized = out.position - newBase !== end - base;
    if (crc && (resized || this.clusters.changed || this.slots.changed || this.chaptersChanged)) {
      await reader.verify(crc, end);
      await renewCrc(out, newBase + crc.end - base, out.position);
    }
    if (segment.end === Infinity) return;
    const oldSize = segment.start - segment.offset;
    const header = headerBytes(ID.Segment, out.position - newBase, oldSize);
    await out.move(newBase, out.position, header.length - oldSize);
    await out.patch(header, newBase - oldSize);
  }

  /** Corrects the Position of a cluster that was moved after it was written. */
  private async restate({ cluster, element, covered, end }: StatedPosition, shifts: Moves): Promise<void> {
    const { out, newBase } = this.context;
    const shift = shifts.map(cluster) - cluster;
    if (shift === 0) return;
    const width = element.end - element.start;
    const value = uintBytes(cluster + shift - newBase, width);
    // The element is optional, so one that has become too short is turned into a Void.
    if (value.length > width) await out.patch(uintBytes(ID.Void), element.offset + shift);
    else await out.patch(value, element.start + shift);
    if (covered !== undefined) await renewCrc(out, covered + shift, end + shift);
  }
}

function startsDocument({ id }: Extent): boolean {
  return id === ID.EBML || id === ID.Segment;
}

/** Computes the CRC-32 of `[start, end)` of the output, and writes it in the four bytes before. */
async function renewCrc(out: Copier, start: number, end: number): Promise<void> {
  const crc = new Crc32();
  const chunk = new Uint8Array(Math.min(COPY_SIZE, end - start));
  for (let at = start; at < end; at += chunk.length) {
    const part = chunk.subarray(0, end - at);
    await out.readBack(part, at);
    crc.update(part);
  }
  await out.patch(crcBytes(crc.finish()), start - 4);
}
