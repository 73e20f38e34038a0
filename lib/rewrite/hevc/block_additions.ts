import { concatBytes } from "../../bits/bytes.ts";
import type { TrackSink } from "../../container/track.ts";
import { Nal, nalTypeAt } from "../../hevc/syntax/nal.ts";
import { forEachAddedUnit } from "../../media/dovi_addition.ts";
import type { Payload } from "../../media/payload.ts";
import type { Sample, SampleEntry } from "../../media/sample.ts";
import type { Unit } from "../../media/unit.ts";
import { InputError } from "../../rule/input_error.ts";
import { AddedUnit } from "../frame.ts";

/** Delivers the Dolby Vision of a Matroska block addition as the last units of its sample, where it usually is. */
export class InlinedLayer implements TrackSink {
  private readonly made = new AddedUnit();
  private entry: SampleEntry | undefined;
  private addition: Payload | undefined;

  constructor(private readonly sink: TrackSink) {}

  configure(entry: SampleEntry): void {
    this.entry = entry;
    this.sink.configure?.(entry);
  }

  beginSample(sample: Sample): void {
    this.addition = sample.doviAddition;
    this.sink.beginSample?.(sample);
  }

  unit(unit: Unit): void {
    this.sink.unit(unit);
  }

  endSample(): void {
    if (this.addition) this.deliver(this.addition);
    this.sink.endSample?.();
  }

  end(): void {
    this.sink.end();
  }

  private deliver({ bytes, offset }: Payload): void {
    const { made } = this;
    const wrong = forEachAddedUnit(bytes, this.entry, (start, end) => {
      const unit = bytes.subarray(start, end);
      // Muxers differ in whether they keep the header that hides these units from a base layer decoder.
      made.bytes = nalTypeAt(unit) >= Nal.RPU ? unit : concatBytes([[Nal.ENHANCEMENT << 1, 1], unit]);
      made.end = made.size = made.bytes.length;
      made.offset = offset + start;
      this.sink.unit(made);
    });
    if (!wrong) return;
    throw new InputError(
      `The file is damaged at byte ${
        offset + wrong.at
      }. A NAL unit of ${wrong.size} bytes does not fit its block addition.`,
      { code: "damaged" },
    );
  }
}
