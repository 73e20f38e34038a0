import { isTopLevel } from "../../../container/matroska/elements.ts";
import { Pieces } from "../copy.ts";
import { BlockPatcher, type BlockPlace } from "./block.ts";
import type { ClusterChange } from "./changes.ts";
import type { SegmentContext } from "./context.ts";
import { ID } from "./ids.ts";
import type { Node } from "./node.ts";
import { type Extent, HEADERS } from "./reader.ts";
import { damaged, encrypted, tooLarge } from "./refusals.ts";

/** The frames of a compressed track are held until their cluster is written. */
const MAX_COMPRESSED_CLUSTER_SIZE = 128 << 20;

/** A cluster that states its own Position, which must follow if the cluster is moved. All are offsets in the output. */
export interface StatedPosition {
  cluster: number;
  element: Extent;
  /** Where the bytes start that its CRC-32 covers, if it has one. */
  covered: number | undefined;
  end: number;
}

/** The new body of a cluster, while it is put together. */
interface Draft extends ClusterChange, BlockPlace {
  /** All that follows the CRC-32. */
  content: Pieces;
  changed: boolean;
  crc: Extent | undefined;
  count: number;
  /** Pairs: an offset in the input, and where it is in `content`. */
  moves: number[];
  /** The Position element, and where it is in `content`. */
  position: { node: Node; at: number } | undefined;
}

/** Writes the clusters of one segment. Each is planned whole, so its size and CRC-32 are known when it is written. */
export class ClusterWriter {
  readonly statedPositions: StatedPosition[] = [];
  /** Whether any cluster has changed. */
  changed = false;
  private readonly blocks: BlockPatcher;
  private previous: { offset: number; size: number; newOffset: number; newSize: number } | undefined;

  constructor(private readonly context: SegmentContext) {
    this.blocks = new BlockPatcher(context);
  }

  /** Writes a cluster that ends at `end`. The queue must have all of its samples. */
  async write(cluster: Extent, end: number): Promise<void> {
    const { reader, out, changes, tracks } = this.context;
    const { offset, start } = cluster;
    if (tracks.compression && end - offset > MAX_COMPRESSED_CLUSTER_SIZE) {
      throw tooLarge("cluster of compressed frames", offset, MAX_COMPRESSED_CLUSTER_SIZE);
    }
    const draft = await this.draft(cluster, end);
    const { content, crc, moves, position, blocks, dropped } = draft;
    const newOffset = out.position;
    if (draft.changed) {
      this.changed = true;
      if (crc) await reader.verify(crc, end);
      out.append(await reader.head(cluster, crc, content));
      changes.clusters.set(offset, { start, blocks, dropped });
    } else out.copy(offset, crc?.end ?? start);
    const contentAt = out.position;
    changes.moves.add(start, contentAt - (crc ? crc.end - start : 0));
    for (let i = 0; i < moves.length; i += 2) changes.moves.add(moves[i], contentAt + moves[i + 1]);
    out.append(content);
    if (position) {
      const { node, node: { id } } = position;
      const shift = contentAt + position.at - node.offset;
      const element = { id, offset: node.offset + shift, start: node.start + shift, end: node.end + shift };
      this.statedPositions.push({ cluster: newOffset, element, covered: crc && contentAt, end: out.position });
    }
    this.previous = { offset, size: end - offset, newOffset, newSize: out.position - newOffset };
  }

  private async draft(cluster: Extent, end: number): Promise<Draft> {
    const { reader, reader: { window } } = this.context;
    const content = new Pieces();
    const draft: Draft = {
      start: cluster.start,
      timestamp: 0,
      blocks: [],
      dropped: [],
      content,
      changed: false,
      crc: undefined,
      count: 0,
      moves: [],
      position: undefined,
    };
    for (let offset = cluster.start; offset < end;) {
      const child = window.holds(offset, HEADERS) ? reader.heldHeader(offset, end) : await reader.header(offset, end);
      offset = child.end;
      if (child.id === ID.Crc32 && child.offset === cluster.start && child.end - child.start === 4) {
        draft.crc = child;
        continue;
      }
      // Most blocks of a film are audio, and these need no await.
      const isOther = child.id === ID.SimpleBlock && !this.concerns(this.blocks.trackOf(child));
      if (child.id === ID.SimpleBlock || child.id === ID.BlockGroup) draft.count++;
      const patched = isOther ? undefined : await this.patch(child, cluster, draft);
      if (!patched) content.copy(child.offset, child.end);
      else {
        content.append(patched);
        draft.moves.push(child.end, content.size);
        draft.changed = true;
      }
    }
    return draft;
  }

  private concerns(track: number): boolean {
    return track === this.context.plan.track || track === this.context.plan.dropTrack;
  }

  /** What a child of the cluster becomes. Undefined if it stays as it is. */
  private async patch(child: Extent, cluster: Extent, draft: Draft): Promise<Pieces | undefined> {
    const { reader, out, base, newBase } = this.context;
    const { id, offset } = child;
    if (id === ID.SimpleBlock || id === ID.BlockGroup) return await this.patchBlock(await reader.view(child), draft);
    if (id === ID.EncryptedBlock) throw encrypted(`The block at byte ${offset}`);
    if (id === ID.Crc32 || isTopLevel(id)) throw damaged("a Cluster holds an element that can't be there", offset);
    if (id === ID.Timestamp) {
      draft.timestamp = (await reader.view(child)).uint ?? 0;
      if (draft.count > 0 && this.context.plan.changesTimes) throw damaged("a Timestamp comes after a block", offset);
    }
    if (id !== ID.Position && id !== ID.PrevSize) return;
    // A value that was wrong, or 0 as in a live stream, stays as it is.
    const old = await reader.node(child);
    const { previous } = this;
    let node = old;
    if (id === ID.Position && old.uint === cluster.offset - base) {
      node = old.withUint(out.position - newBase);
      draft.position = { node, at: draft.content.size };
    } else if (id === ID.PrevSize && previous) {
      if (old.uint === previous.size) node = old.withUint(previous.newSize);
      else if (old.uint === cluster.offset - previous.offset) node = old.withUint(out.position - previous.newOffset);
    }
    if (node === old) return;
    const pieces = new Pieces();
    pieces.write(node.bytes);
    return pieces;
  }

  private async patchBlock(element: Node, draft: Draft): Promise<Pieces | undefined> {
    const group = element.id === ID.BlockGroup ? element : undefined;
    const block = group ? this.blocks.blockIn(group) : element;
    const track = this.blocks.trackOf(block);
    if (track === this.context.plan.dropTrack) {
      draft.dropped.push(draft.count);
      return new Pieces();
    }
    if (track !== this.context.plan.track) return;
    const patched = await this.blocks.patch(block, group, draft);
    // A cue may point at a CodecState.
    const state = patched && group?.child(ID.CodecState);
    if (state) draft.moves.push(state.offset, draft.content.size + positionIn(patched, state.offset));
    return patched;
  }
}

/** Where the byte at `offset` of the source is in `pieces`. */
function positionIn({ list }: Pieces, offset: number): number {
  let at = 0;
  for (const piece of list) {
    if (piece instanceof Uint8Array) at += piece.length;
    else if (offset >= piece.start && offset < piece.end) return at + offset - piece.start;
    else at += piece.end - piece.start;
  }
  return at;
}
