import type { ByteSource } from "../../media/source.ts";
import { BLOCK_SIZE, type Board, type Stretch } from "./board.ts";

/** A stream of small pictures has no stretches. So a scout is sent only after this much data went by unused. */
const DROPPED_BEFORE_SCOUT = 4 << 20;

/** What a scout must know of a transport stream. */
export interface PacketPlan {
  stride: number;
  /** The PID of the video. */
  pid: number;
  /** By PID, whether the demuxer reads its tables. */
  tables: Uint8Array;
}

/** A file whose host can send a scout through it. */
export interface ScoutedSource extends ByteSource {
  /** Without `packets`, the file is a raw byte stream. Closing the file closes the board. */
  sendScout(packets?: PacketPlan): Board;
}

/** Tells a demuxer how much to read, and what to pass. Without a scout, that is a whole chunk and nothing. */
export class Guide {
  private board: Board | undefined;
  private dismissed = false;

  constructor(private readonly source: ByteSource | ScoutedSource) {}

  /** Sends a scout, once, if the source has one and the splitter has `dropped` enough. */
  consider(dropped: number, plan?: () => PacketPlan): void {
    if (this.board || this.dismissed || dropped < DROPPED_BEFORE_SCOUT || !("sendScout" in this.source)) return;
    this.board = this.source.sendScout(plan?.());
  }

  /** The stretch that starts exactly at `position`. */
  stretchAt(position: number): Stretch | undefined {
    const stretch = this.board?.stretchFrom(position);
    return stretch?.start === position ? stretch : undefined;
  }

  /** How many bytes to read at `position`: up to the next stretch, and at most `chunkSize`. */
  readSize(position: number, chunkSize: number): number {
    if (!this.board) return chunkSize;
    const nextBlock = (Math.floor((position + 1) / BLOCK_SIZE) + 1) * BLOCK_SIZE;
    const start = this.board.stretchFrom(position + 1)?.start ?? nextBlock;
    return Math.min(chunkSize, start - position);
  }

  /** What the scout was told no longer holds. */
  dismiss(): void {
    if (!this.board) return;
    this.board.close();
    this.board = undefined;
    this.dismissed = true;
  }
}
