// Whether a player can start at each segment, and whether that is as the manifest says.
import { describeNalType } from "../../hevc/syntax/nal.ts";
import type { Rule } from "../../rule/rule.ts";
import { packageRule, type ReportFault } from "../findings.ts";
import { lineOf, type Measured, NO_ACCESS, type SegmentVideo, startOf } from "../segments/measured.ts";
import { HLS, inBoth } from "../sources.ts";

/** What is claimed for a segment: the highest type of stream access point, and the words for who claims it. */
interface Claim {
  access: number;
  field: string;
  words: string;
}

/** Types 4 to 6 allow a start without a key picture. */
const LAST_KEY_TYPE = 3;

function claimFor({ rendition: { access, segments } }: Measured, index: number): Claim | undefined {
  const own = segments[index].access;
  if (own !== undefined && !(access && access.value <= own)) {
    return { access: own, field: "SAP_type", words: `the sidx box has SAP_type ${own}` };
  }
  if (!access) return;
  const { name, value, at } = access;
  return {
    access: value,
    field: name,
    words: `line ${at.line} of ${at.source} has ${name}${name.startsWith("@") ? `="${value}"` : ""}`,
  };
}

/** Reports each segment for which `fault` has words. They complete "SEGMENT ...". */
function eachSegment(
  measured: Measured,
  report: ReportFault,
  fault: (video: SegmentVideo, claim: Claim | undefined) => string | false | undefined,
): void {
  measured.segments.forEach((video, i) => {
    if (!video?.access || video.access === 1) return;
    const claim = claimFor(measured, i);
    const what = fault(video, claim);
    if (!what) return;
    const message = `${measured.nameOf(i)} ${what}${claim ? `, but ${claim.words}` : ""}.`;
    report({ at: startOf(measured, i), field: claim?.field, message });
  });
}

export function startWords({ lacksParameterSets, nalType }: SegmentVideo): string {
  if (lacksParameterSets) return "has no parameter sets before its first picture";
  return nalType < 0 ? "doesn't start with a key frame" : `starts with a picture of type ${describeNalType(nalType)}`;
}

export const ACCESS_RULES: readonly Rule<Measured>[] = [
  packageRule({
    id: "manifest/segment-start",
    ...inBoth("3").should(),
    summary: "A segment starts with a random access picture. In a transport stream, the parameter sets come before it.",
    hint: "Players can't seek to it or switch there. Put a key frame at each segment boundary.",
    check: (measured, report) =>
      eachSegment(measured, report, (video, claim) => video.access === NO_ACCESS && !claim && startWords(video)),
  }),
  packageRule({
    id: "manifest/segment-independence",
    ...inBoth("4.3.5.1").shall(),
    summary: "A segment that is declared to be independent, or to start with a stream access point, can be decoded " +
      "from its start.",
    hint: "Players that seek or switch there show broken pictures or stop. Put a key frame at each segment boundary.",
    check: (measured, report) =>
      eachSegment(
        measured,
        report,
        (video, claim) => video.access === NO_ACCESS && claim && claim.access <= LAST_KEY_TYPE && startWords(video),
      ),
  }),
  packageRule({
    id: "manifest/segment-leading-pictures",
    ...inBoth("4.3.5.1").tolerated(),
    summary: "A segment that is declared independent starts with no leading pictures of a kind that this forbids.",
    hint: 'Players drop pictures when they seek or switch there. Encode closed GOPs: "x265 --no-open-gop".',
    check: (measured, report) =>
      eachSegment(measured, report, ({ access }, claim) =>
        claim && access > claim.access && access <= LAST_KEY_TYPE &&
        (access === LAST_KEY_TYPE
          ? "starts an open GOP, whose leading (RASL) pictures need the segment before it"
          : "has leading (RADL) pictures, which make it a stream access point of type 2")),
  }),
];

/** An I-frame playlist, and the rendition in whose files its ranges lie. */
export const iFrameRange: Rule<{ frames: Measured; lender: Measured }> = packageRule({
  id: "hls/i-frame-range",
  ...HLS.shall("4.3.3.6"),
  summary:
    "Each range of an I-frame playlist holds an intra picture. In MP4, it holds all of it and the moof box before it.",
  hint: "Fast forward and scrubbing fail. Write the I-frame playlist again from the current segments.",
  check({ frames, lender }, report): void {
    if (lender.hasUnread || lender.hasOtherMedia) return;
    frames.rendition.segments.forEach(({ uri, range, encryption }, i) => {
      const edges = lender.intraPictures!.get(uri);
      if (!edges || !range || encryption?.samplesOnly === false || Number.isNaN(frames.sizes[i])) return;
      // The first picture that starts after the range does. Its container's header comes before it.
      let [low, high] = [0, edges.length / 2];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (edges[2 * middle] > range.offset) high = middle;
        else low = middle + 1;
      }
      if (edges[2 * low + 1] <= range.offset + range.length) return;
      const message = `The range ${range.length}@${range.offset} of ${
        frames.nameOf(i)
      } holds no whole intra picture with its header.`;
      report({ at: lineOf(frames, i), field: "EXT-X-BYTERANGE", message });
    });
  },
});
