import type { DecodedPicture } from "./reference_pictures.ts";
import { maxLatencyPictures } from "./syntax/ordering_info.ts";
import type { Sps } from "./syntax/sps.ts";

/** Twice the largest DPB: reordering and latency are counted among this many of the latest pictures to be output. */
const WINDOW = 32;

/** What one picture asks of the decoded picture buffer, and what the SPS declares for the sub-layer. */
export interface DpbDemand {
  subLayer: number;
  poc: number;
  /** Pictures that come before it in decoding order and after it in output order. */
  reordered: number;
  maxReorder: number;
  /** The most pictures by which an earlier picture has now been overtaken, and that picture's order count. */
  latency: number;
  latePoc: number;
  maxLatency: number;
  /** The buffers that it needs, its own included. */
  buffers: number;
  maxBuffers: number;
}

/** The output order operation of the DPB (C.5.2) for one coded video sequence, decoded up to one sub-layer. */
export class OutputModel {
  readonly demand: DpbDemand;
  /** By order count, with how many later pictures have been output before each. */
  private readonly latest: DecodedPicture[] = [];
  private readonly overtaken: number[] = [];
  /** The last `waiting` of `latest` have not been output yet. */
  private waiting = 0;
  /** The order count of the last picture that was output only to make room. */
  private forcedOut = -Infinity;

  constructor({ ordering }: Sps, subLayer: number) {
    const maxReorder = ordering.max_num_reorder_pics[subLayer];
    this.demand = {
      subLayer,
      poc: 0,
      reordered: 0,
      maxReorder,
      latency: 0,
      latePoc: 0,
      maxLatency: maxLatencyPictures(maxReorder, ordering.max_latency_increase_plus1[subLayer]) ?? Infinity,
      buffers: 0,
      maxBuffers: ordering.max_dec_pic_buffering_minus1[subLayer] + 1,
    };
  }

  /** Stores a picture whose reference picture set has been applied, and updates `demand`. */
  store(picture: DecodedPicture, output: boolean, references: readonly DecodedPicture[]): void {
    const { demand, latest, overtaken } = this;
    let referenced = 0;
    for (let i = 0; i < references.length; i++) {
      if (references[i].temporalId <= demand.subLayer && references[i].type >= 0) referenced++;
    }
    demand.poc = picture.poc;
    demand.buffers = this.makeRoom(referenced) + 1;
    demand.reordered = demand.latency = 0;
    if (!output) return;

    let at = latest.length;
    let onlyWaiting = 0;
    for (; at > 0 && latest[at - 1].poc > picture.poc; at--) {
      if (!latest[at - 1].referenced) onlyWaiting++;
      latest[at] = latest[at - 1];
      overtaken[at] = overtaken[at - 1] + 1;
      if (overtaken[at] > demand.latency) {
        demand.latency = overtaken[at];
        demand.latePoc = latest[at].poc;
      }
      demand.reordered++;
    }
    latest[at] = picture;
    overtaken[at] = 0;
    if (picture.poc < this.forcedOut) {
      // Making room has put out a picture too soon, so the buffer was too small then or is now.
      demand.buffers = Math.max(demand.maxBuffers + 1, referenced + onlyWaiting + 1);
      this.forcedOut = -Infinity;
    }
    if (latest.length >= 2 * WINDOW) { for (const list of [latest, overtaken]) list.splice(0, WINDOW); }
    this.waiting = Math.min(this.waiting + 1, demand.maxReorder, WINDOW);
  }

  /** Outputs pictures until a buffer is free (C.5.2.2), and gives how many stay occupied. */
  private makeRoom(referenced: number): number {
    const { latest } = this;
    let occupied = referenced;
    for (let i = latest.length - this.waiting; i < latest.length; i++) if (!latest[i].referenced) occupied++;
    while (occupied >= this.demand.maxBuffers && occupied > referenced) {
      const next = latest[latest.length - this.waiting--];
      this.forcedOut = next.poc;
      if (!next.referenced) occupied--;
    }
    return occupied;
  }
}
