import { Nal } from "../../hevc/syntax/nal.ts";
import type { ByteSink } from "../../media/source.ts";
import { MAX_UNIT_SIZE, type Unit } from "../../media/unit.ts";
import { InputError } from "../../rule/input_error.ts";
import type { Frame, FrameUnit } from "../frame.ts";
import type { Video } from "../read.ts";
import { Output } from "./output.ts";
import type { UnitWriter } from "./writer.ts";

const START_CODE = [0, 0, 0, 1];
const NAL_HEADER_SIZE = 2;

/** `annex-b` has three bytes where four are not required. `own` keeps those of a raw input, and all around them. */
export type StartCodes = "four" | "annex-b" | "own";

/** Where the units of a stream go. */
export interface AnnexBSinks {
  /** Takes every unit that `layer` does not. Without it, those are dropped. */
  main?: ByteSink;
  /** Takes the RPUs and the unwrapped units of the enhancement layer, which makes it a stream of its own. */
  layer?: ByteSink;
}

/** Writes an HEVC byte stream: each unit after a start code, and with the zeros that followed it. */
export class AnnexBWriter implements UnitWriter {
  readonly lead: readonly number[] = START_CODE;
  private readonly main: Output | undefined;
  private readonly layer: Output | undefined;
  private readonly own: boolean;
  private readonly short: boolean;
  /** The raw demuxer leaves its buffer alone from a unit to the checkpoint after it. */
  private readonly stable: boolean;
  /** No unit of the current access unit has been written yet. */
  private first = false;

  constructor(video: Video, { main, layer }: AnnexBSinks, startCodes: StartCodes = "four") {
    [this.main, this.layer] = [main, layer].map((sink) => sink && new Output(sink));
    this.stable = video.container === "hevc";
    this.own = startCodes === "own" && this.stable;
    this.short = startCodes === "annex-b";
    if (this.own) this.main?.add(beforeFirstUnit(video.head));
  }

  get empty(): boolean {
    return this.main?.written === 0;
  }

  beginFrame(): void {
    this.first = true;
  }

  unit(unit: Unit, type: number, replacement: Uint8Array | undefined): void {
    if (!replacement) this.copy(unit, type, this.stable, unit.trailingZeros);
    else {
      const out = this.outputFor(type);
      if (!out) return;
      addStartCode(out, this.startCode(unit, type));
      out.add(replacement);
      if (this.own) out.addZeros(unit.trailingZeros);
    }
  }

  write({ units, index }: Frame): void {
    // The original tools leave out what follows the last picture and would start another.
    if (index < 0 && !this.own) return;
    this.first = true;
    for (let i = 0; i < units.length; i++) {
      const unit = units[i];
      this.copy(unit, unit.type, true, unit.offset >= 0 || this.own ? unit.trailingZeros : 0);
    }
  }

  async drain(ended: boolean): Promise<void> {
    await this.main?.drain(ended);
    if (this.layer) await this.layer.drain(ended);
  }

  private outputFor(type: number): Output | undefined {
    return type >= Nal.RPU ? this.layer ?? this.main : this.main;
  }

  private startCode({ prefixSize }: Unit | FrameUnit, type: number): number {
    const { first } = this;
    this.first = false;
    if (this.own) return prefixSize || 4;
    return !this.short || first || (type >= Nal.VPS && type <= Nal.AUD) || type === Nal.RPU ? 4 : 3;
  }

  private copy(unit: Unit | FrameUnit, type: number, stable: boolean, zeros: number): void {
    const out = this.outputFor(type);
    const unwraps = type === Nal.ENHANCEMENT && this.layer !== undefined;
    const { bytes, end } = unit;
    const start = unwraps ? unit.start + NAL_HEADER_SIZE : unit.start;
    if (!out || (start >= end && !this.own)) return;
    const size = unwraps ? 4 : this.startCode(unit, type);
    // Units that keep their start codes are copied many at a time.
    if (
      stable && start >= size && bytes[start - 1] === 1 && !(bytes[start - 2] | bytes[start - 3] | bytes[start - size])
    ) {
      out.pass(bytes, start - size, end);
    } else {
      addStartCode(out, size);
      if (stable) out.lend(bytes, start, end);
      else out.add(bytes, start, end);
    }
    if (zeros === 0) return;
    if (zeros > MAX_UNIT_SIZE) {
      throw new InputError(`The zeros after byte ${unit.offset} exceed the limit of ${MAX_UNIT_SIZE >> 20} MiB.`);
    }
    out.addZeros(zeros);
  }
}

function addStartCode(out: Output, size: number): void {
  const at = out.claim(size);
  const { bytes } = out;
  bytes[at] = bytes[at + 1] = bytes[at + 2] = 0;
  bytes[at + size - 1] = 1;
}

/** What comes before the first start code. A file is known as HEVC only if `head` has one. */
export function beforeFirstUnit(head: Uint8Array): Uint8Array {
  const one = head.findIndex((byte, at) => byte === 1 && head[at - 1] === 0 && head[at - 2] === 0);
  return head.subarray(0, Math.max(0, one - (head[one - 3] === 0 ? 3 : 2)));
}
