// The values of a mastering display, in either codec. H.265 gives values outside its ranges no meaning but does not
// forbid them, so these are warnings unless HDR10 is required.
import { fieldName } from "../../bits/coder.ts";
import { citations } from "../../rule/citation.ts";
import { type Report, type Rule, rule } from "../../rule/rule.ts";
import type { CodedDisplay } from "../syntax/convert.ts";
import { LAYOUTS, type StaticLayout } from "../syntax/layout.ts";
import { type Fix, unsafeFix } from "../../rule/fix.ts";
import { DISPLAY } from "../fixes.ts";

const SOURCE = citations("SMPTE ST 2086; ISO/IEC 23008-2 D.3.28; AV1 6.7.4");
const CODEC_NAMES = { hevc: "HEVC", av1: "AV1" };
/** The limits of a chromaticity, in 0.0001. */
const LEAST = 1;
const GREATEST_X = 7400;
const GREATEST_Y = 8400;
/** In cd/m². */
export const LEAST_PEAK = 5;
export const PQ_PEAK = 10000;

export const chromaticityRange: Rule<CodedDisplay> = rule({
  id: "hdr10/chromaticity-range",
  ...SOURCE.practice(),
  errorUnder: "hdr10",
  summary: "Each mastering chromaticity has an x from 0.0001 to 0.74 and a y from 0.0001 to 0.84.",
  hint: "Players ignore such primaries. HEVC codes a chromaticity times 50000, and AV1 times 65536.",
  check(display, report): void {
    if (display.x.every(isZero) && display.y.every(isZero)) {
      const field = display.layout.names.x;
      report({ field, actual: 0, message: `Every ${field} is 0, so the mastering primaries are unknown.` });
    } else if (!isInOtherScale(display)) {
      reportChromaticities(display, report);
    }
  },
});

export const chromaticityUnit: Rule<CodedDisplay> = rule({
  id: "hdr10/chromaticity-unit",
  ...SOURCE.practice(),
  errorUnder: "hdr10",
  summary: "The mastering chromaticities are not in the other codec's unit.",
  hint: "Convert the values instead of copying them: HEVC codes a chromaticity times 50000, and AV1 times 65536.",
  fix: displayFix("converts them", (display) => {
    if (!isInOtherScale(display)) return;
    const { layout, x, y, whiteX, whiteY } = display;
    const convert = (value: number): number =>
      Math.min(0xffff, Math.round(value * layout.chromaticityScale / other(layout).chromaticityScale));
    Object.assign(display, { whiteX: convert(whiteX), whiteY: convert(whiteY) });
    const converted = { ...display, x: x.map(convert), y: y.map(convert) };
    // Sometimes only the white point was copied.
    if (distanceToUsualRed(converted) < distanceToUsualRed(display)) Object.assign(display, converted);
  }),
  check(display, report): void {
    if (!isInOtherScale(display)) return;
    const { layout, whiteX, whiteY } = display;
    report({
      field: layout.names.whiteX,
      actual: whiteX,
      message: `${layout.names.whiteX} is ${whiteX} and y is ${whiteY}, which is D65 in the unit of ` +
        `${CODEC_NAMES[other(layout).codec]}. In ${CODEC_NAMES[layout.codec]} D65 is ` +
        `${Math.round(0.3127 * layout.chromaticityScale)}, ${Math.round(0.329 * layout.chromaticityScale)}.`,
    });
  },
});

export const primariesOrder: Rule<CodedDisplay> = rule({
  id: "hdr10/primaries-order",
  ...SOURCE.practice(),
  summary: "The mastering primaries are in the order green, blue, red in HEVC, and red, green, blue in AV1.",
  hint: "Reorder the primaries when you carry them from one codec to the other.",
  fix: displayFix("reorders them", (display) => {
    const { layout, x, y } = display;
    const [red, green] = redAndGreen(display);
    if (red === green) return;
    const sources = [0, 1, 2].map((i) => i === layout.red ? red : i === layout.green ? green : 3 - red - green);
    Object.assign(display, { x: sources.map((i) => x[i]), y: sources.map((i) => y[i]) });
  }),
  check(display, report): void {
    const { layout } = display;
    const [red, green] = redAndGreen(display);
    if (red === green || (red === layout.red && green === layout.green)) return;
    const foreign = other(layout);
    const whose = red === foreign.red && green === foreign.green
      ? `, which is that of ${CODEC_NAMES[foreign.codec]}`
      : "";
    const [actual, expected] = [orderOf(red, green), orderOf(layout.red, layout.green)];
    const message = `The mastering primaries are in the order ${actual}${whose}; it should be ${expected}.`;
    report({ field: layout.names.x, actual, expected, message });
  },
});

export const whitePointInGamut: Rule<CodedDisplay> = rule({
  id: "hdr10/white-point-in-gamut",
  ...SOURCE.practice(),
  summary: "The mastering white point lies within the triangle of the primaries.",
  hint: "Look for swapped x and y values, or a value that was left out.",
  check(display, report): void {
    const { layout, x, y, whiteX, whiteY } = display;
    let inRange = true;
    reportChromaticities(display, () => inRange = false);
    const sides = [0, 1, 2].map((i) =>
      (x[(i + 1) % 3] - x[i]) * (whiteY - y[i]) - (y[(i + 1) % 3] - y[i]) * (whiteX - x[i])
    );
    const flat = sides[0] + sides[1] + sides[2] === 0;
    if (!inRange || (!flat && (Math.min(...sides) >= 0 || Math.max(...sides) <= 0))) return;
    const primaries = x.map((_, i) => `(${x[i]}, ${y[i]})`).join(", ");
    const message = `The white point (${whiteX}, ${whiteY}) lies outside the triangle of the primaries ${primaries}.`;
    report({ field: layout.names.whiteX, actual: whiteX, message });
  },
});

export const luminanceUnit: Rule<CodedDisplay> = rule({
  id: "hdr10/luminance-unit",
  ...SOURCE.practice(),
  errorUnder: "hdr10",
  summary: "The mastering peak luminance is not in plain cd/m² or in the other codec's unit.",
  hint: "HEVC codes cd/m² times 10000, so 1000 cd/m² is L(10000000,...) to x265. AV1 codes the peak times 256.",
  fix: displayFix("converts it", (display) => {
    const scale = mistakenScale(display);
    if (scale === undefined) return;
    const { layout, max, min } = display;
    display.max = max / scale * layout.maxScale;
    // A peak in the other codec's unit was copied with its minimum. One in plain cd/m² says nothing of the minimum.
    if (scale !== 1) display.min = Math.min(2 ** 32 - 1, Math.round(min * layout.minScale / other(layout).minScale));
  }),
  check(display, report): void {
    const scale = mistakenScale(display);
    if (scale === undefined) return;
    const { layout, max } = display;
    const meant = max / scale;
    const unit = scale === 1 ? "plain cd/m²" : `the unit of ${CODEC_NAMES[other(layout).codec]}`;
    report({
      field: layout.names.max,
      actual: max,
      expected: `${meant * layout.maxScale}`,
      message: `${layout.names.max} is ${max}, which means ${nits(max / layout.maxScale)}. It looks like ` +
        `${nits(meant)} given in ${unit}, which should be coded as ${meant * layout.maxScale}.`,
    });
  },
});

export const maxLuminanceRange: Rule<CodedDisplay> = rule({
  id: "hdr10/max-luminance-range",
  ...SOURCE.practice(),
  errorUnder: "hdr10",
  summary: "The mastering peak luminance is from 5 to 10000 cd/m².",
  hint: "Players ignore such a luminance. Give the peak of the display that the content was graded on.",
  check(display, report): void {
    const { layout: { names, maxScale }, max } = display;
    if ((max >= LEAST_PEAK * maxScale && max <= PQ_PEAK * maxScale) || mistakenScale(display) !== undefined) return;
    const expected = `in the range ${LEAST_PEAK * maxScale} to ${PQ_PEAK * maxScale} (${LEAST_PEAK} to ${
      nits(PQ_PEAK)
    })`;
    report({ field: names.max, actual: max, expected });
  },
});

export const minLuminanceRange: Rule<CodedDisplay> = rule({
  id: "hdr10/min-luminance-range",
  ...SOURCE.practice(),
  errorUnder: "hdr10",
  summary: "The mastering minimum luminance is at most 5 cd/m².",
  hint: "HEVC codes the minimum in cd/m² times 10000, and AV1 times 16384.",
  check({ layout: { names, minScale }, min }, report): void {
    const limit = LEAST_PEAK * minScale;
    if (min > limit) report({ field: names.min, actual: min, expected: `at most ${limit} (${nits(LEAST_PEAK)})` });
  },
});

export const luminanceOrder: Rule<CodedDisplay> = rule({
  id: "hdr10/min-below-max-luminance",
  ...SOURCE.practice(),
  errorUnder: "hdr10",
  summary: "The mastering minimum luminance is below the peak.",
  hint: "The peak comes first: L(max,min).",
  check({ layout: { names, minScale, maxScale }, min, max }, report): void {
    // Two zeros say that both are unknown.
    if (min === 0 || min * maxScale < max * minScale) return;
    const expected = `less than ${names.max}, ${max} (${nits(max / maxScale)})`;
    report({ field: names.min, actual: `${min} (${nits(min / minScale)})`, expected });
  },
});

export const DISPLAY_RULES: readonly Rule<CodedDisplay>[] = [
  chromaticityRange,
  chromaticityUnit,
  primariesOrder,
  whitePointInGamut,
  luminanceUnit,
  maxLuminanceRange,
  minLuminanceRange,
  luminanceOrder,
];

/** A luminance with its unit. */
export function nits(luminance: number): string {
  return `${Number(luminance.toFixed(4))} cd/m²`;
}

function reportChromaticities({ layout, x, y, whiteX, whiteY }: CodedDisplay, report: Report): void {
  const { names, chromaticityScale: scale } = layout;
  const expect = (name: string, actual: number, greatest: number, i?: number): void => {
    const [min, max] = [Math.floor(LEAST * scale / 1e4), Math.ceil(greatest * scale / 1e4)];
    if (actual >= min && actual <= max) return;
    report({ field: fieldName(name, i), actual, expected: `in the range ${min} to ${max}` });
  };
  for (let i = 0; i < 3; i++) {
    expect(names.x, x[i], GREATEST_X, i);
    expect(names.y, y[i], GREATEST_Y, i);
  }
  expect(names.whiteX, whiteX, GREATEST_X);
  expect(names.whiteY, whiteY, GREATEST_Y);
}

function displayFix(summary: string, change: (display: CodedDisplay) => void): Fix {
  return unsafeFix(summary, () => [DISPLAY.step(change)]);
}

/** The x of red is from 0.64 (BT.709) to 0.708 (BT.2020), and the two units differ by far more than that. */
function distanceToUsualRed({ layout, x }: CodedDisplay): number {
  return Math.abs(Math.max(...x) / layout.chromaticityScale - 0.68);
}

/** The indexes of the primaries with the greatest x and the greatest y. */
function redAndGreen({ x, y }: CodedDisplay): [red: number, green: number] {
  return [x.indexOf(Math.max(...x)), y.indexOf(Math.max(...y))];
}

function isInOtherScale({ layout, whiteX, whiteY }: CodedDisplay): boolean {
  const scale = other(layout).chromaticityScale;
  return Math.abs(whiteX / scale - 0.3127) < 0.001 && Math.abs(whiteY / scale - 0.329) < 0.001;
}

/** The scale in which the peak is that of a real display, where in its own it is not. */
function mistakenScale({ layout, max }: CodedDisplay): number | undefined {
  const stated = max / layout.maxScale;
  if (Number.isInteger(stated) && stated >= 48 && stated <= PQ_PEAK) return undefined;
  return [1, other(layout).maxScale].find((scale) => {
    const meant = max / scale;
    return meant % 100 === 0 && meant >= 100 && meant <= PQ_PEAK;
  });
}

function other(layout: StaticLayout): StaticLayout {
  return layout.codec === "hevc" ? LAYOUTS.av1 : LAYOUTS.hevc;
}

function orderOf(red: number, green: number): string {
  return [0, 1, 2].map((i) => i === red ? "red" : i === green ? "green" : "blue").join(", ");
}

function isZero(value: number): boolean {
  return value === 0;
}
