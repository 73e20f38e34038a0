// RPUs against the base layer that they describe.
import { describeCodePoint, MATRIX_NAMES, PRIMARIES_NAMES, TRANSFER_NAMES } from "../../media/colour_names.ts";
import type { ContentLight, MasteringDisplay } from "../../media/static_hdr.ts";
import type { Codec } from "../../media/unit.ts";
import type { VideoFormat } from "../../media/video_format.ts";
import { listOr } from "../../rule/expect.ts";
import { type Report, type Rule, rule } from "../../rule/rule.ts";
import { DOVI_LEVELS, lowestDoviLevel, MAX_DOVI_LEVEL } from "../checkers/levels.ts";
import { type DoviProfile, hasSignalling, type Signalling, signallingOf } from "../checkers/stream_profile.ts";
import { hlgMapping, identityMapping } from "../defaults.ts";
import { copyHdr10ToLevel6 } from "../fixes.ts";
import type { RpuLevel5, RpuLevel6 } from "../syntax/block_types.ts";
import type { RpuMapping } from "../syntax/mapping.ts";
import { SET_LEVEL6 } from "./blocks.ts";
import { PRACTICE, PROFILES } from "./sources.ts";

/** A base layer with the profiles that its RPUs allow. */
export interface BaseLayer {
  codec: Codec;
  format: VideoFormat;
  rpuProfile: number;
  candidates: readonly DoviProfile[];
  /** The candidate that fits best. */
  profile: DoviProfile | undefined;
  /** The mapping of its first RPU. */
  mapping: RpuMapping | undefined;
}

export const levelExceeded: Rule<Pick<BaseLayer, "format">> = rule({
  id: "dovi/level-exceeded",
  ...PROFILES.practice(),
  summary: "The picture width and pixel rate fit a Dolby Vision level.",
  hint: "Lower the picture size or the frame rate.",
  check({ format: { width, height, frameRate } }, report): void {
    if (lowestDoviLevel(width, height, frameRate) <= MAX_DOVI_LEVEL) return;
    const top = DOVI_LEVELS[MAX_DOVI_LEVEL - 1];
    const message = `At its frame rate, ${width}×${height} fits no level. Level ${top.level} allows a width of ` +
      `${top.width} and ${top.pixelsPerSecond} pixels a second.`;
    report({ message });
  },
});

export const BASE_LAYER_RULES: readonly Rule<BaseLayer>[] = [
  rule({
    id: "dovi/profile-codec",
    ...PROFILES.practice(),
    summary: "AV1 carries only the RPUs of a single-layer profile.",
    hint: "Convert the RPUs with `codeclint dovi -m 2 convert IN -o OUT`.",
    check({ codec, rpuProfile: actual, candidates }, report): void {
      if (codec !== "av1" || actual === 0 || candidates.length > 0) return;
      report({ actual, message: `The RPUs are of profile ${actual}, whose enhancement layer AV1 can't carry.` });
    },
  }),
  rule({
    id: "dovi/base-layer-format",
    ...PROFILES.practice(),
    summary: "The base layer is 10-bit 4:2:0.",
    hint: "Encode the video again as 10-bit 4:2:0.",
    check({ format: { bitDepth, chroma } }, report): void {
      if (bitDepth === 10 && chroma === "4:2:0") return;
      const actual = `${bitDepth}-bit ${chroma}`;
      report({ actual, expected: "10-bit 4:2:0", message: `The base layer is ${actual}; it should be 10-bit 4:2:0.` });
    },
  }),
  rule({
    id: "dovi/base-layer-signalling",
    ...PROFILES.practice(),
    summary: "The range, primaries, transfer and matrix of the base layer are those of its profile.",
    hint:
      'If only the signalling is wrong, set it with --colorprim, --transfer, --colormatrix and --range of "codeclint fix". ' +
      "Otherwise the RPUs belong to another video.",
    check({ format, candidates, profile }, report): void {
      const allowed = profile ? [profile] : candidates;
      if (allowed.length === 0 || allowed.some((candidate) => hasSignalling(candidate, format))) return;
      const actual = describe(signallingOf(format));
      const expected = profile
        ? `${profile.signalling.map(describe).join("; or ")}, for profile ${profile.name}`
        : `that of ${listOr(candidates.map(({ base, name }) => `${base} (profile ${name})`))}`;
      report({ actual, expected, message: `The base layer's signalling is ${actual}. It should be ${expected}.` });
    },
  }),
  rule({
    id: "dovi/base-layer-mapping",
    ...PRACTICE.practice(),
    summary: "The mapping made for an HDR10 base layer is not used on an HLG one, nor the reverse.",
    hint: 'For an HLG base layer, run `codeclint dovi -m 4 convert IN -o OUT`. For HDR10, give { "remove_mapping": ' +
      "true } to `codeclint dovi editor`.",
    check({ profile, mapping }, report): void {
      if (!profile || !mapping) return;
      if (profile.base === "HLG" && sameCurves(mapping, identityMapping())) {
        report({
          message: "The base layer is HLG, but the RPU's mapping changes nothing, which is right only for PQ.",
        });
      } else if (profile.base === "HDR10" && sameCurves(mapping, hlgMapping())) {
        report({ message: "The base layer is PQ, but the RPU has the mapping from HLG of profile 8.4." });
      }
    },
  }),
  levelExceeded,
];

/** Level 5 with the size of its picture. */
export interface ActiveArea {
  block: RpuLevel5;
  width: number;
  height: number;
}

export const activeArea: Rule<ActiveArea> = rule({
  id: "dovi/level5-active-area",
  ...PRACTICE.practice(),
  summary: "The level 5 offsets do not cover the whole picture.",
  hint:
    'After a crop, set the offsets to 0 with `codeclint dovi --crop convert IN -o OUT`. After scaling, use "active_area" in `codeclint dovi editor`.',
  check({ block: b, width, height }, report): void {
    expectInside(report, "left", "right", b.active_area_left_offset + b.active_area_right_offset, "width", width);
    expectInside(report, "top", "bottom", b.active_area_top_offset + b.active_area_bottom_offset, "height", height);
  },
});

/** Level 6 with the static metadata that it repeats. A value of 0 on either side means unknown. */
export interface StaticMetadata {
  block: RpuLevel6;
  display: MasteringDisplay | undefined;
  light: ContentLight | undefined;
}

export const STATIC_METADATA_RULES: readonly Rule<StaticMetadata>[] = [
  rule({
    id: "dovi/level6-mastering-display",
    ...PRACTICE.practice(),
    summary: "Level 6 has the peak and black of the stream's mastering display.",
    hint: `One of the two comes from another master. ${SET_LEVEL6}`,
    fix: copyHdr10ToLevel6,
    check({ block, display }, report): void {
      if (!display) return;
      const { max_display_mastering_luminance: max, min_display_mastering_luminance: min } = block;
      expectSame(report, "max_display_mastering_luminance", max, display.maxLuminance, "the mastering display's peak");
      const black = "the mastering display's black in 0.0001 cd/m²";
      expectSame(report, "min_display_mastering_luminance", min, display.minLuminance * 10000, black);
    },
  }),
  rule({
    id: "dovi/level6-content-light",
    ...PRACTICE.practice(),
    summary: "Level 6 has the stream's MaxCLL and MaxFALL.",
    hint: `One of the two comes from another master. ${SET_LEVEL6}`,
    fix: copyHdr10ToLevel6,
    check({ block, light }, report): void {
      if (!light) return;
      const { max_content_light_level: cll, max_frame_average_light_level: fall } = block;
      expectSame(report, "max_content_light_level", cll, light.maxCll, "the stream's MaxCLL");
      expectSame(report, "max_frame_average_light_level", fall, light.maxFall, "the stream's MaxFALL");
    },
  }),
];

function describe([fullRange, primaries, transfer, matrix]: Signalling): string {
  return `${fullRange ? "full" : "limited"} range, primaries ${describeCodePoint(PRIMARIES_NAMES, primaries)}, ` +
    `transfer ${describeCodePoint(TRANSFER_NAMES, transfer)}, matrix ${describeCodePoint(MATRIX_NAMES, matrix)}`;
}

function sameCurves(a: RpuMapping, b: RpuMapping): boolean {
  const numbers = ({ curves }: RpuMapping): string =>
    curves.map(({ pred_pivot_value, pieces }) => [pred_pivot_value, pieces.map((p) => [p.coef_int, p.coef])]).join(";");
  return numbers(a) === numbers(b);
}

function expectInside(report: Report, one: string, other: string, actual: number, side: string, size: number): void {
  if (actual < size) return;
  const field = `active_area_${one}_offset`;
  const expected = `less than the picture's ${side}, ${size}`;
  const message = `${field} and active_area_${other}_offset add up to ${actual}; that should be ${expected}.`;
  report({ field, actual, expected, message });
}

/** A difference of one is rounding: the units differ, and grading tools give fractions. */
function expectSame(report: Report, field: string, actual: number, wanted: number, name: string): void {
  if (actual === 0 || wanted === 0 || Math.abs(actual - Math.round(wanted)) <= 1) return;
  report({ field, actual, expected: `${name}, ${Math.round(wanted)}` });
}
