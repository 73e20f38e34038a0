// What a container says of the pictures, against what the bitstream says. AV1 in MP4 has stricter twins of these.
import type { Sps } from "../../../hevc/syntax/sps.ts";
import { describeCodePoint, MATRIX_NAMES, PRIMARIES_NAMES, TRANSFER_NAMES } from "../../../media/colour_names.ts";
import { COPY_FILE, ffmpegCopy } from "../../../media/mux_hint.ts";
import type { SampleEntry } from "../../../media/sample.ts";
import type { ContentLight, MasteringDisplay } from "../../../media/static_hdr.ts";
import type { VideoFormat } from "../../../media/video_format.ts";
import { citations } from "../../../rule/citation.ts";
import { type Report, type Rule, rule } from "../../../rule/rule.ts";
import { copyColour, copyDisplay, copyLight } from "../fixes.ts";
import { CONTAINERS, MATROSKA } from "./sources.ts";

export const WHICH_IS_RIGHT =
  "Some players trust the container, and others the bitstream. If the container is right, give its values " +
  'to "codeclint fix", as in --transfer smpte2084 or --max-cll 1000,400.';

/** A sample entry with the format of pictures that it describes. */
export interface DescribedFormat {
  entry: SampleEntry;
  format: VideoFormat;
  /** The bitstream states its range, and does not leave it to a default. */
  statesRange: boolean;
}

const COLOUR_FIELDS = [
  { key: "primaries", names: PRIMARIES_NAMES, mp4: "colour_primaries", matroska: "Primaries", alike: [6, 7] },
  {
    key: "transfer",
    names: TRANSFER_NAMES,
    mp4: "transfer_characteristics",
    matroska: "TransferCharacteristics",
    alike: [1, 6, 14, 15],
  },
  { key: "matrix", names: MATRIX_NAMES, mp4: "matrix_coefficients", matroska: "MatrixCoefficients", alike: [5, 6] },
] as const;

/** Reports each colour field that differs. Unless `strict`, code points with the same meaning count as equal. */
export function compareColour({ entry, format, statesRange }: DescribedFormat, strict: boolean, report: Report): void {
  const { colour } = entry;
  if (!colour) return;
  const place = entry.mp4 ? "the colr box" : "the Colour element";
  for (const { key, names, mp4, matroska, alike } of COLOUR_FIELDS) {
    const [stated, coded] = [colour[key], format.colour[key]];
    if (stated === undefined || stated === coded || coded === 2) continue;
    const isAlike = [stated, coded].every((value) => (alike as readonly number[]).includes(value));
    if (!strict && (isAlike || (key === "transfer" && stated === format.preferredTransfer))) continue;
    const field = entry.mp4 ? mp4 : matroska;
    const message = `${field} in ${place} is ${describeCodePoint(names, stated)}, but the bitstream has ${
      describeCodePoint(names, coded)
    }.`;
    report({ field, actual: stated, expected: `${coded}`, message });
  }
  if (statesRange && colour.fullRange !== undefined && colour.fullRange !== format.colour.fullRange) {
    const field = entry.mp4 ? "full_range_flag" : "Range";
    const [stated, coded] = colour.fullRange ? ["full", "limited"] : ["limited", "full"];
    report({ field, message: `${field} in ${place} gives ${stated} range, but the bitstream has ${coded} range.` });
  }
}

export const colourDescription: Rule<DescribedFormat> = rule({
  id: "container/colour-description",
  ...CONTAINERS.practice(),
  summary: "The colr box or Colour element agrees with the colour description in the bitstream.",
  hint: WHICH_IS_RIGHT,
  fix: copyColour,
  check: (subject, report) => compareColour(subject, false, report),
});

/** ChromaSitingHorz and ChromaSitingVert by Chroma420SampleLocType; 0 where Matroska has no value for it. */
const SITINGS = [[1, 2], [2, 2], [1, 1], [2, 1], [1, 0], [2, 0]];

export const colourFormat: Rule<DescribedFormat> = rule({
  id: "matroska/colour-format",
  ...MATROSKA.practice(),
  summary: "The bit depth, chroma subsampling and chroma siting in the Colour element are those of the bitstream.",
  hint: "Some players trust the container, and others the bitstream. Correct the value in place, as in " +
    '"mkvpropedit IN --edit track:v1 --set color-bits-per-channel=10". The other names are ' +
    "chroma-subsample-horizontal and chroma-siting-horizontal, and the same with -vertical.",
  check({ entry: { matroska }, format }, report): void {
    if (!matroska) return;
    const compare = (field: string, actual: number | undefined, coded: number | undefined): void => {
      if (actual === undefined || coded === undefined || actual === coded) return;
      report({ field, actual, expected: `${coded}, as in the bitstream` });
    };
    compare("BitsPerChannel", matroska.BitsPerChannel || undefined, format.bitDepth);
    if (format.chroma === "4:0:0") return;
    compare("ChromaSubsamplingHorz", matroska.ChromaSubsamplingHorz, Number(format.chroma !== "4:4:4"));
    compare("ChromaSubsamplingVert", matroska.ChromaSubsamplingVert, Number(format.chroma === "4:2:0"));
    const siting = format.chroma === "4:2:0" && format.chromaLocation !== undefined
      ? SITINGS[format.chromaLocation]
      : undefined;
    compare("ChromaSitingHorz", matroska.ChromaSitingHorz || undefined, siting?.[0]);
    compare("ChromaSitingVert", matroska.ChromaSitingVert || undefined, siting?.[1] || undefined);
  },
});

/** A sample entry with the mastering display of the bitstream. */
export interface DescribedDisplay {
  entry: SampleEntry;
  display: MasteringDisplay;
}

/** The values of a display, each with its name in Matroska and in the mdcv box. */
function displayValues(
  { red, green, blue, white, maxLuminance, minLuminance }: MasteringDisplay,
): [string, string, number][] {
  const primaries = ([["R", 2, red], ["G", 0, green], ["B", 1, blue]] as const).flatMap((
    [letter, c, { x, y }],
  ): [string, string, number][] => [
    [`Primary${letter}ChromaticityX`, `display_primaries_x[${c}]`, x],
    [`Primary${letter}ChromaticityY`, `display_primaries_y[${c}]`, y],
  ]);
  return [
    ...primaries,
    ["WhitePointChromaticityX", "white_point_x", white.x],
    ["WhitePointChromaticityY", "white_point_y", white.y],
    ["LuminanceMax", "max_display_mastering_luminance", maxLuminance],
    ["LuminanceMin", "min_display_mastering_luminance", minLuminance],
  ];
}

/** One coded unit of HEVC plus one of AV1, which is the most that converting between them can lose. */
const PRECISION: Readonly<Record<string, number>> = { LuminanceMax: 1e-4 + 2 ** -8, LuminanceMin: 1e-4 + 2 ** -14 };
export const CHROMATICITY_PRECISION: number = 2e-5 + 2 ** -16;

/** Reports the first value that differs by more than its precision. */
export function compareDisplay(
  { entry, display }: DescribedDisplay,
  chromaticityPrecision: number,
  report: Report,
): void {
  const box = entry.masteringDisplay && displayValues(entry.masteringDisplay);
  const differing = displayValues(display).flatMap(([element, boxField, coded], i) => {
    const stated = entry.matroska ? entry.matroska.mastering[element] : box?.[i][2];
    const agrees = stated === undefined || Math.abs(stated - coded) <= (PRECISION[element] ?? chromaticityPrecision);
    return agrees
      ? []
      : [{ field: entry.matroska ? element : boxField, stated, coded, unit: element in PRECISION ? " cd/m²" : "" }];
  });
  if (differing.length === 0) return;
  const { field, unit } = differing[0];
  const [actual, coded] = [differing[0].stated, differing[0].coded].map((value) => Number(value.toFixed(5)));
  const place = entry.matroska ? "the MasteringMetadata element" : "the mdcv box";
  const more = differing.length > 1 ? ` In all, ${differing.length} of its 10 values differ.` : "";
  const message =
    `${field} in ${place} is ${actual}${unit}, but the mastering display in the bitstream has ${coded}${unit}.${more}`;
  report({ field, actual, expected: `${coded}`, message });
}

export const masteringDisplay: Rule<DescribedDisplay> = rule({
  id: "container/mastering-display",
  ...CONTAINERS.practice(),
  summary: "The mdcv box or MasteringMetadata element agrees with the mastering display in the bitstream.",
  hint: WHICH_IS_RIGHT,
  // People type chromaticities with three decimals.
  fix: copyDisplay,
  check: (subject, report) => compareDisplay(subject, 0.00051, report),
});

/** A sample entry with the content light levels of the bitstream. */
export interface DescribedLight {
  entry: SampleEntry;
  light: ContentLight;
}

/** Reports each level that differs. Unless `strict`, a level of 0, which means unknown, agrees with any. */
export function compareLight({ entry, light }: DescribedLight, strict: boolean, report: Report): void {
  for (
    const [key, name, boxField] of [["maxCll", "MaxCLL", "max_content_light_level"], [
      "maxFall",
      "MaxFALL",
      "max_pic_average_light_level",
    ]] as const
  ) {
    const [actual, coded] = [entry.contentLight?.[key], light[key]];
    if (actual === undefined || actual === coded || (!strict && actual * coded === 0)) continue;
    const message = `${name} in ${
      entry.mp4 ? "the clli box" : "the Colour element"
    } is ${actual} cd/m², but the bitstream has ${coded}.`;
    report({ field: entry.mp4 ? boxField : name, actual, expected: `${coded}`, message });
  }
}

export const contentLight: Rule<DescribedLight> = rule({
  id: "container/content-light",
  ...CONTAINERS.practice(),
  summary: "MaxCLL and MaxFALL in the clli box or Colour element agree with those in the bitstream.",
  hint: WHICH_IS_RIGHT,
  fix: copyLight,
  check: (subject, report) => compareLight(subject, false, report),
});

/** A sample entry with the sizes that it may rightly state. The first is the usual one. */
export interface DescribedSize {
  entry: SampleEntry;
  widths: number[];
  heights: number[];
}

/** Reports a width or height that is none of those allowed. `origin` says where the first of them comes from. */
export function compareSize(
  { entry, widths, heights }: DescribedSize,
  origin: string,
  report: Report,
  cause: string = "",
): void {
  const fields = entry.matroska ? ["PixelWidth", "PixelHeight"] : ["width", "height"];
  [widths, heights].forEach((allowed, i) => {
    const actual = i === 0 ? entry.width : entry.height;
    if (actual === undefined || allowed.includes(actual)) return;
    const message = `${fields[i]} in the ${entry.matroska ? "track" : "sample"} entry is ${actual}, but ${origin} ${
      allowed[0]
    }.${cause}`;
    report({ field: fields[i], actual, expected: `${allowed[0]}`, message });
  });
}

export const SIZE_HINT: string =
  `Players size their window or their decoder from the container. FFmpeg writes the size of the bitstream. ${COPY_FILE}`;

/** The sizes of an HEVC track, with the SPSs of its widest and its tallest pictures. */
export interface CodedSize extends DescribedSize {
  widest: Sps;
  tallest: Sps;
}

/** The luma samples to crop, if the container's size is the coded one less the padding that an encoder adds. */
export function lostConformanceWindow(
  { entry, widest, tallest }: CodedSize,
): { right: number; bottom: number } | undefined {
  if (widest !== tallest || widest.conf_win_right_offset + widest.conf_win_bottom_offset > 0) return;
  const right = widest.pic_width_in_luma_samples - (entry.width ?? NaN);
  const bottom = widest.pic_height_in_luma_samples - (entry.height ?? NaN);
  const isPadding = (samples: number, unit: number): boolean =>
    samples >= 0 && samples < widest.CtbSizeY && samples % unit === 0;
  if (widest.conf_win_left_offset + widest.conf_win_top_offset > 0 || right + bottom === 0) return;
  if (isPadding(right, widest.SubWidthC) && isPadding(bottom, widest.SubHeightC)) return { right, bottom };
}

export const pictureSize: Rule<CodedSize> = rule({
  id: "container/picture-size",
  ...citations("ISO/IEC 14496-15; RFC 9559").practice(),
  summary: "The picture size of an HEVC track is that of its largest pictures, after cropping.",
  hint: `${SIZE_HINT} If the conformance window is lost, restore it first, as the message says.`,
  check(subject, report): void {
    const lost = lostConformanceWindow(subject);
    const cause = lost && " The SPS has probably lost its conformance window, so players show the encoder's padding. " +
        `Restore it with ${ffmpegCopy(`-bsf:v hevc_metadata=crop_right=${lost.right}:crop_bottom=${lost.bottom}`)}, ` +
        "and then copy OUT once more, without the filter.";
    compareSize(subject, "the largest pictures of the bitstream have", report, cause);
  },
});
