import type { AccessUnit, Timing } from "../access_unit.ts";
import type { ActiveSets } from "../active_sets.ts";
import type { StoredPicture } from "../dpb_checker.ts";
import type { Conformance } from "../rules/buffers.ts";
import * as rules from "../rules/hrd_removal.ts";
import { decodingUnitOutputDelay } from "../rules/hrd_units.ts";
import { bitRateOf, cpbSizeOf, type HrdParameters } from "../syntax/hrd.ts";
import { isIdr, isIrap, isNonDiscardable, isRasl, Nal } from "../syntax/nal.ts";
import type { BufferingPeriod, PicTiming } from "../syntax/sei_timing.ts";
import { decodingUnitsOf } from "./decoding_units.ts";
import type { HeldFindings } from "./held_findings.ts";
import { OutputTimes } from "./output_times.ts";
import { Runs } from "./runs.ts";
import type { Simulation, TimedUnit } from "./simulation.ts";

/** When a picture leaves the CPB, in seconds. */
export interface Removal {
  /** Since the picture before; undefined where the HRD starts. */
  interval: number | undefined;
  /** After its nominal time. Only low-delay mode allows that. */
  late: number;
  /** The same for the picture before. */
  previousLate: number;
}

/** The HRD of the sub-layers up to one: every test that its parameters describe, on one time line. */
export class OperationPoint {
  private readonly hrd: HrdParameters;
  readonly subLayer: number;
  readonly findings: HeldFindings;
  /** Of the latest access unit, where it is known. */
  removal: Removal | undefined;
  private readonly tests: Conformance[];
  private readonly outputs: OutputTimes;
  /** Empty until a buffering period comes. */
  private runs: Runs[] = [];
  private previousPeriod: BufferingPeriod | undefined;
  /** Of the latest picture that can't be discarded: au_cpb_removal_delay_minus1, or -1 if it starts a period. */
  private previousDelay = -1;
  private delayMsb = 0;
  /** The most ticks between two removals so far. */
  private longestStep = 0;
  /** How many sub-ticks later the pictures of this sequence are output by decoding unit than by access unit. */
  private outputShift: number | undefined;

  /** `onOutputInterval` is told for how many seconds each picture is the latest to be output. */
  constructor(
    hrd: HrdParameters,
    clock: NonNullable<ActiveSets["clock"]>,
    subLayer: number,
    findings: HeldFindings,
    onOutputInterval?: (sets: ActiveSets, seconds: number) => void,
  ) {
    this.hrd = hrd;
    this.subLayer = subLayer;
    this.findings = findings;
    const tick = clock.units / clock.scale;
    this.tests = testsOf(hrd, subLayer, tick);
    this.outputs = new OutputTimes(subLayer, findings, (sets, ticks) => onOutputInterval?.(sets, ticks * tick));
  }

  /** The first test, while it runs. */
  get first(): Simulation | undefined {
    return this.runs[0]?.main;
  }

  /** Starts afresh at the next buffering period. */
  reset(): void {
    this.runs = [];
    this.outputs.flush();
  }

  /** Gives whether the access unit could be timed. */
  accessUnit(
    au: AccessUnit,
    timing: Timing | undefined,
    stored: StoredPicture | undefined,
    droppedBits: number,
  ): boolean {
    const { period, picture } = timing ?? {};
    const previousLate = this.removal?.late ?? 0;
    this.removal = undefined;
    if (period) this.checkPeriod(au, period);
    if (!picture && this.runs.length > 0) this.reset();
    if (!picture || (!period && this.runs.length === 0)) return false;

    const { hrd, findings } = this;
    const range = 2 ** (hrd.au_cpb_removal_delay_length_minus1 + 1);
    const coded = picture.au_cpb_removal_delay_minus1;
    // AuCpbRemovalDelayVal (D-1, D-2). The coded delay wraps around, which shows as a step back.
    const wraps = coded <= this.previousDelay;
    const unit: TimedUnit = {
      vcl: au.vcl,
      nal: au.nal,
      period,
      alternative: period !== undefined && usesAlternative(period, au.nalType),
      delay: this.delayMsb + (wraps ? range : 0) + coded + 1,
      nonDiscardable: isNonDiscardable(au.nalType, au.temporalId),
      rasl: isRasl(au.nalType),
      mayHaveRasl: au.nalType === Nal.CRA || au.nalType === Nal.BLA_W_LP,
      decodingUnits: hrd.sub_pic_hrd_params_present_flag ? decodingUnitsOf(au, timing!, hrd, findings) : undefined,
      droppedBits,
    };
    const before = this.first?.stopped === false ? this.first.ticks : undefined;
    if (before !== undefined) {
      const step = this.first!.ticksOf(unit) - before;
      if (period?.concatenation_flag) findings.check(rules.spliceInOrder, step);
      else this.checkStep(au, unit, coded, step, wraps ? range : 0);
      if (step <= 0) this.reset();
    }
    if (period) [this.previousDelay, this.delayMsb] = [-1, 0];
    else if (unit.nonDiscardable) [this.previousDelay, this.delayMsb] = [coded, unit.delay - coded - 1];
    if (hrd.sub_pic_hrd_params_present_flag) this.checkOutputShift(au, timing!, picture);

    if (period) this.restartFailedTests();
    const { first } = this;
    if (!first) return false;
    const continues = before !== undefined && first.running;
    for (const runs of this.runs) runs.accessUnit(unit, au.picture.index);
    if (first.stopped) return true;

    const { ticks, lateTicks, test: { tick } } = first;
    const late = lateTicks * tick;
    const interval = continues ? (ticks - before) * tick + late - previousLate : undefined;
    this.removal = { interval, late, previousLate };
    const delay = picture.pic_dpb_output_delay - (unit.alternative ? period!.dpb_delay_offset : 0);
    this.outputs.picture(au, stored, ticks + lateTicks, lateTicks, delay);
    return true;
  }

  /** A test that has failed starts again at a buffering period, so that one fault is not reported for every picture. */
  private restartFailedTests(): void {
    if (this.first?.stopped) this.outputs.flush();
    this.runs = this.tests.map((test, i) =>
      this.runs[i]?.main.stopped === false ? this.runs[i] : new Runs(test, this.findings)
    );
  }

  private checkPeriod(au: AccessUnit, period: BufferingPeriod): void {
    this.findings.check(rules.initialDelayRange, { period, hrd: this.hrd, subLayer: this.subLayer });
    if (this.previousPeriod && !au.picture.startsSequence) {
      this.findings.check(rules.initialDelaySumConstant, { before: this.previousPeriod, now: period, hrd: this.hrd });
    }
    this.previousPeriod = period;
  }

  /** Checks the `step` from the removal before, of which `wrapped` ticks come from a wrap. */
  private checkStep(au: AccessUnit, { period, delay }: TimedUnit, coded: number, step: number, wrapped: number): void {
    const { findings } = this;
    const range = 2 ** (this.hrd.au_cpb_removal_delay_length_minus1 + 1);
    const delta = (coded - this.previousDelay - 1 + range) % range;
    const confirmed = period?.au_cpb_removal_delay_delta_minus1 === delta;
    const leaps = wrapped > 0 && !confirmed && step > wrapped / 2 && step > 2 * this.longestStep;
    if (period && au.picture.startsSequence && (leaps || step <= 0)) {
      findings.check(rules.joinIsMarked, step - wrapped);
      return this.reset();
    }
    if (period) findings.check(rules.removalDelayDelta, { period, delta });
    if (wrapped > 0) findings.check(rules.removalDelayRange, delay);
    if (leaps) findings.check(rules.removalDelayLeaps, step * this.tests[0].tick);
    else this.longestStep = Math.max(this.longestStep, step);
    if (step <= 0) findings.check(rules.removalTimesIncrease, { step, startsPeriod: period !== undefined });
  }

  private checkOutputShift(au: AccessUnit, { decodingUnits }: Timing, pt: PicTiming): void {
    const info = decodingUnits?.find(({ info }) => info?.dpb_output_du_delay_present_flag)?.info;
    const field = info ? "pic_spt_dpb_output_du_delay" : "pic_dpb_output_du_delay";
    const actual = info?.pic_spt_dpb_output_du_delay ?? pt.pic_dpb_output_du_delay;
    const subTicks = pt.pic_dpb_output_delay * (this.hrd.tick_divisor_minus2 + 2);
    if (au.picture.startsSequence || this.outputShift === undefined) this.outputShift = actual - subTicks;
    this.findings.check(decodingUnitOutputDelay, { field, actual, wanted: subTicks + this.outputShift });
  }
}

function testsOf(hrd: HrdParameters, subLayer: number, tick: number): Conformance[] {
  const parameters = hrd.sub_layers[subLayer];
  const ofSubLayer = hrd.sub_layers.length > 1 ? ` of sub-layer ${subLayer}` : "";
  return [false, ...hrd.sub_pic_hrd_params_present_flag ? [true] : []].flatMap((decodingUnits) =>
    [true, false].flatMap((nal) =>
      (nal ? parameters.nal : parameters.vcl).map((cpb, index) => ({
        name: `${nal ? "NAL" : "VCL"} CPB ${index}${ofSubLayer}${decodingUnits ? ", by decoding unit" : ""}`,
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

function usesAlternative(period: BufferingPeriod, nalType: number): boolean {
  if (!period.irap_cpb_params_present_flag || !isIrap(nalType) || isIdr(nalType)) return false;
  return nalType === Nal.BLA_W_RADL || nalType === Nal.BLA_N_LP || period.use_alt_cpb_params_flag === 1;
}
