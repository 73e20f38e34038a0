import type { Sample } from "../media/sample.ts";
import type { Unit } from "../media/unit.ts";
import { InputError } from "../rule/input_error.ts";
import type { Edit, UnitPlace } from "./edit.ts";
import { AddedUnit, Frame, FrameUnit, type TimedSample } from "./frame.ts";
import { copyBytes, FrameStore } from "./frame_store.ts";
import type { Writer } from "./writers/writer.ts";

const MAX_HELD_SIZE = 512 << 20;
const MAX_HELD_UNITS = 1 << 20;
/** What is held of picture data that the writer copies from the input: enough for the header of the unit. */
const DATA_HEAD_SIZE = 16;

/** Holds frames from when their units are read until the edit has seen them and they are written. */
export class FrameQueue {
  /** The frame that units are added to. */
  open: Frame;
  /** The frames whose place in display order has become known, in that order. */
  readonly displayed: Frame[] = [];
  private readonly decoded: Frame[] = [];
  private readonly store: FrameStore;
  private sample: TimedSample | undefined;
  private closed = 0;
  private written = 0;
  /** How many units each of `decoded` had before the edit, and their sum. */
  private readonly unitCounts: number[] = [];
  private heldUnits = 0;

  constructor(private readonly edit: Edit, private readonly writer: Writer) {
    this.store = new FrameStore(writer.lead ?? []);
    this.store.newest = 1;
    this.open = new Frame(this.store);
  }

  /** Only for a writer that keeps samples. */
  beginSample({ offset, sync, times, t35 }: Sample): void {
    this.sample = { offset, sync, times, t35: t35?.map(({ bytes }) => bytes.slice()), unitCount: 0 };
  }

  /** Shows a unit to the edit, and adds what is left of it to the open frame. `isData` says that it is picture data. */
  add(unit: Unit, place: UnitPlace, isData: boolean): FrameUnit | undefined {
    const { store, sample, open: { units } } = this;
    const change = this.edit.unit?.(unit, place);
    if (unit.outOfBand) return;
    const inSample = sample !== undefined && !(unit instanceof AddedUnit);
    if (inSample) sample.unitCount++;
    if (change === null) return;
    if (this.heldUnits + units.length >= MAX_HELD_UNITS) throw longWait(`${MAX_HELD_UNITS} units`);
    const start = change ? 0 : unit.start;
    const end = change ? change.length : inSample && isData ? Math.min(unit.end, start + DATA_HEAD_SIZE) : unit.end;
    const at = store.claim(end - start);
    copyBytes(change ?? unit.bytes, start, end, store.bytes, at);
    const held = new FrameUnit(place.type, store.bytes, at, at + end - start, change ? change.length : unit.size);
    if (!change && (inSample || !sample)) held.offset = unit.offset;
    held.prefixSize = unit.prefixSize;
    held.trailingZeros = unit.trailingZeros;
    units.push(held);
    return held;
  }

  /** Completes the open frame. Its units from the index `from` on start the next one. */
  close(from: number = this.open.units.length): void {
    const frame = this.open;
    this.open = new Frame(this.store);
    if (from < frame.units.length) this.open.units = frame.units.splice(from);
    frame.sample = this.sample;
    this.decoded.push(frame);
    this.unitCounts.push(from);
    this.heldUnits += from;
    // The last units of the open frame may turn out to be the first of the one after it.
    this.store.newest = ++this.closed + 1;
  }

  /** Edits and writes all frames that can be written. */
  async drain(ended: boolean): Promise<void> {
    const { decoded, displayed, edit, writer, store } = this;
    for (const frame of displayed) {
      const pending = edit.displayed!(frame);
      if (pending) await pending;
      frame.waiting = false;
    }
    displayed.length = 0;
    let count = 0;
    for (; count < decoded.length && !decoded[count].waiting; count++) {
      const pending = edit.frame?.(decoded[count]);
      if (pending) await pending;
      writer.write(decoded[count]);
      this.heldUnits -= this.unitCounts[count];
    }
    decoded.splice(0, count);
    this.unitCounts.splice(0, count);
    if (ended) await edit.end?.();
    await writer.drain(ended);
    store.release(this.written += count);
    if (store.size > MAX_HELD_SIZE) throw longWait(`${MAX_HELD_SIZE >> 20} MiB`);
  }
}

function longWait(limit: string): InputError {
  return new InputError(`More than the limit of ${limit} of the stream passed before a frame could be written.`, {
    code: "limit",
  });
}
