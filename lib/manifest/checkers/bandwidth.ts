import type { Rule } from "../../rule/rule.ts";
import { type Fault, packageRule } from "../findings.ts";
import type { Stated } from "../model.ts";
import { APPLE_HLS, DASH_IF, HLS, inBoth } from "../sources.ts";
import { percentOff, seconds } from "../words.ts";
import { ownRates } from "./rates.ts";
import type { Offered } from "./subject.ts";

/** Apple's margins, items 1.26 to 1.29. RFC 8216 gives none, and no packager is exact. */
const MARGIN = 0.1;
const LIVE_PEAK_MARGIN = 0.25;
/** A live average says little over a shorter time, in seconds. */
const LIVE_AVERAGE_TIME = 1800;

function fault({ name, value, at }: Stated<number>, measured: number, what: string, write: number = measured): Fault {
  const side = measured > value ? "higher" : "lower";
  const off = value > 0 ? `, ${percentOff(measured, value)} ${side}` : "";
  const message = `${name} is ${value}, but ${what} is ${Math.ceil(measured)} bit/s${off}. Write ${Math.ceil(write)}.`;
  return { at, field: name, actual: value, expected: `${Math.ceil(write)}`, message };
}

function peakWords({ offer, rates, measured: [own] }: Offered): string {
  const companions = offer.companions.some((group) => group.length > 0) ? " with its other renditions" : "";
  return `the peak rate${companions}${rates?.peakAt === undefined ? "" : `, at ${own.nameOf(rates.peakAt)},`}`;
}

/** A player that trusts the value will stall. */
function stalls({ offer: { format, bandwidth }, rates, isVideo, measured: [{ rendition }] }: Offered): boolean {
  if (!bandwidth || !rates || rendition.live || rendition.kind !== "main") return false;
  const most = bandwidth.value * (1 + MARGIN);
  return rates.peak > most && (format === "hls" || (isVideo && rates.complete && rates.average > most));
}

export const BANDWIDTH_RULES: readonly Rule<Offered>[] = [
  packageRule({
    id: "manifest/bandwidth",
    ...inBoth("4.3.4.2").shall(),
    summary:
      "The peak rate of finished HLS, and the mean rate of DASH video, is at most 10% above the declared bandwidth.",
    hint: "Players choose this rendition on a connection that is too slow for it, and stall.",
    check(subject, report): void {
      const { offer: { format, bandwidth }, rates } = subject;
      if (!stalls(subject)) return;
      if (format === "hls") report(fault(bandwidth!, rates!.peak, peakWords(subject)));
      else report(fault(bandwidth!, rates!.average, "even the mean rate", Math.max(rates!.average, rates!.peak)));
    },
  }),
  packageRule({
    id: "hls/bandwidth-inexact",
    ...HLS.tolerated("4.3.4.2"),
    errorUnder: APPLE_HLS,
    summary: "BANDWIDTH and AVERAGE-BANDWIDTH are within 10% of the measured rates. A live peak may be 25% above.",
    hint: "Players use these values to choose a variant stream.",
    check(subject, report): void {
      const { offer: { format, bandwidth, averageBandwidth }, rates, measured: [own] } = subject;
      if (format !== "hls" || !rates) return;
      const { live, segments } = own.rendition;
      const isOff = ({ value }: Stated<number>, rate: number, margin: number): boolean =>
        rate > value * (1 + margin) || (!live && rates.complete && rate < value * (1 - margin));
      if (bandwidth && !stalls(subject) && isOff(bandwidth, rates.peak, live ? LIVE_PEAK_MARGIN : MARGIN)) {
        report(fault(bandwidth, rates.peak, peakWords(subject)));
      }
      const isLongEnough = !live || segments.reduce((sum, { duration }) => sum + duration, 0) >= LIVE_AVERAGE_TIME;
      if (
        averageBandwidth && ownRates(own)?.complete && isLongEnough && isOff(averageBandwidth, rates.average, MARGIN)
      ) {
        report(fault(averageBandwidth, rates.average, "the mean rate"));
      }
    },
  }),
  packageRule({
    id: "dash/bandwidth-buffer",
    ...DASH_IF.tolerated("bandwidth and minimum buffer time"),
    summary: "At 10% above @bandwidth, a player that buffers for @minBufferTime can play on from any segment.",
    hint: "Some packagers write the mean rate. Raise @bandwidth or @minBufferTime.",
    check(subject, report): void {
      const { offer: { bandwidth, bufferTime }, rates, measured: [{ rendition: { kind } }] } = subject;
      if (!bandwidth || bufferTime === undefined || !rates || (kind !== "main" && kind !== "audio")) return;
      if (rates.peak <= bandwidth.value * (1 + MARGIN) || stalls(subject)) return;
      report(fault(bandwidth, rates.peak, `the rate that it needs with a buffer of ${seconds(bufferTime)}`));
    },
  }),
];
