import { COPY_FILE } from "../../media/mux_hint.ts";
import { citations } from "../../rule/citation.ts";
import { detectedRule, type Rule, type Violation } from "../../rule/rule.ts";

const SOURCE = citations("ISO/IEC 14496-12");
const REMUX = "The file is damaged, or its muxer is at fault. Mux it again from the source.";

export const boxSize: Rule<Violation> = detectedRule({
  id: "mp4/box-size",
  ...SOURCE.shall(),
  summary: "A box is at least as large as its header, and ends within the box that holds it.",
  hint: REMUX,
});

export const boxSyntax: Rule<Violation> = detectedRule({
  id: "mp4/box-syntax",
  ...SOURCE.shall(),
  summary: "A box holds all the fields and entries that it declares.",
  hint: REMUX,
});

export const boxMissing: Rule<Violation> = detectedRule({
  id: "mp4/box-missing",
  ...SOURCE.shall(),
  summary: "The boxes that describe a track and locate its samples are present.",
  hint: "Without a moov box, the recording was not finished or the copy is cut short. Otherwise mux the file again.",
});

export const sampleTable: Rule<Violation> = detectedRule({
  id: "mp4/sample-table",
  ...SOURCE.shall(),
  summary: "The sample tables give every sample a place and a sample entry, and list chunks and sync samples in order.",
  hint: REMUX,
});

export const sampleCount: Rule<Violation> = detectedRule({
  id: "mp4/sample-count",
  ...SOURCE.practice(),
  summary: "The tables of a track agree on the number of samples.",
  hint: `Players may drop or mistime the last pictures. ${COPY_FILE}`,
});

export const fragmentTrack: Rule<Violation> = detectedRule({
  id: "mp4/fragment-track",
  ...SOURCE.shall(),
  summary: "A track fragment belongs to a track that has a trex box in the movie.",
  hint: "The media segment may belong to another init segment.",
});

export const subsampleSpan: Rule<Violation> = detectedRule({
  id: "mp4/subsample-span",
  ...citations("ISO/IEC 23001-7; AV1-ISOBMFF 4.1").shall(),
  summary: "The subsamples of an encrypted sample cover it exactly.",
  hint: "The sample can't be decrypted. Encrypt the file again.",
});
