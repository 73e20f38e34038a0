// The declared size and frame rate, against the video.
import type { VideoFormat } from "../../media/video_format.ts";
import type { Rule } from "../../rule/rule.ts";
import { packageRule } from "../findings.ts";
import type { Video } from "../segments/measured.ts";
import { inBoth } from "../sources.ts";
import { decimals } from "../words.ts";
import type { Offered } from "./subject.ts";

/** Packagers round a display size, some to even numbers. */
const SIZE_SLACK = 2;
/** Lets 23.98 stand for 23.976, but not 24. */
const RATE_SLACK = 0.0004;
/** Times in milliseconds, a variable rate and a few pictures each give a rougher measure. */
const ROUGH_RATE_SLACK = 0.02;

function aspectOf({ sampleAspect }: VideoFormat): number {
  return sampleAspect?.num && sampleAspect.den ? sampleAspect.num / sampleAspect.den : 1;
}

/** The formats of the videos, the largest first. */
export function formatsOf(videos: readonly Video[]): VideoFormat[] {
  return videos.flatMap(({ formats }) => formats).sort((a, b) => b.width * b.height - a.width * a.height);
}

export function displaySize(format: VideoFormat): string {
  return `${Math.round(format.width * aspectOf(format))}x${format.height}`;
}

/** The coded size, either way of stretching it, or any of those turned by a quarter. */
function showsAt(format: VideoFormat, size: { width: number; height: number }): boolean {
  const { width, height } = format;
  const aspect = aspectOf(format);
  return [[width, height], [width * aspect, height], [width, height / aspect]]
    .flatMap(([a, b]) => [[a, b], [b, a]])
    .some(([a, b]) => Math.abs(a - size.width) <= SIZE_SLACK && Math.abs(b - size.height) <= SIZE_SLACK);
}

/** The lowest mean and the highest rate of the videos. */
export function frameRatesOf(videos: readonly Video[]): { mean: number; highest: number; slack: number } | undefined {
  const timed = videos.filter(({ stream }) => stream.pictures > 1 && stream.meanFrameRate);
  if (timed.length === 0) return;
  const mean = Math.min(...timed.map(({ stream }) => stream.meanFrameRate!));
  const highest = Math.max(...timed.map(({ stream }) => stream.highestFrameRate!));
  const isRough = mean !== highest ||
    timed.some(({ container, stream }) => container === "matroska" || stream.pictures < 8);
  return { mean, highest, slack: isRough ? ROUGH_RATE_SLACK : RATE_SLACK };
}

/** As @frameRate has it: "24" or "24000/1001". */
function asFraction(rate: number): string {
  const whole = Math.round(rate * 1.001);
  if (Number.isInteger(rate)) return `${rate}`;
  return Math.abs(whole / 1.001 - rate) < 0.002 ? `${whole * 1000}/1001` : `${Math.round(rate * 1000)}/1000`;
}

export const PICTURE_RULES: readonly Rule<Offered>[] = [
  packageRule({
    id: "manifest/picture-size",
    ...inBoth("4.3.4.2").practice(),
    summary: "RESOLUTION is the coded or the display size of the video. @width, @height and @sar are the coded ones.",
    hint: "Players use the size to choose a rendition for their screen.",
    check({ offer, videos }, report): void {
      const formats = formatsOf(videos);
      const [largest] = formats;
      if (!largest) return;
      const { resolution, sampleAspect } = offer;
      if (resolution && !formats.some((format) => showsAt(format, resolution.value))) {
        const [actual, expected] = [`${resolution.value.width}x${resolution.value.height}`, displaySize(largest)];
        const message = `RESOLUTION is ${actual}, but the video is shown at ${expected}. Write RESOLUTION=${expected}.`;
        report({ at: resolution.at, field: resolution.name, actual, expected, message });
      }
      for (const [side, most] of [["width", offer.maxWidth], ["height", offer.maxHeight]] as const) {
        const own = offer[side];
        const isWrong = own && !formats.some((format) => format[side] === own.value);
        for (const stated of [isWrong ? own : undefined, most && most.value < largest[side] ? most : undefined]) {
          if (!stated) continue;
          const message = `${stated.name} is ${stated.value}, but the video's ${side} is ${largest[side]}. Write ${
            largest[side]
          }.`;
          report({ at: stated.at, field: stated.name, actual: stated.value, expected: `${largest[side]}`, message });
        }
      }
      const { sampleAspect: coded } = largest;
      if (
        sampleAspect && coded?.num &&
        formats.every((format) => Math.abs(sampleAspect.value / aspectOf(format) - 1) > 0.01)
      ) {
        const expected = `${coded.num}:${coded.den}`;
        const message = `@sar is not the shape of the video's samples. Write ${expected}.`;
        report({ at: sampleAspect.at, field: sampleAspect.name, expected, message });
      }
    },
  }),
  packageRule({
    id: "manifest/frame-rate",
    ...inBoth("4.3.4.2").practice(),
    summary: "The declared frame rate is that of the video.",
    hint: "Players use it to set the refresh rate of the screen, and skip rates that they can't play.",
    check({ offer: { frameRate, maxFrameRate, format }, videos, measured }, report): void {
      const rates = frameRatesOf(videos);
      if (!rates || measured[0].rendition.kind !== "main") return;
      const { mean, highest, slack } = rates;
      const mayBeHigher = measured.some(({ hasOtherMedia }) => hasOtherMedia);
      const isWrong = frameRate &&
        (frameRate.value < mean * (1 - slack) || (frameRate.value > highest * (1 + slack) && !mayBeHigher));
      for (
        const stated of [
          isWrong ? frameRate : undefined,
          maxFrameRate && maxFrameRate.value < mean * (1 - slack) ? maxFrameRate : undefined,
        ]
      ) {
        if (!stated) continue;
        const rate = format === "hls" ? highest : mean;
        const expected = format === "hls" ? rate.toFixed(3) : asFraction(rate);
        const message = `${stated.name} is ${
          decimals(stated.value)
        }, but the video has ${rate} frames a second. Write ${expected}.`;
        report({ at: stated.at, field: stated.name, actual: decimals(stated.value), expected, message });
      }
    },
  }),
];
