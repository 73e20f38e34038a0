// The format of the pictures.
import { describeCodePoint, MATRIX_NAMES, PRIMARIES_NAMES, TRANSFER_NAMES } from "../../../media/colour_names.ts";
import { perSecond, type VideoFormat } from "../../../media/video_format.ts";
import { listOr } from "../../../rule/expect.ts";
import { APPLE, BLURAY, type Shortfall, type TargetRule, targetRule } from "./define.ts";

/** Containers round durations, so 60 pictures a second can come out as 60.0002. */
export const RATE_TOLERANCE = 1.0001;

export const frameRate: TargetRule<Pick<VideoFormat, "frameRate">> = targetRule({
  id: "target/frame-rate",
  ...APPLE.shall("1.19"),
  summary: "The frame rate is not above the required one.",
  hint: "Encode again at a lower rate.",
  test({ maxFrameRate }, { frameRate }) {
    if (!maxFrameRate || !frameRate || perSecond(frameRate) <= maxFrameRate * RATE_TOLERANCE) return;
    return { wanted: `at most ${maxFrameRate} frames a second`, found: `${Number(perSecond(frameRate).toFixed(3))}` };
  },
});

export const FORMAT_RULES: readonly TargetRule<VideoFormat>[] = [
  targetRule({
    id: "target/picture-size",
    ...BLURAY.shall(),
    summary: "The picture has one of the required sizes.",
    hint: "Scale it, and pad a wide picture with bars.",
    test({ sizes }, { width, height }) {
      if (!sizes || sizes.some((size) => size[0] === width && size[1] === height)) return;
      return { wanted: `a size of ${listOr(sizes.map((size) => size.join("×")))}`, found: `${width}×${height}` };
    },
  }),
  targetRule({
    id: "target/sample-aspect",
    ...BLURAY.shall(),
    summary: "The samples are signalled as square.",
    hint: "Signal it in the encoder (x265: --sar 1).",
    test({ squareSamples }, { sampleAspect: aspect }) {
      if (!squareSamples || (aspect && aspect.num === aspect.den)) return;
      const found = aspect ? `${aspect.num}:${aspect.den}` : "none";
      return { field: "aspect_ratio_idc", wanted: "a sample aspect ratio of 1:1", found };
    },
  }),
  frameRate,
  targetRule({
    id: "target/colour",
    ...BLURAY.shall(),
    summary: "The primaries, transfer and matrix are among the required ones.",
    hint: "Convert the pictures if need be, and signal them (x265: --colorprim, --transfer, --colormatrix).",
    test: ({ colour }, { colour: found }) =>
      colour && [
        ...codePoint("colour_primaries", PRIMARIES_NAMES, colour.primaries, found.primaries),
        ...codePoint("transfer_characteristics", TRANSFER_NAMES, colour.transfer, found.transfer),
        ...codePoint("matrix_coeffs", MATRIX_NAMES, colour.matrix, found.matrix),
      ],
  }),
  targetRule({
    id: "target/chroma-location",
    ...BLURAY.shall(),
    summary: "With BT.2020 primaries, the chroma location is the required one.",
    hint: "Subsample to the top left, and signal it (x265: --chromaloc 2).",
    test({ bt2020ChromaLocation: wanted }, { colour, chromaLocation }) {
      if (wanted === undefined || colour.primaries !== 9 || chromaLocation === wanted) return;
      const field = "chroma_sample_loc_type_top_field";
      return { field, wanted: `chroma location ${wanted} with BT.2020`, found: `${chromaLocation ?? "none"}` };
    },
  }),
];

function codePoint(
  field: string,
  names: Readonly<Record<number, string>>,
  allowed: readonly number[],
  code: number,
): Shortfall[] {
  if (allowed.includes(code)) return [];
  const wanted = `${field} to be ${listOr(allowed.map((each) => describeCodePoint(names, each)))}`;
  return [{ field, wanted, found: describeCodePoint(names, code) }];
}
