// What the readers of both formats find while they open files and look at segments.
import { detectedRule, type Rule, type Violation } from "../rule/rule.ts";
import { DASH_IF, inBoth } from "./sources.ts";

export const fileMissing: Rule<Violation> = detectedRule({
  id: "manifest/file-missing",
  ...inBoth("6.2.1").shall(),
  summary: "Every playlist, init segment and media segment that a manifest names exists.",
  hint: "Players stop there. Check that the upload is complete, and the path and its letter case.",
});

export const edgeSegmentMissing: Rule<Violation> = detectedRule({
  id: "manifest/edge-segment-missing",
  ...inBoth("6.2.2").practice(),
  summary: "The oldest and newest segments of a live manifest exist, and so does a short last segment of a template.",
  hint: "A live segment may have expired during the check. Otherwise, correct the clock or the length of the Period.",
});

export const uri: Rule<Violation> = detectedRule({
  id: "manifest/uri",
  ...inBoth("6.3.1").shall(),
  summary: "Every URI is valid, and a manifest on a server names no local file.",
  hint: "Write a path relative to the manifest, or an HTTP URL.",
});

export const byteRange: Rule<Violation> = detectedRule({
  id: "manifest/byte-range",
  ...inBoth("4.3.2.2").shall(),
  summary: "A byte range lies in its file, and starts and ends where a box, a packet or a cluster does.",
  hint: "The file may have changed after the manifest was written. Package it again.",
});

export const rangePastEnd: Rule<Violation> = detectedRule({
  id: "manifest/range-past-end",
  ...DASH_IF.practice("addressing"),
  summary: "A byte range does not end one byte after the end of its file.",
  hint: "A range names its last byte, counted from 0. Servers cut the range to the file, so playback works.",
});

export const segmentFormat: Rule<Violation> = detectedRule({
  id: "manifest/segment-format",
  ...inBoth("3.1").shall(),
  summary: "A segment is whole, is of the same format as the ones before it, and has media.",
  hint: "The file may be cut short, be an error page, or be encrypted without the manifest saying so.",
});

export const initSegment: Rule<Violation> = detectedRule({
  id: "manifest/init-segment",
  ...inBoth("3.3").shall(),
  summary: "MP4 and WebM segments have an init segment that describes their tracks.",
  hint: "Name it with EXT-X-MAP in HLS, and with @initialization or Initialization in DASH.",
});

export const fragmentHeader: Rule<Violation> = detectedRule({
  id: "manifest/fragment-header",
  ...inBoth("3.3").shall(),
  summary: "Every track fragment has a tfdt box, and counts its offsets from its moof box.",
  hint: 'Write fragments for streaming: "ffmpeg -movflags +frag_keyframe+empty_moov+default_base_moof".',
});

export const segmentIndex: Rule<Violation> = detectedRule({
  id: "manifest/segment-index",
  ...DASH_IF.practice("index segment"),
  summary: "The references of a sidx box in a segment start and end where boxes do, and @indexRange points to the box.",
  hint: "The segment was changed after its index was written. Package it again.",
});
