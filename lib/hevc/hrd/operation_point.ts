import type { Findings } from "../../rule/findings.ts";
import { type AccessUnit, MAX_SIZED_UNITS, type Timing } from "../access_unit.ts";
import type { ActiveSets } from "../active_sets.ts";
import {
  decodingUnitsCover,
  initialDelaySumConstant,
  joinIsMarked,
  outputTimesInOrder,
  removalTimesIncrease,
} from "../rules/buffers.ts";
import { bitRateOf, cpbSizeOf, type HrdParameters } from "../syntax/hrd.ts";
import { isIdr, isIrap, isNonDiscardable, Nal } from "../syntax/nal.ts";
import type { BufferingPeriod, PicTiming } from "../syntax/sei_timing.ts";
import { type Conformance, type DecodingUnit, Simulation, type TimedUnit } from "./simulation.ts";

/** Output times are compared among this many pictures. */
const RECENT_OUTPUTS = 16;

/** The HRD of the sub-layers up to one: every test that its parameters describe, on one time line. */
export class OperationPoint {
  /** Seconds from the removal of the access unit before to that of the latest, where both are known. */
  interval: number | undefined;
  private readonly tests: Conformance[];
  /** Empty until a buffering period comes. */
  private simulations: Simulation[] = [];
  private previousPeriod: BufferingPeriod | undefined;
  private previousDelay = -1;
  private delayMsb = 0;
  private outputs: { poc: number; ticks: number }[] = [];

  constructor(
    private readonly hrd: HrdParameters,
    clock: NonNullable<ActiveSets["clock"]>,
    readonly subLayer: number,
    named: boolean,
    private readonly findings: Findings,
  ) {
    const parameters = hrd.sub_layers[subLayer];
    const tick = clock.units / clock.scale;
    this.tests = [false, ...hrd.sub_pic_hrd_params_present_flag ? [true] : []].flatMap((decodingUnits) =>
      [true, false].flatMap((nal) =>
        (nal ? parameters.nal : parameters.vcl).map((cpb, index) => ({
          name: `${nal ? "NAL" : "VCL"} CPB ${index}${named ? ` of sub-layer ${subLayer}` : ""}${
            decodingUnits ? ", by decoding unit" : ""
          }`,
          nal,
          index,
          decodingUnits,
          bitRate: bitRateOf(hrd, cpb, decodingUnits),
          size: cpbSizeOf(hrd, cpb, decodingUnits),
          cbr: cpb.cbr_flag === 1,
          lowDelay: parameters.low_delay_hrd_flag === 1,
          tick,
          subTick: tick / (hrd.tick_divisor_minus2 + 2),
        }))
      )
    );
  }

  /** The first test, while it runs. */
  get first(): Simulation | undefined {
    return this.simulations[0];
  }

  /** Starts afresh at the next buffering period. */
  reset(): void {
    this.simulations = [];
  }

  /** Gives whether the access unit could be timed. */
  accessUnit(au: AccessUnit, droppedBits: number): boolean {
    const timing = au.timing[this.subLayer];
    const { period, picture } = timing ?? {};
    this.interval = undefined;
    if (!picture) this.reset();
    if (!picture || (!period && this.simulations.length === 0)) return false;

    const nonDiscardable = isNonDiscardable(au.nalType, au.temporalId);
    const unit: TimedUnit = {
      vcl: au.vcl,
      nal: au.nal,
      period,
      alternative: period !== undefined && usesAlternative(period, au.nalType),
      delay: this.removalDelay(picture, period !== undefined, nonDiscardable),
      nonDiscardable,
      decodingUnits: this.hrd.sub_pic_hrd_params_present_flag ? this.decodingUnits(au, timing, picture) : undefined,
      droppedBits,
    };
    if (period) this.enterPeriod(au, period);
    const before = this.first?.stopped === false ? this.first.ticks : undefined;
    if (before !== undefined && !period?.concatenation_flag && !this.checkRemovalOrder(au, unit, before)) this.reset();
    if (period) {
      // A test that has failed starts again here, so that one fault is not reported for every picture after it.
      if (this.first?.stopped !== false) this.outputs = [];
      this.simulations = this.tests.map((test, i) =>
        this.simulations[i]?.stopped === false ? this.simulations[i] : new Simulation(test, this.findings)
      );
    }
    const continues = before !== undefined && this.first?.running;
    for (const simulation of this.simulations) if (!simulation.stopped) simulation.accessUnit(unit);
    if (continues) this.interval = (this.first!.ticks - before) * this.first!.test.tick;
    if (this.first?.stopped === false) this.checkOutputTime(au, unit, this.first.ticks + picture.pic_dpb_output_delay);
    return true;
  }

  /** AuCpbRemovalDelayVal (D.3.3). The coded delay wraps around, which shows as a step back. */
  private removalDelay(
    { au_cpb_removal_delay_minus1: coded }: PicTiming,
    startsPeriod: boolean,
    nonDiscardable: boolean,
  ): number {
    const range = 2 ** (this.hrd.au_cpb_removal_delay_length_minus1 + 1);
    // A repeated or slightly lower value in a wide field is a fault, and no leap over the field's whole range.
    const wraps = coded <= this.previousDelay && (this.previousDelay - coded >= range / 2 || range <= 64);
    const msb = this.delayMsb + (wraps ? range : 0);
    if (startsPeriod) [this.previousDelay, this.delayMsb] = [-1, 0];
    else if (nonDiscardable) [this.previousDelay, this.delayMsb] = [coded, msb];
    return msb + coded + 1;
  }

  private enterPeriod(au: AccessUnit, period: BufferingPeriod): void {
    if (this.previousPeriod && !au.picture.startsSequence) {
      this.findings.check(initialDelaySumConstant, { before: this.previousPeriod, now: period });
    }
    this.previousPeriod = period;
  }

  private checkRemovalOrder(au: AccessUnit, unit: TimedUnit, before: number): boolean {
    const step = this.first!.ticksOf(unit) - before;
    const startsPeriod = unit.period !== undefined;
    if (startsPeriod && au.picture.startsSequence) this.findings.check(joinIsMarked, step);
    else this.findings.check(removalTimesIncrease, { step, startsPeriod });
    return step > 0;
  }

  private checkOutputTime(au: AccessUnit, unit: TimedUnit, outputTicks: number): void {
    if (au.picture.startsSequence) this.outputs = [];
    if (!au.place?.output) return;
    const output = { poc: au.place.poc, ticks: outputTicks - (unit.alternative ? unit.period!.dpb_delay_offset : 0) };
    this.findings.check(outputTimesInOrder, { output, earlier: this.outputs });
    if (this.outputs.push(output) > RECENT_OUTPUTS) this.outputs.shift();
  }

  private decodingUnits(au: AccessUnit, timing: Timing, pt: PicTiming): DecodingUnit[] | undefined {
    if (au.units > MAX_SIZED_UNITS || au.unitSizes.length < au.units) return undefined;
    let starts = timing.decodingUnits;
    if (this.hrd.sub_pic_cpb_params_in_pic_timing_sei_flag) {
      const listed = pt.num_nalus_in_du_minus1.reduce((sum, minus1) => sum + minus1 + 1, 0);
      // A container adds and drops units, so its samples need not match the count.
      if (au.inByteStream) this.findings.check(decodingUnitsCover, { listed, units: au.units });
      if (listed !== au.units) return undefined;
      starts = [];
      for (let i = pt.num_decoding_units_minus1, unit = listed, early = 0; i >= 0; i--) {
        const common = pt.du_common_cpb_removal_delay_flag;
        const step = common
          ? pt.du_common_cpb_removal_delay_increment_minus1
          : pt.du_cpb_removal_delay_increment_minus1[i];
        if (i < pt.num_decoding_units_minus1) early += step + 1;
        starts[i] = { unit: unit -= pt.num_nalus_in_du_minus1[i] + 1, early };
      }
    }
    return starts?.map(({ unit, early }, i) => {
      const sizes = au.unitSizes.slice(i === 0 ? 0 : unit, starts[i + 1]?.unit);
      return {
        early,
        vcl: sizes.reduce((sum, { vcl }) => sum + vcl, 0),
        nal: sizes.reduce((sum, { nal }) => sum + nal, 0),
      };
    });
  }
}

function usesAlternative(period: BufferingPeriod, nalType: number): boolean {
  if (!period.irap_cpb_params_present_flag || !isIrap(nalType) || isIdr(nalType)) return false;
  return nalType === Nal.BLA_W_RADL || nalType === Nal.BLA_N_LP || period.use_alt_cpb_params_flag === 1;
}
