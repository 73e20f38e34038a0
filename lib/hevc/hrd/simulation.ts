import type { HrdSize } from "../access_unit.ts";
import * as rules from "../rules/buffers.ts";
import type { Conformance, LaterStart } from "../rules/buffers.ts";
import { lateUnitMakesPictureLate } from "../rules/hrd_units.ts";
import type { BufferingPeriod, InitialDelays } from "../syntax/sei_timing.ts";
import { CodedPictureBuffer, EPSILON } from "./cpb.ts";
import type { Reporter } from "./held_findings.ts";

/** The clock of the initial delays. */
export const HZ = 90_000;
/** A buffer that holds more units than this is no longer followed, so that memory stays bounded. */
const MAX_QUEUED_UNITS = 1 << 16;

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
  rasl: boolean;
  /** It is a CRA or BLA picture of a type that RASL pictures may follow. */
  mayHaveRasl: boolean;
  decodingUnits: DecodingUnit[] | undefined;
  /** Bits of the original byte stream that a container may have dropped here. */
  droppedBits: number;
}

/** Runs one test from a buffering period on (C.2.2, C.2.3), and checks the conditions of C.4. */
export class Simulation {
  readonly test: Conformance;
  private readonly findings: Reporter;
  private readonly start: LaterStart | undefined;
  /** The nominal removal time of the latest access unit, in ticks after that of the first. Whole ticks don't drift. */
  ticks = 0;
  /** By how many ticks low-delay mode has put off the removal of the latest access unit. */
  lateTicks = 0;
  /** How long before its nominal removal the latest unit was complete, in seconds. */
  spare = 0;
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
  private dropsRasl = false;

  constructor(test: Conformance, findings: Reporter, start?: LaterStart) {
    this.test = test;
    this.findings = findings;
    this.start = start;
    this.buffer = new CodedPictureBuffer(test);
  }

  /** The first access unit must have a buffering period. */
  accessUnit(unit: TimedUnit): void {
    const { test } = this;
    if (unit.rasl && this.dropsRasl) return;
    // A test without delays in the message belongs to a sub-layer that the message is not for.
    if (unit.period && !this.delaysIn(unit.period)) return void (this.stopped = true);
    let lead = this.lead;
    if (unit.period) lead = this.enterPeriod(unit, unit.period);
    else this.ticks = this.ticksOf(unit);
    if (unit.nonDiscardable) this.nonDiscardableTicks = this.ticks;
    if (test.nal && test.cbr) this.droppedBits += unit.droppedBits;

    const removal = this.timeAt(this.ticks);
    if (!test.decodingUnits) this.deliver(unit, removal, lead);
    else if (unit.decodingUnits) this.deliverParts(unit.decodingUnits, removal, lead);
    else this.giveUp("An access unit doesn't say how it divides into decoding units.");
    this.running = true;
  }

  /** The nominal removal time of the next access unit. */
  ticksOf({ period, delay, alternative }: TimedUnit): number {
    // The offset is the time of the RASL pictures that are gone, so it moves all that count from their IRAP picture.
    if (!period?.concatenation_flag) return this.periodTicks + delay - this.delayOffset;
    // C-10: the later of the coded time, and the first at which the buffer has had its initial delay.
    const delays = this.delaysIn(period);
    const initial = (alternative ? delays?.initial_alt_cpb_removal_delay : delays?.initial_cpb_removal_delay) ?? 0;
    const wait = initial / HZ + this.buffer.finalArrival - this.timeAt(this.ticks);
    const coded = this.nonDiscardableTicks + period.au_cpb_removal_delay_delta_minus1 + 1;
    return Math.max(coded, this.ticks + Math.ceil((wait - EPSILON) / this.test.tick));
  }

  private delaysIn(period: BufferingPeriod): InitialDelays | undefined {
    return (this.test.nal ? period.nal : period.vcl)[this.test.index];
  }

  private timeAt(ticks: number): number {
    return this.firstRemoval + ticks * this.test.tick;
  }

  /** Sets the removal time of a period's first access unit, and gives how long before that it may start to arrive. */
  private enterPeriod(unit: TimedUnit, period: BufferingPeriod): number {
    const { test, buffer } = this;
    const delays = this.delaysIn(period)!;
    const delay = unit.alternative ? delays.initial_alt_cpb_removal_delay : delays.initial_cpb_removal_delay;
    const offset = unit.alternative ? period.cpb_delay_offset : 0;
    if (!this.running) this.firstRemoval = delay / HZ;
    else {
      this.ticks = this.ticksOf(unit);
      if (!test.decodingUnits && !this.start) {
        const available = HZ * (this.timeAt(this.ticks) - buffer.finalArrival);
        const slack = HZ * this.droppedBits / test.bitRate;
        this.findings.check(rules.cpbInitialDelay, { test, delay, available, slack });
      }
    }
    this.periodTicks = this.ticks;
    this.delayOffset = offset;
    this.dropsRasl = !this.running && this.start?.dropsRasl === true;

    const alternative = unit.alternative || test.decodingUnits;
    const arrival = alternative ? delays.initial_alt_cpb_removal_delay : delays.initial_cpb_removal_delay;
    this.lead = (arrival + (alternative ? delays.initial_alt_cpb_removal_offset : delays.initial_cpb_removal_offset)) /
      HZ;
    return this.running ? arrival / HZ : Infinity;
  }

  private deliverParts(parts: DecodingUnit[], removal: number, firstLead: number): void {
    let lateUnit = -1;
    for (let i = 0; i < parts.length && !this.stopped; i++) {
      this.deliver(parts[i], removal - parts[i].early * this.test.subTick, i === 0 ? firstLead : this.lead);
      if (lateUnit < 0 && this.spare < -EPSILON) lateUnit = i;
    }
    if (!this.test.lowDelay || this.start || this.stopped) return;
    this.findings.check(lateUnitMakesPictureLate, { lateUnit, pictureIsLate: this.spare < -EPSILON });
  }

  private deliver(size: HrdSize, nominalRemoval: number, lead: number): void {
    const { test, buffer, findings, start } = this;
    buffer.deliver(8 * (test.nal ? size.nal : size.vcl), nominalRemoval - lead);
    const late = buffer.finalArrival - nominalRemoval;
    // In low-delay mode a late decoding unit is removed at once (C-14), and an access unit at the next tick (C-13).
    const waits = test.lowDelay && late > EPSILON;
    this.spare = -late;
    this.lateTicks = waits ? Math.ceil((late - EPSILON) / test.tick) : 0;
    buffer.removeAt(waits && test.decodingUnits ? buffer.finalArrival : nominalRemoval + this.lateTicks * test.tick);
    this.fullness = buffer.peak / test.size;

    const reported = findings.reported;
    const peak = buffer.peak - this.droppedBits;
    if (peak > test.size) findings.check(start ? rules.overflowFromPeriod : rules.cpbOverflow, { test, start, peak });
    if (late > 0 && !waits) {
      const rule = start ? rules.underflowFromPeriod : rules.cpbUnderflow;
      findings.check(rule, { test, start, late, removal: nominalRemoval });
    }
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
