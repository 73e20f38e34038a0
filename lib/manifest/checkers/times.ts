// The times of the segments: against each other, and against what the manifest says.
import type { Rule } from "../../rule/rule.ts";
import { packageRule } from "../findings.ts";
import { frameOf, lineOf, type Measured, type SegmentVideo, startOf } from "../segments/measured.ts";
import { APPLE_HLS, DASH_IF, HLS, inBoth } from "../sources.ts";
import { decimals, seconds } from "../words.ts";

/** EXTINF may be rounded to whole seconds. Players close smaller gaps than this. */
const GROSS = 0.5;
/** Times are rounded to milliseconds. */
const ROUNDING = 0.002;

/**
 * Packagers differ on when a segment starts: with its first decoding time, with its earliest picture, or with its key
 * picture. A manifest is right if it is right by one of them.
 */
const STARTS = ["earliest", "decode", "first"] as const;

/** The video of a segment, if it has times. */
function timed({ segments }: Measured, index: number): SegmentVideo | undefined {
  return segments[index]?.timed ? segments[index] : undefined;
}

/** The length of a picture in a segment, or else in one beside it. */
export function frameNear(measured: Measured, index: number): number {
  for (const near of [index, index - 1, index + 1]) {
    const video = timed(measured, near);
    if (video && frameOf(video) > 0) return frameOf(video);
  }
  return NaN;
}

/** How long a segment lasts by its own pictures. */
function ownLength(measured: Measured, index: number): number {
  const { span, latest, earliest } = measured.segments[index]!;
  return span || latest - earliest + frameNear(measured, index);
}

/** How much later than the end of the segment before it a segment starts: 0 if it follows on, and NaN if it need not. */
function jumpAt(measured: Measured, index: number): number {
  const [before, video] = [timed(measured, index - 1), timed(measured, index)];
  const { segments } = measured.rendition;
  if (!before || !video || segments[index].discontinuity) return NaN;
  const frame = frameNear(measured, index - 1);
  const shown = video.earliest - before.latest - frame;
  const decoded = video.decode - (before.span ? before.decode + before.span : before.lastDecode + frame);
  const jump = Math.abs(decoded) < Math.abs(shown) ? decoded : shown;
  if (!(Math.abs(jump) > frame + ROUNDING)) return 0;
  // Without durations, a gap may be a picture that stays for long. The manifest's duration then covers it.
  const step = video.earliest - before.earliest;
  return jump > 0 && !before.span && Math.abs(segments[index - 1].duration - step) < jump / 2 ? 0 : jump;
}

/** The length of a segment by each of `STARTS`. Empty where the next segment doesn't follow on. */
function lengthsToNext(measured: Measured, index: number): number[] {
  if (jumpAt(measured, index + 1) !== 0) return [];
  return STARTS.map((start) => measured.segments[index + 1]![start] - measured.segments[index]![start]);
}

/** The measure of a segment's length that is nearest to what the manifest says; NaN without any. */
export function nearestLength(measured: Measured, index: number): number {
  if (!timed(measured, index)) return NaN;
  const { duration } = measured.rendition.segments[index];
  const lengths = [...lengthsToNext(measured, index), ownLength(measured, index)].filter((length) => length >= 0);
  return lengths.sort((a, b) => Math.abs(a - duration) - Math.abs(b - duration))[0] ?? NaN;
}

/** Where nothing follows, audio in the same segment may go on after the video has ended. */
function isGrosslyOff(measured: Measured, index: number): boolean {
  const excess = nearestLength(measured, index) - measured.rendition.segments[index].duration;
  const limit = Math.max(GROSS, frameNear(measured, index)) + ROUNDING;
  return excess > limit || (-excess > limit && !Number.isNaN(jumpAt(measured, index + 1)));
}

function lengthFault(measured: Measured, index: number): { field: string; actual: number; message: string } {
  const { timing, segments } = measured.rendition;
  const [actual, length] = [decimals(segments[index].duration), nearestLength(measured, index)];
  const message = `${timing === "sidx" ? "The index" : timing} says ${actual} s, but the video in ${
    measured.nameOf(index)
  } lasts ${seconds(length)}.`;
  return {
    field: timing,
    actual,
    message: timing === "EXTINF" ? `${message} Write #EXTINF:${length.toFixed(5)},` : message,
  };
}

export const TIME_RULES: readonly Rule<Measured>[] = [
  packageRule({
    id: "manifest/segment-continuity",
    ...inBoth("3").shall(),
    summary: "A segment starts within a frame of where the one before it ends, unless the manifest marks a break.",
    hint:
      "A segment may be left out, repeated or out of order. If the jump is meant, mark it: EXT-X-DISCONTINUITY, or a new Period.",
    check(measured, report): void {
      for (let i = 1; i < measured.segments.length; i++) {
        const jump = jumpAt(measured, i);
        if (!jump) continue;
        const message = `${measured.nameOf(i)} starts ${seconds(Math.abs(jump))} ${
          jump > 0 ? "after" : "before"
        } the end of the segment before it.`;
        report({ at: startOf(measured, i), field: jump > 0 ? "gap" : "overlap", message });
      }
    },
  }),
  packageRule({
    id: "manifest/segment-duration",
    ...inBoth("4.3.2.1").shall(),
    summary: "A segment lasts as long as its EXTINF, its S element or its index says, within half a second.",
    hint: "Players seek to the wrong segment, and may stall.",
    check(measured, report): void {
      if (measured.rendition.timing === "nominal") return;
      for (let i = 0; i < measured.segments.length; i++) {
        if (isGrosslyOff(measured, i)) report({ at: lineOf(measured, i), ...lengthFault(measured, i) });
      }
    },
  }),
  packageRule({
    id: "manifest/segment-drift",
    ...HLS.should("4.3.2.1"),
    errorUnder: APPLE_HLS,
    summary: "The declared durations of consecutive segments add up to their real length, within one frame.",
    hint: "Write each duration with at least three decimals.",
    check(measured, report): void {
      const { segments, timing } = measured.rendition;
      if (timing === "nominal") return;
      // For each of the starts: the sum of the errors so far, and its least and greatest value.
      const fresh = (): { sum: number; low: number; high: number }[] => STARTS.map(() => ({ sum: 0, low: 0, high: 0 }));
      let drifts = fresh();
      for (let i = 0; i < segments.length; i++) {
        const lengths = lengthsToNext(measured, i);
        const isOff = isGrosslyOff(measured, i);
        const error = Math.abs(segments[i].duration - nearestLength(measured, i));
        if (lengths.length === 0 && !isOff && error > GROSS + ROUNDING) {
          report({ at: lineOf(measured, i), ...lengthFault(measured, i) });
        }
        if (lengths.length === 0 || isOff || Number.isNaN(error)) {
          drifts = fresh();
          continue;
        }
        const spreads = drifts.map((drift, k) => {
          drift.sum += segments[i].duration - lengths[k];
          return (drift.high = Math.max(drift.high, drift.sum)) - (drift.low = Math.min(drift.low, drift.sum));
        });
        const spread = Math.min(...spreads.filter((spread) => spread >= 0));
        const frame = frameNear(measured, i);
        if (!(spread > frame + ROUNDING)) continue;
        const message = `The declared durations up to ${measured.nameOf(i)} are off by ${
          seconds(spread)
        } in total, which is more than a frame.`;
        report({ at: lineOf(measured, i), ...error > frame ? lengthFault(measured, i) : { field: timing, message } });
        drifts = fresh();
      }
    },
  }),
  packageRule({
    id: "dash/segment-time",
    ...DASH_IF.shall("addressing"),
    summary: "A segment starts within half a second of its time in the MPD, or half of @duration without a timeline.",
    hint: "Players stall, because they get no pictures for that time. " +
      "Correct S@t or @presentationTimeOffset, or use a SegmentTimeline.",
    check(measured, report): void {
      const { segments, timing } = measured.rendition;
      segments.forEach(({ start, duration }, i) => {
        const video = timed(measured, i);
        // The clock of a transport stream wraps, and has a start of its own.
        if (!video || start === undefined || video.container === "mpegts") return;
        const offsets = STARTS.flatMap((key) => [video[key] - start, video[key] - video.shift - start]);
        const limit = Math.max(GROSS, timing === "nominal" ? duration / 2 || 0 : 0) + ROUNDING;
        if (offsets.some((offset) => Math.abs(offset) <= limit)) return;
        const message =
          `${timing === "sidx" ? "The index" : "The MPD"} puts ${measured.nameOf(i)} at ${seconds(start)}, ` +
          `but its video starts at ${seconds(video.earliest - video.shift)}.`;
        report({
          at: lineOf(measured, i),
          field: { "S@d": "S@t", sidx: "sidx" }[timing as string] ?? "@duration",
          message,
        });
      });
    },
  }),
  packageRule({
    id: "dash/period-coverage",
    ...DASH_IF.tolerated("representations"),
    summary: "The audio and video segments of a static MPD cover their Period, within half a second.",
    hint: "Players may stall at the edge of the Period. Correct its duration or @presentationTimeOffset.",
    check(measured, report): void {
      const { segments, period, timing, kind, at, listed } = measured.rendition;
      const last = segments.length - 1;
      if (!period || !listed || last < 0 || (kind !== "main" && kind !== "audio")) return;
      const video = timed(measured, last);
      const ownEnd = video ? video.earliest - video.shift + ownLength(measured, last) : NaN;
      const declaredEnd = (segments[last].start ?? NaN) + segments[last].duration;
      const end = timing === "nominal" || Number.isNaN(declaredEnd)
        ? video?.container === "mpegts" ? NaN : ownEnd
        : declaredEnd;
      const late = (segments[0].start ?? NaN) - period.start;
      if (late > GROSS) {
        report({ at, field: "start", message: `The first segment starts ${seconds(late)} after the Period does.` });
      }
      if (period.end - end > GROSS) {
        report({
          at,
          field: "end",
          message: `The last segment ends ${seconds(period.end - end)} before the Period does.`,
        });
      }
    },
  }),
];
