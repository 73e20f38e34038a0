// What the reader of MPDs and of their indexes finds.
import { detectedRule, type Rule, type Violation } from "../../rule/rule.ts";
import { DASH, DASH_IF } from "../sources.ts";

export const xml: Rule<Violation> = detectedRule({
  id: "dash/xml",
  ...DASH.shall(),
  summary: "An MPD is well-formed XML, whose root is MPD in the namespace urn:mpeg:dash:schema:mpd:2011.",
  hint: 'The file may be cut short. In a URL, write "&" as "&amp;".',
});

export const required: Rule<Violation> = detectedRule({
  id: "dash/required",
  ...DASH.shall(),
  summary: "Every required element and attribute is there, including all that is needed to find the segments.",
  hint: "Add it. Players refuse the MPD without it, or can't work out the URLs of the segments.",
});

export const interoperability: Rule<Violation> = detectedRule({
  id: "dash/interoperability",
  ...DASH_IF.tolerated("timing model and adaptation sets"),
  summary:
    "Video has @width, @height and @frameRate, a dynamic MPD has UTCTiming, and no duration has months or years.",
  hint: "Most players accept this. Set it in the packager, and give durations in seconds.",
});

export const value: Rule<Violation> = detectedRule({
  id: "dash/value",
  ...DASH.shall(),
  summary: "Every attribute that is read has a value of its type.",
  hint: "Correct the value.",
});

export const duplicateId: Rule<Violation> = detectedRule({
  id: "dash/duplicate-id",
  ...DASH.shall(),
  summary: "No two Periods have the same @id, nor do two Representations of one AdaptationSet.",
  hint: "Players use @id to identify them. Give each a different one.",
});

export const template: Rule<Violation> = detectedRule({
  id: "dash/template",
  ...DASH_IF.shall("addressing"),
  summary: "A template has only known identifiers, and names each segment by either $Number$ or $Time$.",
  hint: 'The identifiers are $RepresentationID$, $Bandwidth$, $Number$ and $Time$. Write "$$" for a dollar sign.',
});

export const timeline: Rule<Violation> = detectedRule({
  id: "dash/timeline",
  ...DASH_IF.tolerated("explicit addressing"),
  summary: "The S elements of a SegmentTimeline leave no gap and don't overlap. A dynamic MPD may have gaps.",
  hint: "Players skip or stall there. The source may have lost pictures.",
});

export const periodTiming: Rule<Violation> = detectedRule({
  id: "dash/period-timing",
  ...DASH_IF.tolerated("periods"),
  summary: "The Periods of a static MPD follow each other from time 0, and end at @mediaPresentationDuration.",
  hint: "Give each Period its true duration, and let the next start where it ends.",
});

export const index: Rule<Violation> = detectedRule({
  id: "dash/index",
  ...DASH_IF.shall("indexed addressing"),
  summary: "@indexRange holds a whole sidx box, or the Cues of WebM, which lists at least one segment.",
  hint: "The file may have changed after the MPD was written. Package it again.",
});

export const indexTimescale: Rule<Violation> = detectedRule({
  id: "dash/index-timescale",
  ...DASH_IF.tolerated("indexed addressing"),
  summary: "SegmentBase@timescale, where it is given, is the timescale of the sidx box.",
  hint: "Write the timescale of the sidx box, and give @presentationTimeOffset in it too.",
});
