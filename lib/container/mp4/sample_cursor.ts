import type { Sample } from "../../media/sample.ts";
import { type Box, type BoxContext, child } from "./box_tree.ts";
import { EncryptionCursor } from "./encryption.ts";
import type { Mp4Entry } from "./sample_entry.ts";
import { type GroupCursor, groupCursors, type GroupDescriptions } from "./sample_groups.ts";
import type { TrackClock } from "./track_clock.ts";

/** What a cursor needs of its track. */
export interface CursorTrack {
  entries: readonly Mp4Entry[];
  groupDescriptions: Map<string, GroupDescriptions>;
  clock: TrackClock;
}

/** Walks the samples of a stbl or traf box in decoding order, with the tables left as they are in the file. */
export abstract class SampleCursor {
  protected readonly context: BoxContext;
  readonly box: Box;
  protected readonly track: CursorTrack;
  readonly sample: Sample = {
    offset: 0,
    size: 0,
    times: undefined,
    sync: undefined,
    encrypted: undefined,
    incomplete: false,
    startsFragment: false,
    decodeTimeJump: 0,
    dependsOn: 0,
    isLeading: 0,
    compositionOffsetIn: undefined,
    groups: undefined,
  };
  /** The sample's sample_description_index, from 1. */
  entryIndex = 0;
  readonly encryption: EncryptionCursor | undefined;
  /** Index of the sample in this box, from 0. */
  protected index = -1;
  private readonly groups: GroupCursor[];
  private readonly dependencies: Uint8Array | undefined;

  /** `base` is the file offset from which offsets in the box count. */
  constructor(context: BoxContext, box: Box, track: CursorTrack, base: number) {
    this.context = context;
    this.box = box;
    this.track = track;
    const grouped = track.groupDescriptions.size > 0 ||
      box.children.some(({ type }) => type === "sbgp" || type === "sgpd");
    this.sample.groups = this.groups = grouped ? groupCursors(context, box, track.groupDescriptions) : [];
    this.dependencies = child(box, "sdtp")?.body;
    if (track.entries.some((entry) => entry.encryption)) this.encryption = new EncryptionCursor(context, box, base);
  }

  /** Moves on to the next sample, and gives whether there is one. */
  next(): boolean {
    this.index++;
    if (!this.locate()) return false;
    const { sample, groups, dependencies } = this;
    if (dependencies && 4 + this.index < dependencies.length) {
      sample.isLeading = dependencies[4 + this.index] >> 6;
      sample.dependsOn = dependencies[4 + this.index] >> 4 & 3;
    }
    for (let i = 0; i < groups.length; i++) groups[i].next();
    this.encryption?.next(sample, this.track.entries[this.entryIndex - 1]);
    return true;
  }

  /** Sets the place, times, flags and entry of sample `index`. */
  protected abstract locate(): boolean;
}
