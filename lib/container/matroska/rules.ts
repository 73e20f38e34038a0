import { citations } from "../../rule/citation.ts";
import { detectedRule, type Rule, type Violation } from "../../rule/rule.ts";

const REMUX = 'The file is damaged, or its muxer is at fault. "mkvmerge -o out.mkv IN" can often recover the rest.';
/** For faults at which mkvmerge stops, or writes a file without the track. */
const FROM_SOURCE = "The file is damaged, or its muxer is at fault. Get another copy, or mux it again from its source.";

export const elementHeader: Rule<Violation> = detectedRule({
  id: "matroska/element-header",
  ...citations("RFC 8794").shall(),
  summary: "An element starts with an ID of 1 to 4 bytes and a size of 1 to 8 bytes.",
  hint: REMUX,
});

export const elementSize: Rule<Violation> = detectedRule({
  id: "matroska/element-size",
  ...citations("RFC 8794; RFC 9559").shall(),
  summary: "An element ends within its parent, and its size suits its type. Only a Segment or Cluster may omit it.",
  hint: REMUX,
});

export const elementMissing: Rule<Violation> = detectedRule({
  id: "matroska/element-missing",
  ...citations("RFC 9559").shall(),
  summary: "The elements that describe a track are present.",
  hint: FROM_SOURCE,
});

export const tracksUnreachable: Rule<Violation> = detectedRule({
  id: "matroska/tracks-unreachable",
  ...citations("RFC 9559").shall(),
  summary: "The Tracks element comes before the first Cluster, or a SeekHead before that Cluster points to it.",
  hint: "FFmpeg and the players built on it find no track. Mux the file again from its source. If it has no " +
    'SeekHead, "mkvmerge -o out.mkv IN" repairs it. If the SeekHead is wrong, mkvmerge loses the tracks.',
});

export const blockSyntax: Rule<Violation> = detectedRule({
  id: "matroska/block-syntax",
  ...citations("RFC 9559").shall(),
  summary: "A block holds its whole header, and the frames of a lace fill it exactly.",
  hint: REMUX,
});

export const blockTrack: Rule<Violation> = detectedRule({
  id: "matroska/block-track",
  ...citations("RFC 9559").practice(),
  summary: "A block belongs to a track that the Tracks element lists.",
  hint: "Players skip such blocks. They may be all that is left of a removed track, or a sign of damage.",
});

export const frameEncoding: Rule<Violation> = detectedRule({
  id: "matroska/frame-encoding",
  ...citations("RFC 9559; WebM Encryption").shall(),
  summary: "A compressed frame can be expanded, and the partitions of an encrypted frame lie in order inside it.",
  hint: FROM_SOURCE,
});
