// An index depends on what follows it. So it is written as a draft, and replaced when its segment is complete.
import { sameBytes } from "../../../bits/bytes.ts";
import type { SegmentContext } from "./context.ts";
import { patchCues, type Relocate } from "./cues.ts";
import { voidBytes } from "./encode.ts";
import { ID } from "./ids.ts";
import { Moves } from "./moves.ts";
import type { Node } from "./node.ts";
import { tooLarge } from "./refusals.ts";
import { patchTags } from "./tags.ts";
import { withHighestAddition } from "./tracks.ts";

const MAX_TOTAL_SIZE = 64 << 20;
/** An index in front gets room for a film that grows by this factor. */
const EXPECTED_GROWTH = 1.05;
const NONE = new Uint8Array(0);

interface Slot {
  stored: Node;
  /** Where it was written, what was written, and the size with the Void after it. */
  position: number;
  draft: Uint8Array;
  size: number;
  /** Its final bytes, and how much more room they need. */
  final: Uint8Array;
  growth: number;
}

/** The SeekHead, Cues, Tags and Tracks elements of one segment. */
export class Slots {
  private readonly slots: Slot[] = [];
  /** The Segment Positions, in the input, of the elements that have become empty and are left out. */
  private readonly removed = new Set<number>();
  private held = 0;

  constructor(private readonly context: SegmentContext) {}

  /** Whether any of them differs from the input. Known after `finish`. */
  get changed(): boolean {
    return this.slots.some(({ stored, final }) => !sameBytes(stored.bytes, final));
  }

  /**
   * Writes the draft of an element. It may grow into the `slack` bytes of Void that the caller writes next. With
   * `reserves`, it gets more room if positions are near the next width.
   */
  add(stored: Node, slack: number, reserves: boolean): void {
    const { out } = this.context;
    if ((this.held += stored.bytes.length + slack) > MAX_TOTAL_SIZE) {
      throw tooLarge("sum of indexes and tags", stored.offset, MAX_TOTAL_SIZE);
    }
    const relocate = this.relocation(new Moves());
    const draft = this.render(stored, relocate);
    const grown = reserves ? this.render(stored, (old) => Math.ceil(relocate(old) * EXPECTED_GROWTH)) : draft;
    const lacking = grown.length - draft.length - slack;
    const reserve = lacking > 0 ? lacking + 2 : 0;
    const size = draft.length + reserve + slack;
    this.slots.push({ stored, position: out.position, draft, size, final: draft, growth: 0 });
    out.write(draft);
    out.write(voidBytes(reserve));
  }

  /** Writes the final elements. Where one doesn't fit, all that follows is moved; the result says how far. */
  async finish(): Promise<Moves> {
    const { out, plan } = this.context;
    const shifts = this.settle();
    let end = out.position;
    for (const { position, size, growth } of this.slots.toReversed()) {
      const after = position + size;
      if (growth > 0) {
        await out.move(after, end, shifts.map(after) - after);
        end = after;
      }
    }
    for (const { stored, position, size, draft, final, growth } of this.slots) {
      const at = shifts.map(position);
      if (!sameBytes(draft, final)) await out.patch(final, at);
      if (growth > 0 || final.length !== draft.length) {
        await out.patch(voidBytes(size + growth - final.length), at + final.length);
      }
      if (stored.id === ID.Cues && final.length === 0) {
        plan.onWarning?.("No cue is left, so the output has no index for seeking. Remux it with mkvmerge to get one.");
      }
    }
    return shifts;
  }

  /** An index that grows moves what others point at, so this repeats until all fit. Slots only grow, so it ends. */
  private settle(): Moves {
    for (;;) {
      const shifts = new Moves();
      let total = 0;
      for (const { position, size, growth } of this.slots) {
        shifts.add(position + size, position + size + (total += growth));
      }
      const removed = this.removed.size;
      let fits = true;
      for (const slot of this.slots) {
        slot.final = this.render(slot.stored, this.relocation(shifts));
        const spare = slot.size + slot.growth - slot.final.length;
        // No Void has a size of 1.
        const lacking = spare === 1 ? 1 : Math.max(0, -spare);
        slot.growth += lacking;
        fits &&= lacking === 0;
      }
      if (fits && removed === this.removed.size) return shifts;
    }
  }

  private relocation(shifts: Moves): Relocate {
    const { changes, base, newBase, reader } = this.context;
    // A position past the end of the file points at nothing, and stays as it is.
    return (position) =>
      position > reader.size ? position : Math.max(0, shifts.map(changes.moves.map(base + position)) - newBase);
  }

  private render(stored: Node, relocate: Relocate): Uint8Array {
    const { context, context: { tracks, changes, plan, base } } = this;
    let node: Node | undefined;
    if (stored.id === ID.Cues) node = patchCues(context, stored, relocate);
    else if (stored.id === ID.Tags) node = patchTags(context, stored);
    else if (stored.id === ID.SeekHead) node = this.patchSeekHead(stored, relocate);
    else if (!changes.droppedAdditions && !tracks.patch.dropsT35Mapping) node = tracks.patched;
    else node = withHighestAddition(tracks.patched, plan.track, changes.highestAddition);
    if (!node) this.removed.add(stored.offset - base);
    return node?.bytes ?? NONE;
  }

  private patchSeekHead(head: Node, relocate: Relocate): Node | undefined {
    const patched = head.map((seek) => {
      const position = seek.id === ID.Seek ? seek.child(ID.SeekPosition)?.uint : undefined;
      if (position === undefined) return seek;
      return this.removed.has(position)
        ? undefined
        : seek.with(ID.SeekPosition, (old) => old.withUint(relocate(position)));
    });
    return patched === head ? head : patched.ifItHas(ID.Seek);
  }
}
