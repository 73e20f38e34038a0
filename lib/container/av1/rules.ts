// The faults that the readers of IVF, low-overhead and Annex B files find in the framing of OBUs.
import { shall } from "../../av1/rules/clause.ts";
import { citations } from "../../rule/citation.ts";
import { detectedRule, type Rule, type Violation } from "../../rule/rule.ts";

export const fileTruncated: Rule<Violation> = detectedRule({
  id: "av1/file-truncated",
  ...shall("5.2, Annex B; IVF"),
  summary: "The file holds all of every OBU, temporal unit and IVF frame that it declares.",
  hint: "The copy or the encode was cut short, or a size is damaged.",
});

export const obuFraming: Rule<Violation> = detectedRule({
  id: "av1/obu-size",
  ...shall("4.10.5, 5.2"),
  summary: "An OBU of the low-overhead format has an obu_size, and ends within the IVF frame that holds it.",
  hint: "The stream is damaged here. Checking resumes at the next temporal unit.",
});

export const temporalDelimiterFirst: Rule<Violation> = detectedRule({
  id: "av1/temporal-delimiter",
  ...shall("7.5, B.3"),
  summary: "A temporal unit of a raw or IVF file starts with a temporal delimiter, and has no other.",
  hint:
    "MP4 and Matroska leave the delimiters out, so a tool that extracts the stream must put them back. In IVF, `ffmpeg -i in.ivf -c copy -bsf:v av1_metadata=td=insert out.ivf` adds them.",
});

export const ivfHeader: Rule<Violation> = detectedRule({
  id: "av1/ivf-header",
  ...citations("IVF file format").practice(),
  summary: "An IVF file states version 0 and a header of 32 bytes.",
  hint: "Otherwise, programs disagree about where the frames start. Mux the stream again.",
});

export const annexBSize: Rule<Violation> = detectedRule({
  id: "av1/annexb-size",
  ...shall("B.2, B.3"),
  summary: "Frame units fill their temporal unit, OBUs fill their frame unit, and obu_size agrees with obu_length.",
  hint: "The stream is damaged here. Checking resumes at the next temporal unit.",
});

export const annexBFrameUnit: Rule<Violation> = detectedRule({
  id: "av1/annexb-frame-unit",
  ...shall("B.3"),
  summary: "A frame unit holds the frame header and all tile groups of at most one frame.",
  hint: "Start a new frame unit for each frame, hidden frames included.",
});
