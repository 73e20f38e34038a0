// What the reader of playlists finds.
import { detectedRule, type Rule, type Violation } from "../../rule/rule.ts";
import { APPLE_HLS, HLS, HLS_2 } from "../sources.ts";

export const header: Rule<Violation> = detectedRule({
  id: "hls/header",
  ...HLS.shall("4.3.1.1"),
  summary: "The first line of a playlist is #EXTM3U.",
  hint: "Put #EXTM3U on the first line, with nothing before it.",
});

export const encoding: Rule<Violation> = detectedRule({
  id: "hls/encoding",
  ...HLS.shall("4.1"),
  summary: "A playlist is UTF-8 without a byte-order mark or control characters, and its lines end with LF or CR LF.",
  hint: 'Save it as "UTF-8", not as "UTF-8 with BOM" or "Unicode".',
});

export const looseSyntax: Rule<Violation> = detectedRule({
  id: "hls/loose-syntax",
  ...HLS.tolerated("4.1"),
  summary: "A playlist has no stray white space or comma, and EXTINF has a comma after its duration.",
  hint: "Most players accept this, but strict ones refuse the playlist.",
});

export const tagSyntax: Rule<Violation> = detectedRule({
  id: "hls/tag-syntax",
  ...HLS.shall("4.2"),
  summary: "Every value has the type that its tag or attribute defines, and no attribute comes twice.",
  hint: "Players refuse the playlist or ignore the tag. Correct the value.",
});

export const unknownTag: Rule<Violation> = detectedRule({
  id: "hls/unknown-tag",
  ...HLS.practice("6.3.1"),
  summary: "No tag looks like a known tag with wrong spelling or letter case.",
  hint: "Players ignore a tag that they don't know.",
});

export const required: Rule<Violation> = detectedRule({
  id: "hls/required",
  ...HLS.shall("4.3"),
  summary: "Every required tag, attribute and URI line is there.",
  hint: "Add it. Players refuse the playlist without it.",
});

export const attributeConflict: Rule<Violation> = detectedRule({
  id: "hls/attribute-conflict",
  ...HLS.tolerated("4.3"),
  summary: "The attributes of a tag do not conflict with each other, or with the other tags of its group.",
  hint: "Remove or correct the attribute. Strict players refuse the playlist.",
});

export const tagPlace: Rule<Violation> = detectedRule({
  id: "hls/tag-place",
  ...HLS.shall("4.3"),
  summary:
    "Each tag is in the right kind of playlist and in the right order. A tag for the whole playlist appears only once.",
  hint: "Move or remove the tag.",
});

export const version: Rule<Violation> = detectedRule({
  id: "hls/version",
  ...HLS.tolerated("7"),
  summary: "EXT-X-VERSION is at least what the playlist's tags and attributes need.",
  hint: "Most players ignore the version, but an old one may then misread the playlist.",
});

export const targetDuration: Rule<Violation> = detectedRule({
  id: "hls/target-duration",
  ...HLS.shall("4.3.3.1"),
  summary: "No EXTINF, rounded to the nearest integer, is above EXT-X-TARGETDURATION.",
  hint: "Raise EXT-X-TARGETDURATION, or encode key frames more often.",
});

export const byteRangeStart: Rule<Violation> = detectedRule({
  id: "hls/byte-range-start",
  ...HLS.shall("4.3.2.2"),
  summary: "An EXT-X-BYTERANGE without an offset follows a range of the same file.",
  hint: "Write the range as LENGTH@OFFSET.",
});

export const variable: Rule<Violation> = detectedRule({
  id: "hls/variable",
  ...HLS_2.shall("EXT-X-DEFINE"),
  summary: "Every variable is defined once, before it is used, and what it imports exists.",
  hint: 'Define it in this playlist: #EXT-X-DEFINE:NAME="x",VALUE="y", or #EXT-X-DEFINE:IMPORT="x".',
});

export const group: Rule<Violation> = detectedRule({
  id: "hls/group",
  ...HLS.shall("4.3.4.2"),
  summary: "Every group that a variant stream names has an EXT-X-MEDIA tag of that type.",
  hint: "Add the EXT-X-MEDIA tag, or correct its TYPE or GROUP-ID.",
});

export const playlistKind: Rule<Violation> = detectedRule({
  id: "hls/playlist-kind",
  ...HLS.shall("4.3.4"),
  summary: "A multivariant playlist names media playlists, and an I-frame stream names one with EXT-X-I-FRAMES-ONLY.",
  hint: "Correct the URI, or the tag that has it.",
});

export const empty: Rule<Violation> = detectedRule({
  id: "hls/empty",
  ...HLS.practice("4.1"),
  severity: "error",
  summary: "A multivariant playlist has a variant stream, and a finished media playlist has a segment.",
  hint: "There is nothing to play. The packager may have stopped early.",
});

export const unfinished: Rule<Violation> = detectedRule({
  id: "hls/unfinished",
  ...HLS.practice("4.3.3.4"),
  summary: "A playlist of type VOD has EXT-X-ENDLIST.",
  hint: "The file may be cut short. Some players treat it as live, and start near its end.",
});

export const playlistsAgree: Rule<Violation> = detectedRule({
  id: "hls/playlists-agree",
  ...HLS.tolerated("6.2.4"),
  errorUnder: APPLE_HLS,
  summary:
    "The media playlists of a package have the same target duration, type, length and number of discontinuities.",
  hint: "Package all renditions in one run, with the same segment duration.",
});

export const segmentTables: Rule<Violation> = detectedRule({
  id: "hls/segment-tables",
  ...HLS.shall("3.2"),
  summary: "A transport stream segment has a program association table, unless EXT-X-MAP applies to it.",
  hint: "A player that starts at this segment can't find its streams. Write the PAT and the PMT at its start.",
});
