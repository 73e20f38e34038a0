// Matroska can carry the HDR10+ of an AV1 frame beside it, in a block addition.
import type { TrackSink } from "../../container/track.ts";
import { isHdr10PlusT35 } from "../../hdr10plus/syntax/t35.ts";
import type { Sample } from "../../media/sample.ts";
import { Unit } from "../../media/unit.ts";
import { ObuWatch, t35Obu } from "./obu.ts";

/** A copy of the HDR10+ message that lies beside a sample. */
export function hdr10PlusBeside({ t35 }: Sample): Uint8Array | undefined {
  return t35?.find(({ bytes }) => isHdr10PlusT35(bytes))?.bytes.slice();
}

/** Makes that message an OBU before the shown frame, unless the sample has one, so that a rewrite doesn't lose it. */
export class InlinedAdditions implements TrackSink {
  private readonly obu = new ObuWatch();
  private readonly made = new Unit();
  private message: Uint8Array | undefined;

  constructor(private readonly sink: TrackSink) {}

  beginSample(sample: Sample): void {
    this.message = hdr10PlusBeside(sample);
    this.sink.beginSample?.(sample);
  }

  unit(unit: Unit): void {
    const { obu, made } = this;
    obu.next(unit);
    if (obu.carries === "hdr10plus") this.message = undefined;
    if (obu.shown && this.message) {
      made.bytes = t35Obu(this.message, obu.extension);
      made.end = made.size = made.bytes.length;
      made.offset = unit.offset;
      this.sink.unit(made);
    }
    this.sink.unit(unit);
  }

  endSample(): void {
    this.sink.endSample?.();
  }

  end(): void {
    this.sink.end();
  }
}
