import { OBU_TEMPORAL_DELIMITER } from "../../av1/syntax/obu.ts";
import { sameBytes } from "../../bits/bytes.ts";
import type { Sample } from "../../media/sample.ts";
import type { Unit } from "../../media/unit.ts";
import type { Extractor, ScannedFrame, Scanner } from "../scan.ts";
import { unseenSample } from "../unseen.ts";
import type { Warnings } from "../warnings.ts";
import { hdr10PlusBeside } from "./block_additions.ts";
import { ObuWatch } from "./obu.ts";

/** Finds the metadata of each AV1 temporal unit. Those are in display order as they come. */
export class Av1Scanner implements Scanner {
  done = false;
  private readonly obu = new ObuWatch();
  private frame: ScannedFrame = { metadata: undefined, offset: 0, unseen: undefined };
  private frames = 0;
  private shown = false;
  /** A frame has come since the metadata that is kept. */
  private framePassed = false;

  constructor(
    private readonly extractor: Extractor,
    private readonly limit: number,
    private readonly warnings: Warnings,
  ) {}

  beginSample(sample: Sample): void {
    this.frame.unseen = unseenSample(sample.times);
    // A message among the OBUs takes the place of this one.
    const beside = this.extractor.kind === "hdr10plus" && hdr10PlusBeside(sample);
    if (!beside || this.done) return;
    this.take(beside, sample.offset);
    this.framePassed = true;
  }

  unit(unit: Unit): void {
    const { obu } = this;
    obu.next(unit);
    if (obu.type === OBU_TEMPORAL_DELIMITER) this.endSample();
    if (this.done || unit.outOfBand) return;
    if (obu.frame) {
      this.shown ||= obu.shown;
      this.framePassed = true;
    } else if (obu.carries === this.extractor.kind) this.take(unit.bytes.slice(obu.t35, unit.end), unit.offset);
  }

  end(): void {}

  endSample(): void {
    if (!this.shown) return;
    this.extractor.decoded?.(this.frame);
    this.extractor.displayed?.(this.frame);
    this.frame = { metadata: undefined, offset: 0, unseen: undefined };
    this.shown = false;
    this.done = ++this.frames >= this.limit;
  }

  /** The message that stands last before the shown frame counts. One that comes after it is better than none. */
  private take(metadata: Uint8Array, offset: number): void {
    const { frame, extractor } = this;
    if (extractor.accepts?.(metadata) === false) return;
    if (frame.metadata && !this.framePassed && !sameBytes(frame.metadata, metadata)) {
      return this.warnings.extra(extractor.kind, this.frames);
    }
    if (frame.metadata && this.shown) return;
    frame.metadata = metadata;
    frame.offset = offset;
    this.framePassed = false;
  }
}
