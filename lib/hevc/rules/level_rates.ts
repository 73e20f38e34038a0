// How fast a level lets pictures follow each other (A.4.2, items a and b).
import { fitLevel } from "../../media/level_fixes.ts";
import { DeferredViolation, type Report, type Rule, rule } from "../../rule/rule.ts";
import { MAX_PICTURE_RATE } from "../format.ts";
import type { Limits } from "../levels.ts";
import { shall, tolerated } from "./define.ts";
import { atLevel, LEVEL_HINT } from "./level_sets.ts";

/** Absorbs the rounding of a rate that is exactly on a limit. */
export const ROUNDING: number = 1 + 1e-9;

/** A picture of this many luma samples is followed by the next after this time. */
export interface Spacing {
  limits: Limits;
  samples: number;
  seconds: number;
}

function highestRate({ level }: Limits, samples: number): number {
  return Math.min(MAX_PICTURE_RATE, level.MaxLumaSr / samples);
}

export function allowsSpacing(limits: Limits, samples: number, seconds: number): boolean {
  return seconds * highestRate(limits, samples) * ROUNDING >= 1;
}

const rounded = (value: number): number => Number(value.toFixed(3));

function checkRate({ limits, samples, seconds }: Spacing, report: Report): void {
  if (allowsSpacing(limits, samples, seconds)) return;
  report(
    new DeferredViolation("PicturesPerSecond", () => {
      const [actual, most] = [1 / seconds, highestRate(limits, samples)].map(rounded);
      const message = `The stream has ${actual} pictures a second; of this size, ${most} are the most ${
        atLevel(limits)
      }.`;
      return { actual, expected: `at most ${most}`, message };
    }),
  );
}

/** For a rule on single steps. `describe` puts their length in milliseconds into a sentence. */
function checkStep(field: string, describe: (time: number) => string): Rule<Spacing>["check"] {
  return ({ limits, samples, seconds }, report) => {
    if (allowsSpacing(limits, samples, seconds)) return;
    const least = rounded(1000 / highestRate(limits, samples));
    const message = `${describe(rounded(1000 * seconds))}; for this size, ${least} ms are the least ${
      atLevel(limits)
    }.`;
    report({ field, message });
  };
}

export const levelSampleRate: Rule<Spacing> = rule({
  id: "hevc/level-sample-rate",
  ...shall("A.4.2"),
  summary: "At the rate that the stream states, its pictures are within the level's luma sample rate.",
  hint: `If a picture lasts several ticks of the VUI's clock, give the real rate with --frame-rate. ${LEVEL_HINT}`,
  fix: fitLevel,
  check: checkRate,
});

export const assumedSampleRate: Rule<Spacing> = rule({
  id: "hevc/level-sample-rate-assumed",
  ...tolerated("A.4.2"),
  summary: "The pictures are within the level's luma sample rate, at a frame rate that the stream does not " +
    "state for certain. That rate comes from the container, from --frame-rate, or " +
    "from a clock that may tick twice for each frame.",
  hint: `If this is not the real rate, give that with --frame-rate. ${LEVEL_HINT}`,
  fix: fitLevel,
  check: checkRate,
});

export const levelRateAfterLatePicture: Rule<Spacing> = rule({
  id: "hevc/level-rate-after-late-picture",
  ...tolerated("A.4.2"),
  summary: "In low-delay mode, a late picture leaves a decoder of the level enough time to " +
    "decode it before the next picture is due.",
  hint: "A decoder catches up later. To conform, the encoder must skip pictures after a large one.",
  check: checkStep(
    "au_cpb_removal_delay_minus1",
    (time) => `The picture is due ${time} ms after the late one before it`,
  ),
});

export const levelOutputRate: Rule<Spacing> = rule({
  id: "hevc/level-output-rate",
  ...tolerated("A.4.2"),
  summary: "With the output times of the HRD, the picture rate is within the level's luma sample rate.",
  hint: `Most players follow the container's times instead. ${LEVEL_HINT}`,
  fix: fitLevel,
  check: checkStep("pic_dpb_output_delay", (time) => `Two pictures are output ${time} ms apart`),
});
