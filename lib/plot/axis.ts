import { nitsToPq } from "../media/pq.ts";

/** A labelled value on an axis. */
export interface Tick {
  value: number;
  label: string;
}

/** Maps values to places along one side of a chart. */
export interface Axis {
  title: string;
  /** 0 at the origin and 1 at the far end. */
  position(value: number): number;
  /** In rising order. */
  ticks: Tick[];
}

/** A whole number with commas between the thousands. */
export function grouped(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** Seconds as m:ss, or as h:mm:ss if `longest` is an hour or more. */
export function clock(seconds: number, longest: number = seconds): string {
  const whole = Math.floor(seconds);
  const two = (value: number): string => String(value % 60).padStart(2, "0");
  const minutes = Math.floor(whole / 60);
  return longest < 3600 ? `${minutes}:${two(whole)}` : `${Math.floor(minutes / 60)}:${two(minutes)}:${two(whole)}`;
}

/** The least of 1, 2 and 5 times a power of ten that is at least `least`. */
function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

function multiples(step: number, from: number, to: number): number[] {
  const first = Math.ceil(from / step - 1e-9);
  const count = Math.floor(to / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, k) => Number(((first + k) * step).toPrecision(12)));
}

/** An axis from `low` to `high` with a tick at each multiple of `step`. */
export function linearAxis(title: string, low: number, high: number, step: number): Axis {
  return {
    title,
    position: (value) => (value - low) / (high - low),
    ticks: multiples(step, low, high).map((value) => ({ value, label: String(value) })),
  };
}

/** A linear axis with round ends that takes in zero, `low` and `high`. Its steps are at least `finest`. */
export function fittedAxis(title: string, low: number, high: number, finest: number = 0): Axis {
  const bottom = Math.min(0, low);
  const top = Math.max(0, high) || (bottom < 0 ? 0 : 1);
  const step = roundStep(Math.max(finest, (top - bottom) / 6));
  return linearAxis(title, Math.floor(bottom / step) * step, Math.ceil(top / step) * step, step);
}

/** Luminance in cd/m², spaced by the perceptual quantizer. */
export function luminanceAxis(title: string, ticks: "few" | "many"): Axis {
  const values = ticks === "few"
    ? [0, 1, 10, 100, 400, 1000, 4000, 10000]
    : [0, 0.1, 0.5, 1, 2.5, 5, 10, 25, 50, 100, 200, 400, 600, 1000, 2000, 4000, 10000];
  const position = (nits: number): number => nitsToPq(Math.max(0, nits));
  return { title, position, ticks: values.map((value) => ({ value, label: String(value) })) };
}

/** The same axis for values in another unit. `toAxis` and `fromAxis` convert between the two. */
export function converted(axis: Axis, toAxis: (value: number) => number, fromAxis: (value: number) => number): Axis {
  return {
    title: axis.title,
    position: (value) => axis.position(toAxis(value)),
    ticks: axis.ticks.map(({ value, label }) => ({ value: fromAxis(value), label })),
  };
}

/** `count` frames from `first`. Frame `n` spans the values `n` to `n + 1`, and its tick is in the middle. */
export function frameAxis(title: string, first: number, count: number, mostTicks: number): Axis {
  const step = roundStep(Math.max(1, count / mostTicks));
  return {
    title,
    position: (value) => (value - first) / count,
    ticks: multiples(step, first, first + count - 1).map((frame) => ({ value: frame + 0.5, label: grouped(frame) })),
  };
}

const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800];

/** `count` frames from 0, labelled with their time at `rate` frames a second. */
export function timeAxis(count: number, rate: number, mostTicks: number): Axis {
  const duration = count / rate;
  const least = duration / mostTicks;
  const step = CLOCK_STEPS.find((seconds) => seconds >= least) ?? 3600 * roundStep(Math.max(1, least / 3600));
  return {
    title: duration < 3600 ? "Time (m:ss)" : "Time (h:mm:ss)",
    position: (value) => value / count,
    ticks: multiples(step, 0, duration).map((seconds) => ({ value: seconds * rate, label: clock(seconds, duration) })),
  };
}
