// Rules on the times that a container gives its samples.
import { ffmpegCopy, MUX_HEVC_AGAIN } from "../../media/mux_hint.ts";
import type { EditList } from "../../media/sample.ts";
import { citations } from "../../rule/citation.ts";
import { detectedRule, type Rule, rule, type Violation } from "../../rule/rule.ts";
import { orderPresentationTimes } from "./fixes.ts";

const PRACTICE = citations("Playback practice").practice();
const CONTINUITY = citations("ISO/IEC 14496-12; ISO/IEC 13818-1").practice();
const RETIME = `${MUX_HEVC_AGAIN} For AV1, use ${ffmpegCopy("-bsf:v setts=ts=N/25/TB")}.`;
const DROP_EDITS = `To show all samples, use ${ffmpegCopy("", "-ignore_editlist 1 -i IN")}. ` +
  "Check the sound afterwards: it may be a few frames out of sync.";
const SET_CLOCK = `${ffmpegCopy("-bsf:v hevc_metadata=tick_rate=25")} (av1_metadata for AV1)`;

export const presentationOrder: Rule<Violation> = detectedRule({
  id: "timing/presentation-order",
  ...PRACTICE,
  severity: "error",
  summary: "The container's presentation times rise in the order in which the pictures are output.",
  hint: "Players stutter or drop pictures. FFmpeg writes such times when it copies raw HEVC with B-frames.",
  fix: orderPresentationTimes,
});

export const fragmentStartTime: Rule<Violation> = detectedRule({
  id: "timing/fragment-start-time",
  ...PRACTICE,
  summary: "The key frame that starts an MP4 fragment has a later presentation time than its leading pictures.",
  hint: "Players may stutter there. FFmpeg writes such times when it cuts open GOPs into HLS or DASH segments. " +
    "Encode with closed GOPs (x265: --no-open-gop), or give movflags=+skip_sidx to -hls_segment_options, or to " +
    "-format_options for DASH.",
});

export const timeMissing: Rule<Violation> = detectedRule({
  id: "timing/time-missing",
  ...PRACTICE,
  summary: "Every sample has a presentation time. A transport stream has a PTS at least every 0.7 seconds.",
  hint: `Players must guess when to show such pictures. ${RETIME}`,
});

export const timeRepeated: Rule<Violation> = detectedRule({
  id: "timing/time-repeated",
  ...PRACTICE,
  summary: "No two samples that are shown have the same presentation time.",
  hint: `Players show only one of them. If timing/fragment-start-time is reported too, follow its hint. ${RETIME}`,
});

export const gap: Rule<Violation> = detectedRule({
  id: "timing/gap",
  ...CONTINUITY,
  summary: "No time is missing between MP4 fragments, or in a transport stream that marks no discontinuity.",
  hint: "A segment may be missing, or the recording was interrupted. Players freeze or stop at the gap.",
});

export const overlap: Rule<Violation> = detectedRule({
  id: "timing/overlap",
  ...CONTINUITY,
  summary: "Times don't step back between MP4 fragments, in an IVF file, or in a transport stream that marks no " +
    "discontinuity.",
  hint: "A segment may be repeated or out of order, or files were joined byte by byte. Players drop pictures or stop " +
    `there. To join files with new times, use ${ffmpegCopy("", "-f concat -i list.txt")}.`,
});

export const editListEntry: Rule<EditList> = rule({
  id: "timing/edit-list-entry",
  ...citations("ISO/IEC 14496-12").tolerated(),
  summary: "An edit has a media_time of at least -1 and no negative rate, and the movie has a timescale for it.",
  hint: `Players handle this in different ways. ${DROP_EDITS}`,
  check({ edits, movieTimescale }, report): void {
    if (movieTimescale === 0) {
      report({ field: "timescale", message: "The movie has no timescale, so the edits have no length." });
    }
    for (const { media_time, media_rate } of edits) {
      if (media_time < -1) report({ field: "media_time", actual: media_time, expected: "at least 0, or -1" });
      if (media_time >= 0 && media_rate < 0) {
        report({ field: "media_rate", actual: media_rate, expected: "at least 0" });
      }
    }
  },
});

export const editShowsNothing: Rule<Violation> = detectedRule({
  id: "timing/edit-shows-nothing",
  ...PRACTICE,
  summary: "An edit list shows at least one sample, and none of its edits starts after the last sample.",
  hint: `Players that follow the edit list show no picture for that time. ${DROP_EDITS}`,
});

export const rateMismatch: Rule<Violation> = detectedRule({
  id: "timing/rate-mismatch",
  ...PRACTICE,
  summary: "A constant frame rate of the container agrees with the rate that the stream states.",
  hint:
    "Players follow the container, so the sound may drift. If the stream is right, give MP4 or Matroska its rate: " +
    `"mkvmerge -o out.mkv --default-duration 0:24000/1001fps IN". If the container is right, correct the stream: ${SET_CLOCK}.`,
});

export const streamClock: Rule<Violation> = detectedRule({
  id: "timing/stream-clock",
  ...PRACTICE,
  summary: "The rate that a stream states is from 0.1 to 300 pictures a second, unless the container agrees with it.",
  hint:
    `Tools use it as the frame rate after the stream is extracted. Write the real rate into the stream: ${SET_CLOCK}.`,
});

export const rateChange: Rule<Violation> = detectedRule({
  id: "timing/rate-change",
  ...PRACTICE,
  severity: "info",
  summary: "A track that has a steady frame rate keeps it.",
  hint: "Clips of different rates were joined, or a camera changed its rate. Some editors then lose the sync with " +
    "the sound.",
});

export const picturesNotShown: Rule<Violation> = detectedRule({
  id: "timing/pictures-not-shown",
  ...PRACTICE,
  severity: "info",
  summary: "Every picture of a track is shown.",
  hint: "This is usual after a cut without re-encoding. A re-encode has fewer pictures than this track, so " +
    "metadata that is extracted from the track must be cut to match.",
});
