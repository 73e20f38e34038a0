import { BlockHeader } from "../../../container/matroska/block.ts";
import type { SamplePatch } from "../container.ts";
import { Pieces } from "../copy.ts";
import type { BlockChange } from "./changes.ts";
import type { SegmentContext } from "./context.ts";
import { bigEndian, headerBytes, intBytes } from "./encode.ts";
import { type Frame, patchFrames, takeFrames } from "./frames.ts";
import { ID } from "./ids.ts";
import { Node } from "./node.ts";
import type { Extent } from "./reader.ts";
import { damaged, unsupported } from "./refusals.ts";

const KEYFRAME = 0x80;
const LACING = 0x06;
/** How many blocks back a ReferenceBlock is followed when times change. */
const REMEMBERED_TIMES = 4096;

/** The cluster that a block is in. */
export interface BlockPlace {
  start: number;
  timestamp: number;
  /** Is given the changes that the cues must follow. */
  blocks: BlockChange[];
}

/** Patches the blocks of the edited track. */
export class BlockPatcher {
  private readonly header = new BlockHeader();
  /** The new times of recent blocks, by their old times. */
  private readonly times = new Map<number, number>();
  private previousTime: number | undefined;

  constructor(private readonly context: SegmentContext) {}

  /** The track of a Block or SimpleBlock whose header is in the window. */
  trackOf({ offset, start, end }: Extent): number {
    const { window } = this.context.reader;
    if (end > start && this.header.read(window.bytes, start - window.position, end - start)) return this.header.track;
    throw damaged("a block has no valid header", offset);
  }

  /** The Block of a group. */
  blockIn(group: Node): Node {
    const blocks: Node[] = [];
    for (const child of group.children()) {
      if (child.id === ID.Block) blocks.push(child);
      else if (child.id === ID.ReferenceVirtual || child.id === ID.ReferenceFrame) {
        throw unsupported(`the BlockGroup at byte ${group.offset} has an obsolete reference to another position`);
      }
    }
    if (blocks.length !== 1) throw damaged("a BlockGroup doesn't have exactly one Block", group.offset);
    return blocks[0];
  }

  /** What a SimpleBlock, or a `group` with its Block, becomes. Undefined if it stays as it is. */
  async patch(block: Node, group: Node | undefined, place: BlockPlace): Promise<Pieces | undefined> {
    const { context, header } = this;
    this.trackOf(block);
    const frames = takeFrames(context, block, header);
    const first = frames.find(({ patch }) => patch)?.patch;
    const oldTime = place.timestamp + header.timestamp;
    const time = this.newTime(frames, group, oldTime);
    const wasSync = group ? !group.child(ID.ReferenceBlock) : (header.flags & KEYFRAME) !== 0;
    const sync = first?.sync ?? wasSync;
    const lostSync = wasSync && !sync;
    if (time !== oldTime || lostSync) {
      place.blocks.push({ relativePosition: (group ?? block).offset - place.start, oldTime, time, lostSync });
      context.changes.retimed ||= time !== oldTime;
    }
    const flags = group ? header.flags : header.flags & ~KEYFRAME | (sync ? KEYFRAME : 0);
    let patched: Pieces | undefined;
    if (time !== oldTime || flags !== header.flags || frames.some(({ patch }) => patch?.units)) {
      patched = await this.rebuild(block, frames, time - place.timestamp, flags);
    }
    if (group) patched = await this.patchGroup(group, patched, first, { oldTime, time, sync, lostSync });
    this.remember(oldTime, time);
    return patched;
  }

  private newTime(frames: Frame[], group: Node | undefined, oldTime: number): number {
    if (frames.length === 1) return Math.round(frames[0].patch?.presentation ?? oldTime);
    const { tracks, timestampScale } = this.context;
    const duration = group?.child(ID.BlockDuration)?.uint;
    const step = duration === undefined ? tracks.defaultDuration / timestampScale : duration / frames.length;
    for (const [i, { patch }] of frames.entries()) {
      if (patch?.presentation === undefined || Math.abs(patch.presentation - oldTime - i * step) < 1) continue;
      throw unsupported(`the frame at byte ${patch.offset} is in a lace, so it can't get a time of its own`);
    }
    return oldTime;
  }

  private remember(oldTime: number, time: number): void {
    this.previousTime = time;
    if (!this.context.plan.changesTimes) return;
    this.times.set(oldTime, time);
    if (this.times.size > REMEMBERED_TIMES) this.times.delete(this.times.keys().next().value!);
  }

  private async rebuild(block: Node, frames: Frame[], timestamp: number, flags: number): Promise<Pieces> {
    const { header } = this;
    if (!(timestamp >= -0x8000 && timestamp <= 0x7fff)) {
      throw unsupported(`the new time of the block at byte ${block.offset} is too far from the time of its cluster`);
    }
    const { data, lacing } = await patchFrames(this.context, block, header, frames);
    const pieces = new Pieces();
    const timestampAt = block.start + header.size - (lacing ? 4 : 3);
    pieces.write(headerBytes(block.id, header.size + data.size, block.start - block.offset));
    pieces.copy(block.start, timestampAt);
    pieces.write(bigEndian((timestamp & 0xffff) << 8 | flags & ~LACING | lacing << 1, 3));
    pieces.copy(timestampAt + 3, block.start + header.size);
    pieces.append(data);
    return pieces;
  }

  private async patchGroup(
    group: Node,
    block: Pieces | undefined,
    patch: SamplePatch | undefined,
    { oldTime, time, sync, lostSync }: Omit<BlockChange, "relativePosition"> & { sync: boolean },
  ): Promise<Pieces | undefined> {
    const { reader, tracks } = this.context;
    const content = new Pieces();
    let changed = block !== undefined || lostSync;
    for (const child of group.children()) {
      let kept: Node | undefined = child;
      if (child.id === ID.ReferenceBlock) kept = sync ? undefined : this.reference(child, oldTime, time);
      else if (child.id === ID.BlockAdditions) kept = this.additions(child, patch);
      else if (child.id === ID.CodecState && tracks.patch.configuration) {
        throw unsupported(`the CodecState at byte ${child.offset} would replace the new configuration`);
      }
      changed ||= kept !== child;
      if (child.id === ID.Block && block) content.append(block);
      else if (kept === child) content.copy(child.offset, child.end);
      else if (kept) content.write(kept.bytes);
    }
    if (!changed) return;
    if (lostSync) content.write(Node.of(ID.ReferenceBlock, intBytes((this.previousTime ?? time) - time)).bytes);
    const { crc } = group;
    if (crc) await reader.verify(crc, group.end);
    const pieces = await reader.head(group, crc, content);
    pieces.append(content);
    return pieces;
  }

  /** Keeps a reference on the same block, when either has got a new time. */
  private reference(old: Node, oldTime: number, time: number): Node {
    const distance = old.int;
    if (distance === 0) return old;
    const moved = (this.times.get(oldTime + distance) ?? oldTime + distance) - time;
    return moved === distance ? old : old.withBody(intBytes(moved, old.end - old.start));
  }

  private additions(old: Node, patch: SamplePatch | undefined): Node | undefined {
    const { tracks, changes } = this.context;
    const kept = old.map((more) => {
      if (more.id !== ID.BlockMore) return more;
      const id = more.child(ID.BlockAddID)?.uint ?? 1;
      const bytes = more.child(ID.BlockAdditional)?.body;
      if (bytes && patch?.dropsAddition?.(bytes, tracks.additionTypes.get(id))) {
        changes.growth -= bytes.length;
        changes.droppedAdditions = true;
        return undefined;
      }
      changes.highestAddition = Math.max(changes.highestAddition, id);
      return more;
    });
    return kept === old ? old : kept.ifItHas(ID.BlockMore);
  }
}
