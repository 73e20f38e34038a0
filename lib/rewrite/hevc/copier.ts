import { Nal } from "../../hevc/syntax/nal.ts";
import { MAX_UNIT_SIZE, type Unit } from "../../media/unit.ts";
import { InputError } from "../../rule/input_error.ts";
import type { ByteQueue } from "../byte_queue.ts";
import { nothingCounted, type StreamEdit, type VideoRewriteResult } from "../options.ts";
import type { RpuPass } from "../rpu_pass.ts";
import type { Warnings } from "../warnings.ts";
import { Boundaries } from "./boundaries.ts";
import { withoutHdr10Plus } from "./hdr10plus_sei.ts";

/** Of the zeros after an RPU, this many stay with it when it is converted or extracted. */
const MAX_RPU_PADDING = 1024;
const ENHANCEMENT_HEADER = Uint8Array.of(Nal.ENHANCEMENT << 1, 1);

/** Where the units of a stream go. */
export interface Destinations {
  /** Takes every unit that `layer` does not. Without it, those are dropped. */
  main?: ByteQueue;
  /** Takes the RPUs and the unwrapped units of the enhancement layer, which makes it a stream of its own. */
  layer?: ByteQueue;
  /** The stream is such a layer: each unit but an RPU gets the header of an enhancement layer unit. */
  wrap?: boolean;
  /** The bytes of a unit stay as they are until the queues have been flushed. */
  stable?: boolean;
}

/** Copies the units of an HEVC stream, each after a new start code and with the zeros that followed it. */
export class HevcCopier {
  readonly at = new Boundaries();
  readonly counts: VideoRewriteResult = nothingCounted();
  private readonly shortCodes: boolean;
  /** No unit of the current access unit has been copied yet. */
  private first = false;
  private lastRpuPicture = -1;

  constructor(
    private readonly edit: StreamEdit,
    private readonly to: Destinations,
    private readonly rpus: RpuPass | undefined,
    private readonly warnings: Warnings,
  ) {
    this.shortCodes = edit.startCode === "annex-b";
  }

  unit(unit: Unit): void {
    const { at, edit, to } = this;
    at.next(unit);
    if (at.opens) this.first = !edit.addDelimiters;
    if (at.startsPicture) this.counts.frames++;
    switch (at.type) {
      case Nal.RPU:
        return this.rpu(unit);
      case Nal.ENHANCEMENT:
        if (!to.wrap) return this.enhancement(unit);
        break;
      case Nal.AUD:
        if (edit.addDelimiters) return;
        break;
      case Nal.EOS:
      case Nal.EOB:
        if (edit.dropEndOfSequence) return;
        break;
      case Nal.PREFIX_SEI: {
        const rest = edit.dropHdr10Plus ? withoutHdr10Plus(unit) : undefined;
        if (rest === undefined) break;
        this.counts.hdr10PlusRemoved++;
        if (rest !== null && to.main) this.begin(to.main).add(rest);
        return;
      }
    }
    if (!to.main || unit.size === 0) return;
    if (!to.wrap) this.whole(unit, to.main);
    else if (!edit.dropEnhancement) {
      to.main.addStartCode(this.shortCodes ? 3 : 4);
      to.main.add(ENHANCEMENT_HEADER);
      this.copy(unit, 0, to.main);
    }
  }

  end(): void {}

  /** The size of the current unit's start code. */
  private startCode(): number {
    const { first, at: { type } } = this;
    this.first = false;
    return !this.shortCodes || first || (type >= Nal.VPS && type <= Nal.AUD) || type === Nal.RPU ? 4 : 3;
  }

  private begin(queue: ByteQueue): ByteQueue {
    queue.addStartCode(this.startCode());
    return queue;
  }

  private whole(unit: Unit, queue: ByteQueue): void {
    const size = this.startCode();
    // Units that keep their start codes are copied many at a time.
    if (this.to.stable && unit.start >= size && unit.trailingZeros === 0) {
      const { bytes, start } = unit;
      if (bytes[start - 1] === 1 && (bytes[start - 2] | bytes[start - 3] | bytes[start - size]) === 0) {
        return queue.pass(bytes, start - size, unit.end);
      }
    }
    queue.addStartCode(size);
    this.copy(unit, 0, queue);
  }

  private copy(unit: Unit, skipped: number, queue: ByteQueue): void {
    if (this.to.stable) queue.lend(unit.bytes, unit.start + skipped, unit.end);
    else queue.add(unit.bytes, unit.start + skipped, unit.end);
    if (unit.trailingZeros === 0) return;
    if (unit.trailingZeros > MAX_UNIT_SIZE) {
      throw new InputError(`The zeros after byte ${unit.offset} exceed the limit of ${MAX_UNIT_SIZE >> 20} MiB.`);
    }
    queue.addZeros(unit.trailingZeros);
  }

  private enhancement(unit: Unit): void {
    const { main, layer } = this.to;
    this.counts.enhancementUnits++;
    if (layer && unit.size > 2) {
      layer.addStartCode(4);
      this.copy(unit, 2, layer);
    } else if (main && !layer && !this.edit.dropEnhancement) this.whole(unit, main);
  }

  private rpu(unit: Unit): void {
    const queue = this.to.layer ?? this.to.main;
    const { picture } = this.at;
    this.counts.rpus++;
    if (this.edit.dropRpus || !queue) return;
    if (this.edit.dropExtraRpus && picture === this.lastRpuPicture && picture > 0) {
      return this.warnings.extra("rpu", picture);
    }
    this.lastRpuPicture = picture;
    const converted = this.rpus?.(unit.bytes, unit.start, paddedEnd(unit), picture, unit.offset);
    if (converted) this.begin(queue).add(converted);
    else this.whole(unit, queue);
  }
}

/** The end of an RPU with the zeros after it, which dovi_tool keeps. */
export function paddedEnd({ bytes, end, trailingZeros }: Unit): number {
  const limit = end + Math.min(trailingZeros, MAX_RPU_PADDING);
  while (end < limit && bytes[end] === 0) end++;
  return end;
}
