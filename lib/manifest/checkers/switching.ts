// The renditions between which a player switches, against each other.
import type { Rule } from "../../rule/rule.ts";
import { type Fault, packageRule } from "../findings.ts";
import type { Stated } from "../model.ts";
import { lineOf, type Measured, type SegmentVideo } from "../segments/measured.ts";
import { APPLE, DASH_IF } from "../sources.ts";
import { seconds } from "../words.ts";
import { areAlike, codePointName, codePoints } from "./hdr.ts";
import { frameNear } from "./times.ts";

/** A rendition, and the first of its set that has video. */
export interface Pair {
  format: "hls" | "dash";
  aligned: Stated<true> | undefined;
  measured: Measured;
  model: Measured;
}

function distance(a: SegmentVideo, b: SegmentVideo): number {
  const distances = [a.earliest - b.earliest, a.earliest - a.shift - b.earliest + b.shift, a.decode - b.decode];
  return Math.min(...distances.map(Math.abs).filter((distance) => distance >= 0));
}

/** The first segment that doesn't start with its counterpart. All later ones mostly follow from it. */
function misalignment({ measured, model }: Pair): Fault | undefined {
  // The windows of live renditions may differ by a few segments.
  let shift = 0;
  if (measured.rendition.live || model.rendition.live) {
    if ([measured, model].some(({ rendition }) => rendition.segments.some(({ discontinuity }) => discontinuity))) {
      return;
    }
    const [own, other] = [measured, model].map(({ segments }) => segments.findIndex((video) => video?.timed));
    if (own < 0 || other < 0) return;
    const nearest = ({ segments }: Measured, to: SegmentVideo): number =>
      segments.findIndex((video) => video?.timed && video.latest >= to.earliest + (to.latest - to.earliest) / 2);
    const isLater = measured.segments[own]!.earliest >= model.segments[other]!.earliest;
    const found = isLater ? nearest(model, measured.segments[own]!) : nearest(measured, model.segments[other]!);
    if (found < 0) return;
    shift = isLater ? found - own : other - found;
  }
  for (let i = 0; i < measured.segments.length; i++) {
    const [video, other] = [measured.segments[i], model.segments[i + shift]];
    if (!video?.timed || !other?.timed) continue;
    if (!(distance(video, other) > Math.max(frameNear(measured, i), frameNear(model, i + shift)) + 0.002)) continue;
    const message =
      `${measured.nameOf(i)} starts at ${seconds(video.earliest - video.shift)}, but its counterpart in ` +
      `${model.rendition.name} starts at ${seconds(other.earliest - other.shift)}.`;
    return { at: lineOf(measured, i), message };
  }
}

const KEY_FRAME_HINT = "Encode all renditions with key frames at the same times, and without scene-cut key frames.";

export const SWITCHING_RULES: readonly Rule<Pair>[] = [
  packageRule({
    id: "hls/segment-alignment",
    ...APPLE.should("8.22"),
    summary: "The video segments of all variant streams start at the same times, within one frame.",
    hint: KEY_FRAME_HINT,
    check(pair, report): void {
      const fault = pair.format === "hls" && misalignment(pair);
      if (fault) report(fault);
    },
  }),
  packageRule({
    id: "dash/segment-alignment",
    ...DASH_IF.shall("segment alignment"),
    summary:
      "Where an AdaptationSet says that its segments are aligned, they start at the same times, within one frame.",
    hint: KEY_FRAME_HINT,
    check(pair, report): void {
      const { aligned } = pair;
      const fault = aligned && misalignment(pair);
      if (fault) report({ at: aligned.at, field: aligned.name, message: `${aligned.name} is true. ${fault.message}` });
    },
  }),
  packageRule({
    id: "dash/colour-differs",
    ...DASH_IF.tolerated("video adaptation sets"),
    summary:
      "The Representations of an AdaptationSet have the same colour primaries, transfer characteristics and matrix.",
    hint: "Players switch freely within a set. Put HDR and SDR video in sets of their own.",
    check({ format, measured, model }, report): void {
      for (const part of format === "dash" ? ["transfer", "primaries", "matrix"] as const : []) {
        const [own, other] = [measured, model].map(({ videos }) => codePoints(videos[0], part)[0]);
        if (own === undefined || other === undefined || areAlike(part, own, other)) continue;
        const message =
          `The video has ${part} ${codePointName(part, own)}, but Representation ${model.rendition.name} ` +
          `of the same AdaptationSet has ${codePointName(part, other)}.`;
        return report({ at: measured.rendition.at, field: part, message });
      }
    },
  }),
];
