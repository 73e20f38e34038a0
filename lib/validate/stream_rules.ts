// Rules on a track as a whole, in either codec.
import { citations } from "../rule/citation.ts";
import { detectedRule, type Rule, type Violation } from "../rule/rule.ts";

const PRACTICE = citations("Playback practice").practice();

export const noPictureChecked: Rule<Violation> = detectedRule({
  id: "stream/no-picture-checked",
  ...PRACTICE,
  summary: "A track has at least one picture that could be checked, unless it is in an init segment.",
  hint: 'The list of what was not checked says why. Use "--fail-on warning" to fail such a file.',
});

export const formatChange: Rule<Violation> = detectedRule({
  id: "stream/format-change",
  ...PRACTICE,
  summary: "The picture size, sample shape, bit depth and chroma format stay the same throughout a track.",
  hint: "Encodes with different settings were joined. Many players and editors keep the first format. " +
    "Encode all parts with the same settings.",
});

export const colourChange: Rule<Violation> = detectedRule({
  id: "stream/colour-change",
  ...PRACTICE,
  summary: "The colour description stays the same throughout a track.",
  hint: "Encodes with different settings were joined. " +
    "Many players keep the first colours, and a TV may go black while it switches. " +
    "Convert all parts to one colour space.",
});

export const staticMetadataChange: Rule<Violation> = detectedRule({
  id: "stream/static-metadata-change",
  ...PRACTICE,
  summary: "The mastering display, MaxCLL and MaxFALL are the same in all coded video sequences of a track.",
  hint: "They describe the whole film. Many players use only the first values, and some TVs go black for a moment " +
    "when they change. Give all parts the same values.",
});
