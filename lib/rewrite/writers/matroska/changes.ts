import { Moves } from "./moves.ts";

/** A block of the edited track that got another time, or is no keyframe any more. */
export interface BlockChange {
  /** From the start of its cluster's body, in the input. */
  relativePosition: number;
  oldTime: number;
  time: number;
  lostSync: boolean;
}

/** What the cues must know of a cluster whose content has changed. */
export interface ClusterChange {
  /** The file offset of its body in the input. */
  start: number;
  blocks: BlockChange[];
  /** The numbers of the blocks that were dropped, from 1. */
  dropped: number[];
}

/** What has happened to the clusters of a segment so far. The indexes and the tags follow from it. */
export class Changes {
  /** From offsets in the input to offsets in the output. */
  readonly moves: Moves = new Moves();
  /** By the cluster's offset in the input. */
  readonly clusters: Map<number, ClusterChange> = new Map();
  /** The size of the edited track's frames in the input, and how much its frames and additions have grown. */
  bytes = 0;
  growth = 0;
  retimed = false;
  droppedAdditions = false;
  /** The highest BlockAddID that remains. */
  highestAddition = 0;
}
