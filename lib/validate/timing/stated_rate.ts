import type { TrackContext } from "../observer.ts";
import type { Picture } from "../../media/picture.ts";
import type { Findings } from "../../rule/findings.ts";
import type { SteadyRun } from "./cadence.ts";
import { rateMismatch, streamClock } from "./rules.ts";
import { rateText } from "./words.ts";

/** No level of either codec allows more pictures a second. */
const HIGHEST_RATE = 300;
/** A swapped 24000/1001 is below this, and a slide show is not. */
const LOWEST_RATE = 0.1;
/** Rates further apart than this differ for sure. Closer ones may be a camera's drift. */
const CLEARLY_APART = 0.01;
/** Encoders write 23.976 and 2997/100 for the rates of the 1001 family. */
const SPELLING = 1e-4;

/** The rate that a coded video sequence states. */
export interface StatedRate {
  perSecond: number;
  /** The fields that state it. */
  field: string;
  /** How many of its periods a sample may last. Undefined for any whole number, where the rate is only a clock. */
  periods: readonly number[] | undefined;
  /** The place of the sequence's first picture. */
  offset: number;
  index: number;
}

/** Field pairs, frame doubling and tripling, and the mean of 3:2 pulldown on a clock of frames or of fields. */
const PULLDOWN_PERIODS = [1, 2, 3, 0.5, 1.25, 2.5];

/** The rate that the sequence of the checker's current picture states, if it states one. */
export function statedRate(checker: TrackContext["checker"], { offset, index }: Picture): StatedRate | undefined {
  if (checker.codec === "av1") {
    const sequence = checker.sequenceHeader;
    if (!sequence?.timing_info_present_flag || !sequence.timing_info.equal_picture_interval) return;
    const { time_scale, num_units_in_display_tick, num_ticks_per_picture_minus_1 } = sequence.timing_info;
    const perSecond = time_scale / num_units_in_display_tick / (num_ticks_per_picture_minus_1 + 1);
    return perSecond > 0 && perSecond < Infinity
      ? { perSecond, field: "time_scale", periods: [1], offset, index }
      : undefined;
  }
  if (!checker.active?.clock) return;
  const { clock, hrd, sps: { vui, sps_max_sub_layers_minus1 } } = checker.active;
  const subLayer = hrd?.sub_layers[sps_max_sub_layers_minus1];
  const isFixed = subLayer?.fixed_pic_rate_within_cvs_flag === 1;
  return {
    perSecond: clock.scale / clock.units / (isFixed ? subLayer.elemental_duration_in_tc_minus1 + 1 : 1),
    field: vui.vui_timing_info_present_flag ? "vui_time_scale" : "vps_time_scale",
    periods: vui.field_seq_flag || vui.frame_field_info_present_flag ? PULLDOWN_PERIODS : isFixed ? [1] : undefined,
    offset,
    index,
  };
}

/** Compares a stream's rate with the rate that prevails in its container, if one does. */
export function checkStatedRate(findings: Findings, stated: StatedRate, container: SteadyRun | undefined): void {
  const { perSecond, field, offset, index } = stated;
  const isAbsurd = perSecond > HIGHEST_RATE || perSecond < LOWEST_RATE;
  if (container && (isAbsurd ? [1] : periodsOf(stated, container)).some((n) => agrees(n / perSecond, container))) {
    return;
  }
  const actual = rateText(perSecond);
  if (isAbsurd) {
    const real = container ? ` The container has ${rateText(container.rate)} fps.` : "";
    const message = `The stream's clock gives ${actual} fps, which is not a real frame rate.${real}`;
    findings.at(offset, index).check(streamClock, { field, actual, message });
  } else if (container) {
    const message = `The container has ${rateText(container.rate)} fps, but the stream states ${actual} fps.`;
    findings.at(offset, index).check(rateMismatch, { field, actual, message });
  }
}

function periodsOf({ periods, perSecond }: StatedRate, container: SteadyRun): readonly number[] {
  return periods ?? [Math.max(1, Math.round(container.period * perSecond))];
}

function agrees(period: number, container: SteadyRun): boolean {
  const tolerance = container.usualRate === undefined ? CLEARLY_APART : SPELLING;
  return Math.abs(period - container.period) <= container.error + tolerance * period;
}
