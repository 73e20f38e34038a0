import { holdsTileData, OBU_TEMPORAL_DELIMITER } from "../../av1/syntax/obu.ts";
import type { Sample } from "../../media/sample.ts";
import type { Unit } from "../../media/unit.ts";
import { InputError } from "../../rule/input_error.ts";
import { FrameQueue } from "../frame_queue.ts";
import type { Stage, StageSetup } from "../stage.ts";
import type { IvfFrames } from "./ivf_frames.ts";
import { ObuWatch } from "./obu.ts";

/** Far above the 4096 tiles of a frame times the frames of any real temporal unit. */
const MAX_OBUS = 1 << 18;

/** Gathers the OBUs of an AV1 stream into temporal units. Those are in display order as they come. */
export class Av1Frames implements Stage {
  frames = 0;
  private readonly obu = new ObuWatch();
  private readonly place = { type: 0, picture: 0 };
  private readonly queue: FrameQueue;
  private readonly ordered: boolean;
  private readonly keepsSamples: boolean;
  private readonly ivfFrames: IvfFrames | undefined;
  private timestamp: bigint | undefined;
  /** The open frame shows a picture. */
  private shown = false;
  /** The current temporal unit has shown a picture in an earlier IVF frame. */
  private counted = false;

  constructor({ video, edit, writer }: StageSetup) {
    this.queue = new FrameQueue(edit, writer);
    this.ordered = edit.displayed !== undefined;
    this.keepsSamples = writer.keepsSamples === true;
    this.ivfFrames = writer.keepsIvfFrames ? video.ivfFrames : undefined;
  }

  beginSample(sample: Sample): void {
    if (this.keepsSamples) this.queue.beginSample(sample);
  }

  unit(unit: Unit): void {
    const { obu, place, queue } = this;
    obu.next(unit);
    if (obu.type === OBU_TEMPORAL_DELIMITER) {
      this.end();
      this.counted = false;
    }
    const timestamp = this.ivfFrames?.startingAt(unit.offset);
    if (timestamp !== undefined) {
      // Scalable encoders give each layer of a temporal unit an IVF frame of its own.
      this.end();
      this.timestamp = timestamp;
    }
    if (unit.size === 0) return;
    if (queue.open.units.length === MAX_OBUS) {
      throw new InputError(`The temporal unit at byte ${unit.offset} has more than the limit of ${MAX_OBUS} OBUs.`);
    }
    place.type = obu.type;
    place.picture = this.frames - Number(this.counted);
    const held = queue.add(unit, place, holdsTileData(obu.type));
    if (!held || !obu.frame) return;
    held.starts = obu.shown ? "shown" : "hidden";
    this.shown ||= obu.shown;
  }

  endSample(): void {
    // A sample must reach the writer even if none of its units is left.
    if (this.keepsSamples) this.close();
    else this.end();
    this.counted = false;
  }

  end(): void {
    if (this.queue.open.units.length > 0) this.close();
  }

  drain(ended: boolean): Promise<void> {
    return this.queue.drain(ended);
  }

  private close(): void {
    const { queue, queue: { open: frame } } = this;
    frame.timestamp = this.timestamp;
    if (this.shown && !this.counted) {
      frame.index = this.frames++;
      if (this.ordered) queue.displayed.push(frame);
      this.counted = true;
    }
    this.shown = false;
    queue.close();
  }
}
