import type { ContainerPlan } from "../container.ts";
import type { Copier } from "../copy.ts";
import type { Changes } from "./changes.ts";
import type { PatchQueue } from "./patch_queue.ts";
import type { ElementReader } from "./reader.ts";
import type { Tracks } from "./tracks.ts";

/** What the parts of the writer share for the whole file. */
export interface FileContext {
  readonly plan: ContainerPlan;
  readonly reader: ElementReader;
  readonly out: Copier;
  readonly queue: PatchQueue;
}

/** What they share inside one segment. */
export interface SegmentContext extends FileContext {
  /** Where the segment's body starts in the input and in the output. Positions in the file count from there. */
  readonly base: number;
  readonly newBase: number;
  /** Nanoseconds in a tick. */
  readonly timestampScale: number;
  readonly tracks: Tracks;
  readonly changes: Changes;
}
