// The bit rates that the sizes of the segments add up to, in bit/s.
import type { Offer } from "../model.ts";
import { frameOf, type Measured, type Measurements } from "../segments/measured.ts";

export interface Rates {
  /** HLS: the peak segment bit rate. DASH: the least rate at which it plays through after `bufferTime`. */
  peak: number;
  average: number;
  /** The segment of the offer's own rendition at which the peak starts, where one can be named. */
  peakAt?: number;
  /** Every segment was sized. Otherwise the true peak may be higher, and the average anything. */
  complete: boolean;
}

/** Bounds the work on a playlist of very short segments. */
const MAX_RUN = 256;
const cache = new WeakMap<Measured, Rates | undefined>();

export function ratesOf(offer: Offer, isVideo: boolean, all: Measurements): Rates | undefined {
  if (offer.format === "dash") return measure(all.get(offer.renditions[0])!, offer.bufferTime ?? 0);
  const [audio = [], ...others] = offer.companions;
  // The audio of a group plays in place of a variant stream that is only audio.
  const groups = isVideo ? [offer.renditions, audio, ...others] : [[...offer.renditions, ...audio], ...others];
  const own = ownRates(all.get(offer.renditions[0])!);
  if (!own) return;
  const sum: Rates = { peak: 0, average: 0, peakAt: own.peakAt, complete: true };
  groups.forEach((group, i) => {
    const rates = group.filter((member) => i === 0 || !offer.renditions.includes(member)).map((member) =>
      ownRates(all.get(member)!)
    );
    sum.peak += Math.max(0, ...rates.map((rates) => rates?.peak ?? 0));
    sum.average += Math.max(0, ...rates.map((rates) => rates?.average ?? 0));
    sum.complete &&= rates.every((rates) => rates?.complete);
  });
  return sum;
}

/** The rates of one rendition alone, as HLS defines them. */
export function ownRates(measured: Measured): Rates | undefined {
  if (!cache.has(measured)) cache.set(measured, measure(measured, undefined));
  return cache.get(measured);
}

/** The duration that counts for the bit rate of a segment: the manifest's, unless that is only nominal. */
export function durationOf(
  { rendition: { segments, timing, period }, segments: videos }: Measured,
  index: number,
): number {
  const { duration, start = period?.start ?? NaN } = segments[index];
  if (timing !== "nominal" && duration >= 0) return duration;
  const video = videos[index];
  const own = video && video.timed * frameOf(video);
  const rest = index === segments.length - 1 && period ? period.end - start : NaN;
  return own || (rest > 0 && !(rest > duration) ? rest : duration);
}

function measure(measured: Measured, bufferTime: number | undefined): Rates | undefined {
  const { sizes, rendition: { segments, listed, targetDuration } } = measured;
  const durations = Float64Array.from(segments, (_, i) => durationOf(measured, i));
  let [bytes, length, complete] = [0, 0, listed];
  segments.forEach(({ gap }, i) => {
    if (sizes[i] >= 0 && durations[i] >= 0) [bytes, length] = [bytes + sizes[i], length + durations[i]];
    else complete &&= gap === true;
  });
  if (!(length > 0)) return;
  const average = 8 * bytes / length;
  const peak = bufferTime === undefined
    ? peakRate(sizes, durations, targetDuration?.value || 1)
    : { peak: sustainedRate(sizes, durations, bufferTime) };
  return { average, complete, ...peak, peak: peak.peak || (complete ? average : 0) };
}

/** RFC 8216 4.1: the highest rate of any run of segments that lasts 0.5 to 1.5 target durations. */
function peakRate(sizes: Float64Array, durations: Float64Array, target: number): Pick<Rates, "peak" | "peakAt"> {
  const best: Pick<Rates, "peak" | "peakAt"> = { peak: 0 };
  for (let first = 0; first < sizes.length; first++) {
    let [bytes, length] = [0, 0];
    for (let i = first; i < Math.min(sizes.length, first + MAX_RUN); i++) {
      bytes += sizes[i];
      length += durations[i];
      if (!(length <= 1.5 * target) && i > first) break;
      if (length >= 0.5 * target && 8 * bytes / length > best.peak) {
        [best.peak, best.peakAt] = [8 * bytes / length, first];
      }
    }
  }
  return best;
}

/**
 * The least constant rate at which, from whichever segment a player starts, each segment has come by its end. A player
 * needs its pictures earlier, so this errs on the low side.
 */
function sustainedRate(sizes: Float64Array, durations: Float64Array, bufferTime: number): number {
  const suffices = (rate: number): boolean => {
    let backlog = 0;
    for (let i = 0; i < sizes.length; i++) {
      backlog = Math.max(0, backlog + 8 * sizes[i] - rate * durations[i]) || 0;
      if (backlog > rate * bufferTime) return false;
    }
    return true;
  };
  let [low, high] = [0, 2 ** 40];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (suffices(middle)) high = middle;
    else low = middle;
  }
  return high;
}
