import { isVcl, Nal, nalTypeAt } from "../../hevc/syntax/nal.ts";
import type { Sample } from "../../media/sample.ts";
import type { Unit } from "../../media/unit.ts";
import type { Frame } from "../frame.ts";
import { FrameQueue } from "../frame_queue.ts";
import type { Stage, StageSetup } from "../stage.ts";
import { Boundaries } from "./boundaries.ts";
import { temporalIdOf } from "./headers.ts";
import { Pictures } from "./pictures.ts";

/** Gathers the units of an HEVC stream into access units. */
export class HevcFrames implements Stage {
  private readonly at = new Boundaries();
  private readonly queue: FrameQueue;
  private readonly pictures: Pictures<Frame>;
  private readonly ordered: boolean;
  private readonly keepsSamples: boolean;
  /** The index among the open frame's units at which the next access unit starts, once one has been opened. */
  private next = 0;

  constructor({ edit, writer, needs, warnings }: StageSetup) {
    const queue = this.queue = new FrameQueue(edit, writer);
    this.ordered = edit.displayed !== undefined;
    this.keepsSamples = writer.keepsSamples === true;
    const decoded = (frame: Frame, sliceType: number): void => {
      frame.sliceType = sliceType;
      if (!this.ordered) frame.waiting = false;
    };
    const displayed = (frame: Frame): void => void (this.ordered && queue.displayed.push(frame));
    const reading = needs.sliceTypes ? "every-slice" : this.ordered ? "first-slice" : "nothing";
    this.pictures = new Pictures({ decoded, displayed }, warnings, reading);
  }

  get frames(): number {
    return this.at.pictures;
  }

  beginSample(sample: Sample): void {
    if (this.keepsSamples) this.queue.beginSample(sample);
  }

  unit(unit: Unit): void {
    const { at, queue } = this;
    // A slice in a damaged decoder configuration is in no sample, so it starts no frame.
    if (unit.outOfBand && isVcl(nalTypeAt(unit.bytes, unit.start))) return;
    at.next(unit);
    if (at.opens) this.next = queue.open.units.length;
    if (at.startsPicture && queue.open.index >= 0) queue.close(this.next);
    const held = queue.add(unit, at, isVcl(at.type) || at.type === Nal.ENHANCEMENT);
    if (!at.startsPicture) return this.pictures.unit(unit, at);
    const frame = queue.open;
    if (held) held.starts = "shown";
    frame.index = at.picture;
    frame.temporalId = temporalIdOf(unit);
    frame.waiting = true;
    this.pictures.start(frame, unit, at);
  }

  endSample(): void {
    if (this.keepsSamples) this.closeAll();
  }

  end(): void {
    if (!this.keepsSamples) this.closeAll();
    this.pictures.end();
  }

  drain(ended: boolean): Promise<void> {
    return this.queue.drain(ended);
  }

  /** Units after the last picture that would start another become a frame without a picture. */
  private closeAll(): void {
    const { queue } = this;
    if (queue.open.index >= 0 && this.at.opened) queue.close(this.next);
    queue.close();
  }
}
