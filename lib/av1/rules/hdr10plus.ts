// The bitstream assertions of the HDR10+ AV1 Metadata Handling Specification.
import { dropHdr10PlusCopies } from "../../hdr10plus/fixes.ts";
import { citations } from "../../rule/citation.ts";
import { expectEqual } from "../../rule/expect.ts";
import { detectedRule, type Rule, rule, type Violation } from "../../rule/rule.ts";
import { placeHdr10Plus } from "../fixes.ts";
import type { ColorConfig } from "../syntax/color_config.ts";

const CARRIAGE = citations("AV1-HDR10+");
const WITH_HDR10PLUS = "in a stream with HDR10+";
const CSP_COLOCATED = 2;

export const HDR10PLUS_COLOUR_RULES: readonly Rule<ColorConfig>[] = [
  rule<ColorConfig>({
    id: "av1/hdr10plus-color-description",
    ...CARRIAGE.shall("2.2.1"),
    summary: "A stream with HDR10+ signals BT.2020 primaries, the PQ transfer and the BT.2020 non-constant matrix.",
    hint: "If the pictures are BT.2020 and PQ, set the values without encoding again: codeclint fix " +
      "--colorprim bt2020 --transfer smpte2084 --colormatrix bt2020nc in.mkv -o out.mkv",
    check(c, report): void {
      expectEqual(report, "color_primaries", c.color_primaries, 9, WITH_HDR10PLUS);
      expectEqual(report, "transfer_characteristics", c.transfer_characteristics, 16, WITH_HDR10PLUS);
      expectEqual(report, "matrix_coefficients", c.matrix_coefficients, 9, WITH_HDR10PLUS);
    },
  }),
  rule<ColorConfig>({
    id: "av1/hdr10plus-sample-format",
    ...CARRIAGE.should("2.2.1"),
    summary: "A stream with HDR10+ has limited (studio) range, is not monochrome, and is 4:2:0 or 4:4:4.",
    check(c, report): void {
      expectEqual(report, "color_range", c.color_range, 0, WITH_HDR10PLUS);
      expectEqual(report, "mono_chrome", c.mono_chrome, 0, WITH_HDR10PLUS);
      // The text recommends no subsampling, but also a chroma position that only 4:2:0 can code. So both pass.
      if (!c.subsampling_y) expectEqual(report, "subsampling_x", c.subsampling_x, 0, "with HDR10+, unless it is 4:2:0");
    },
  }),
  rule<ColorConfig>({
    id: "av1/hdr10plus-chroma-position",
    ...CARRIAGE.should("2.2.1"),
    summary: "A 4:2:0 stream with HDR10+ has chroma co-located with luma, as BT.2100 does.",
    hint: "If the chroma samples really are co-located, FFmpeg can set the field. " +
      "Keep the file format of the input: ffmpeg -i in.mkv -map 0 -c copy -bsf:v:0 " +
      "av1_metadata=chroma_sample_position=colocated out.mkv",
    check(c, report): void {
      if (!c.subsampling_y || c.mono_chrome) return;
      expectEqual(report, "chroma_sample_position", c.chroma_sample_position, CSP_COLOCATED, WITH_HDR10PLUS);
    },
  }),
];

export const hdr10PlusMode: Rule<number> = rule({
  id: "av1/hdr10plus-application-mode",
  ...CARRIAGE.practice("2.1"),
  summary: "HDR10+ in AV1 has application_mode 1.",
  hint: "ST 2094-40 calls this byte application_version. " +
    "Players that look for the value 1 ignore a message with any other value.",
  check: (mode, report) => expectEqual(report, "application_mode", mode, 1),
});

export const hdr10PlusPerFrame: Rule<number> = rule({
  id: "av1/hdr10plus-per-shown-frame",
  ...CARRIAGE.shall("2.2.2"),
  summary: "In a stream with HDR10+, each shown frame has exactly one HDR10+ metadata OBU.",
  hint: "Unlike in HEVC, a message does not apply to later frames. Inject metadata that has an entry for every frame.",
  fix: dropHdr10PlusCopies,
  check(count, report): void {
    if (count === 1) return;
    const has = count === 0 ? "no HDR10+ metadata OBU" : `${count} HDR10+ metadata OBUs`;
    report({ actual: count, noFix: count === 0, message: `The shown frame has ${has}; it must have exactly one.` });
  },
});

export const hdr10PlusPlacement: Rule<Violation> = detectedRule({
  id: "av1/hdr10plus-placement",
  ...CARRIAGE.shall("2.2.2"),
  summary: "An HDR10+ metadata OBU comes right before its shown frame: after the sequence header and any hidden frame.",
  hint: "A player may apply it to the wrong frame, or drop it.",
  fix: placeHdr10Plus,
});
