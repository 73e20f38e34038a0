// The faults that demuxers find in a container's own structure. lib/validate/carriage compares it with the bitstream.
import { citations } from "../rule/citation.ts";
import { detectedRule, type Rule, type Violation } from "../rule/rule.ts";

export * from "./matroska/rules.ts";
export * from "./mp4/rules.ts";
export * from "./mpegts/rules.ts";

const REBUILD =
  "Mux the track again from its source. If the source is HEVC without a container, use mkvmerge: FFmpeg " +
  "gives its B-frames wrong times.";

export const truncated: Rule<Violation> = detectedRule({
  id: "container/truncated",
  ...citations("ISO/IEC 14496-12; RFC 8794; ISO/IEC 13818-1").shall(),
  summary: "The file holds all of every box, element, packet and sample that it declares.",
  hint: 'The copy or the recording was cut short, or a size is damaged. Fetch the file again. "mkvmerge -o ' +
    'out.mkv IN" saves the complete pictures of a Matroska file, or of an MP4 file that still has its moov ' +
    "box.",
});

export const nestingLimit: Rule<Violation> = detectedRule({
  id: "container/nesting-limit",
  ...citations("codeclint limits").practice(),
  severity: "error",
  summary: "Boxes and elements lie at most 32 levels deep.",
  hint: "No muxer nests so deeply, so the file is damaged or malicious.",
});

export const sizeLimit: Rule<Violation> = detectedRule({
  id: "container/size-limit",
  ...citations("codeclint limits").practice(),
  severity: "error",
  summary: "Headers, tables and counts stay within limits that are far above what real files need.",
  hint: "A size or a count is most likely damaged. The data past the limit was not checked.",
});

export const configurationMissing: Rule<Violation> = detectedRule({
  id: "container/configuration-missing",
  ...citations("ISO/IEC 14496-15 8.4.1.1.1; AV1-ISOBMFF 2.3.1; Matroska codec mappings").shall(),
  summary: "An HEVC or AV1 track has its decoder configuration: hvcC, av1C or CodecPrivate.",
  hint: REBUILD,
});

export const configurationSyntax: Rule<Violation> = detectedRule({
  id: "container/configuration-syntax",
  ...citations("ISO/IEC 14496-15 8.3.3.1; AV1-ISOBMFF 2.3.3").shall(),
  summary: "The decoder configuration record holds all that it declares.",
  hint: REBUILD,
});

export const nalUnitLength: Rule<Violation> = detectedRule({
  id: "container/nal-unit-length",
  ...citations("ISO/IEC 14496-15").shall(),
  summary: "An HEVC sample is a whole number of NAL units, each after its length.",
  hint: "The sample is damaged, or lengthSizeMinusOne in hvcC is wrong. The rest of the sample was skipped.",
});

export const obuSize: Rule<Violation> = detectedRule({
  id: "container/obu-size",
  ...citations("AV1-ISOBMFF 2.3.4, 2.4; Matroska AV1 mapping").shall(),
  summary: "An AV1 sample, and the configOBUs, are a whole number of OBUs in the low-overhead format.",
  hint: "The sample is damaged, or is in the Annex B format. The rest of the sample was skipped.",
});
