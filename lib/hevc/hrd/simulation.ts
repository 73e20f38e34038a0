import type { Findings } from "../../rule/findings.ts";
import type { HrdSize } from "../access_unit.ts";
import { cpbInitialDelay, cpbOverflow, cpbUnderflow } from "../rules/buffers.ts";
import type { BufferingPeriod, InitialDelays } from "../syntax/sei_timing.ts";
import { CodedPictureBuffer, EPSILON, type Schedule } from "./cpb.ts";

const HZ = 90_000;
/** A buffer that holds more units than this is no longer followed, so that memory stays bounded. */
const MAX_QUEUED_UNITS = 1 << 16;

/** One bitstream conformance test of C.1: a kind of HRD, a CPB specification, and access or decoding units. */
export interface Conformance extends Schedule {
  /** In words, for findings. */
  name: string;
  nal: boolean;
  /** SchedSelIdx. */
  index: number;
  decodingUnits: boolean;
  lowDelay: boolean;
  /** ClockTick and ClockSubTick, in seconds. */
  tick: number;
  subTick: number;
}

/** A decoding unit: its size, and how many sub-ticks before its access unit it is removed. */
export interface DecodingUnit extends HrdSize {
  early: number;
}

/** An access unit as the HRD sees it. */
export interface TimedUnit extends HrdSize {
  period: BufferingPeriod | undefined;
  /** The period's alternative delays and its offset apply, because the RASL pictures are gone. */
  alternative: boolean;
  /** AuCpbRemovalDelayVal. */
  delay: number;
  nonDiscardable: boolean;
  decodingUnits: DecodingUnit[] | undefined;
  /** Bits of the original byte stream that a container may have dropped here. */
  droppedBits: number;
}

/** Runs one test from a buffering period on (C.2.2, C.2.3), and checks the conditions of C.4. */
export class Simulation {
  /** The nominal removal time of the latest access unit, in ticks after that of the first. Whole ticks don't drift. */
  ticks = 0;
  /** The share of the buffer in use when the latest unit was complete. */
  fullness = 0;
  /** It has failed or been given up, and its times mean nothing any more. */
  stopped = false;
  /** It has had its first access unit. */
  running = false;
  private readonly buffer: CodedPictureBuffer;
  private firstRemoval = 0;
  private periodTicks = 0;
  private nonDiscardableTicks = 0;
  private delayOffset = 0;
  /** How long before its removal a unit of this buffering period may start to arrive, in seconds. */
  private lead = 0;
  private droppedBits = 0;

  constructor(readonly test: Conformance, private readonly findings: Findings) {
    this.buffer = new CodedPictureBuffer(test);
  }

  /** The first access unit must have a buffering period. */
  accessUnit(unit: TimedUnit): void {
    const { test } = this;
    let lead = this.lead;
    if (unit.period) lead = this.enterPeriod(unit, unit.period);
    else this.ticks = this.ticksOf(unit);
    if (unit.nonDiscardable) this.nonDiscardableTicks = this.ticks;
    if (test.nal && test.cbr) this.droppedBits += unit.droppedBits;

    const removal = this.timeAt(this.ticks);
    if (!test.decodingUnits) this.deliver(unit, removal, lead, test.tick);
    else if (!unit.decodingUnits) this.giveUp("An access unit doesn't say how it divides into decoding units.");
    else {
      for (const part of unit.decodingUnits) {
        if (!this.stopped) this.deliver(part, removal - part.early * test.subTick, lead, test.subTick);
        lead = this.lead;
      }
    }
    this.running = true;
  }

  /** The nominal removal time of the next access unit, unless it follows a splice. */
  ticksOf(unit: TimedUnit): number {
    // The offset is the time of the RASL pictures that are gone, so it moves all that count from their IRAP picture.
    return this.periodTicks + unit.delay - this.delayOffset;
  }

  private timeAt(ticks: number): number {
    return this.firstRemoval + ticks * this.test.tick;
  }

  /** Sets the removal time of a period's first access unit, and gives how long before that it may start to arrive. */
  private enterPeriod(unit: TimedUnit, period: BufferingPeriod): number {
    const { test, buffer } = this;
    const delays: InitialDelays = (test.nal ? period.nal : period.vcl)[test.index];
    const delay = unit.alternative ? delays.initial_alt_cpb_removal_delay : delays.initial_cpb_removal_delay;
    const offset = unit.alternative ? period.cpb_delay_offset : 0;
    if (!this.running) this.firstRemoval = delay / HZ;
    else {
      if (period.concatenation_flag) {
        const untilFull = Math.ceil((delay / HZ + buffer.finalArrival - this.timeAt(this.ticks) - EPSILON) / test.tick);
        this.ticks = this.nonDiscardableTicks + Math.max(period.au_cpb_removal_delay_delta_minus1 + 1, untilFull);
      } else this.ticks = this.ticksOf(unit);
      if (!test.decodingUnits) {
        const available = HZ * (this.timeAt(this.ticks) - buffer.finalArrival);
        this.findings.check(cpbInitialDelay, { test, delay, available, slack: HZ * this.droppedBits / test.bitRate });
      }
    }
    this.periodTicks = this.ticks;
    this.delayOffset = offset;

    const alternative = unit.alternative || test.decodingUnits;
    const arrival = alternative ? delays.initial_alt_cpb_removal_delay : delays.initial_cpb_removal_delay;
    this.lead = (arrival + (alternative ? delays.initial_alt_cpb_removal_offset : delays.initial_cpb_removal_offset)) /
      HZ;
    return this.running ? arrival / HZ : Infinity;
  }

  private deliver(size: HrdSize, nominalRemoval: number, lead: number, step: number): void {
    const { test, buffer, findings } = this;
    buffer.deliver(8 * (test.nal ? size.nal : size.vcl), nominalRemoval - lead);
    const late = buffer.finalArrival - nominalRemoval;
    // In low-delay mode a late unit is removed at the first tick after it is complete.
    const waits = test.lowDelay && late > EPSILON;
    buffer.removeAt(waits ? nominalRemoval + step * Math.ceil((late - EPSILON) / step) : nominalRemoval);
    this.fullness = buffer.peak / test.size;

    const reported = findings.reported;
    findings.check(cpbOverflow, { test, peak: buffer.peak - this.droppedBits });
    if (!waits) findings.check(cpbUnderflow, { test, late, removal: nominalRemoval });
    if (findings.reported > reported) this.stopped = true;
    else if (buffer.queued > MAX_QUEUED_UNITS) {
      this.giveUp(`More than the limit of ${MAX_QUEUED_UNITS} units wait in the buffer.`);
    }
  }

  private giveUp(why: string): void {
    this.findings.skip(
      "cpb-in-part",
      `the CPB for ${this.test.decodingUnits ? "decoding" : "access"} units, in part`,
      why,
    );
    this.stopped = true;
  }
}
