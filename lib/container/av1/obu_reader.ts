import { holdsTileData } from "../../av1/syntax/obu.ts";
import { asInteger } from "../../media/numbers.ts";
import type { Sample, SampleTimes } from "../../media/sample.ts";
import { MAX_METADATA_UNIT_SIZE, MAX_UNIT_SIZE, Unit, UNIT_HEAD_SIZE } from "../../media/unit.ts";
import { InputError } from "../../rule/input_error.ts";
import type { Rule, Violation } from "../../rule/rule.ts";
import type { SampleWindow } from "../sample_window.ts";
import type { DemuxRequest, TrackSink } from "../track.ts";
import { obuType } from "./framing.ts";
import { fileTruncated, temporalDelimiterFirst } from "./rules.ts";

/**
 * The index in a window of a position that it holds. Past 2 GiB positions are floating point to V8, and an index that
 * stayed so would slow every reader that gets it.
 */
export function indexIn(window: SampleWindow, position: number): number {
  return position - window.position | 0;
}

/** What the three AV1 file formats share: handing OBUs to a sink in temporal units, and reporting damage. */
export class ObuReader {
  readonly window: SampleWindow;
  private readonly request: DemuxRequest;
  private readonly sink: TrackSink;
  /** Its size grows as OBUs are delivered, so it is final only when the sample ends. */
  private readonly sample: Sample = { offset: 0, size: 0, times: undefined, incomplete: false };
  private readonly unit = new Unit();
  private samples = 0;
  /** A sample has begun and not ended. */
  inSample = false;

  constructor(window: SampleWindow, request: DemuxRequest, sink: TrackSink) {
    this.window = window;
    this.request = request;
    this.sink = sink;
  }

  /** Ends the open sample, and begins the next. */
  beginSample(offset: number, size: number, times?: SampleTimes): void {
    this.endSample();
    this.sample.times = this.unit.times = times;
    this.sample.offset = offset;
    this.sample.size = size;
    this.sample.incomplete = false;
    this.inSample = true;
    this.samples++;
    this.sink.beginSample?.(this.sample);
  }

  endSample(): void {
    if (this.inSample) this.sink.endSample?.();
    this.inSample = false;
  }

  end(): void {
    this.endSample();
    this.sink.end();
  }

  /** The byte at a position that the window holds. */
  byte(position: number): number {
    return this.window.bytes[indexIn(this.window, position)];
  }

  /** Whether the file is known to end before `end`. */
  endsBefore(end: number): boolean {
    return end > (this.window.source.size ?? Infinity);
  }

  /**
   * Delivers the OBU at `position`, whose first byte the window holds. Gives false if the file ends inside it. The
   * result is a promise only where a read is needed.
   */
  deliver(position: number, size: number, prefixSize: number): boolean | Promise<boolean> {
    const { window } = this;
    if (this.endsBefore(position + size)) return false;
    const tiles = holdsTileData(obuType(this.byte(position)));
    if (tiles) window.passed(size);
    if (this.request.wholeUnits && size > MAX_UNIT_SIZE) {
      throw new InputError(`The OBU at byte ${position} exceeds the limit of ${MAX_UNIT_SIZE >> 20} MiB.`);
    }
    const kept = this.request.wholeUnits ? size : Math.min(size, tiles ? UNIT_HEAD_SIZE : MAX_METADATA_UNIT_SIZE);
    const endIsSure = window.source.size !== undefined || window.holds(position, size);
    const reading = window.holds(position, kept) ? kept : window.fetch(position, kept);
    if (!endIsSure || reading !== kept) return this.awaitAndDeliver(reading, position, size, kept, prefixSize);
    this.pass(position, size, kept, prefixSize);
    return true;
  }

  private async awaitAndDeliver(
    reading: number | Promise<number>,
    position: number,
    size: number,
    kept: number,
    prefixSize: number,
  ): Promise<boolean> {
    if (await reading < kept) return false;
    this.pass(position, size, kept, prefixSize);
    return await this.window.reaches(position + size);
  }

  private pass(position: number, size: number, kept: number, prefixSize: number): void {
    const { unit, window, sample } = this;
    unit.bytes = window.bytes;
    unit.start = indexIn(window, position);
    unit.end = unit.start + kept | 0;
    unit.size = asInteger(size);
    unit.offset = position;
    unit.prefixSize = prefixSize;
    sample.size = Math.max(sample.size, position + size - sample.offset);
    this.sink.unit(unit);
  }

  report(rule: Rule<Violation>, position: number, field: string, message: string): void {
    this.request.findings.at(position, this.inSample ? this.samples - 1 : this.samples).check(rule, { field, message });
  }

  /** Reports a fault that hides the rest of the open sample, and ends that. */
  damaged(rule: Rule<Violation>, position: number, field: string, message: string): void {
    this.report(rule, position, field, message);
    this.sample.incomplete = true;
    this.endSample();
  }

  /** Reports that the file ends inside `what`. */
  truncated(position: number, field: string, what: string): void {
    this.damaged(fileTruncated, position, field, `The file ends inside ${what}.`);
  }

  missingDelimiter(position: number): void {
    const message = `The temporal unit starts with an OBU of type ${
      obuType(this.byte(position))
    }; it must start with a temporal delimiter.`;
    this.report(temporalDelimiterFirst, position, "obu_type", message);
  }
}
