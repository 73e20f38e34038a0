// Turns the values of Dolby Vision XML into blocks. The arithmetic is in 32-bit floats, as in dovi_tool: at a rounding
// boundary, 64 bits give the neighbouring code.
import { MAX_PQ_CODE, nitsToPqCode } from "../../media/pq.ts";
import { COLOUR_SPACES, CUSTOM_PRIMARIES, MEASURED_DISPLAYS, type Primaries } from "../primaries.ts";
import type { RpuBlock, RpuLevel2, RpuLevel5, RpuLevel8 } from "../syntax/block_types.ts";
import { newBlock } from "../syntax/levels.ts";
import { clamp, clampedLevel1, type CmVersion } from "./plan.ts";
import type { XmlNode } from "./xml_tree.ts";

const f32 = Math.fround;
const F32_EPSILON = 2 ** -23;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const COORDINATES = ["red_x", "red_y", "green_x", "green_y", "blue_x", "blue_y", "white_x", "white_y"];

/** The size of the coded picture, in pixels. */
export interface Canvas {
  width: number;
  height: number;
}

export interface TargetDisplay {
  node: XmlNode;
  peakPq: number;
  /** Trims for other uses, such as cinema, don't go into an RPU. */
  forHome: boolean;
}

export interface LevelContext {
  cmVersion: CmVersion;
  canvas: Canvas | undefined;
  targets: ReadonlyMap<string, TargetDisplay>;
}

type Trim = Pick<RpuLevel2, `trim_${"slope" | "offset" | "power" | "chroma_weight" | "saturation_gain"}` | "ms_weight">;

/** The `count` numbers of an element. Version 2 parts them with commas, and later versions with spaces. */
export function numbers(node: XmlNode, count: number): number[] {
  const { text } = node;
  const words = text.split(/[\s,]+/, count + 1);
  const values = words.map((word) => DECIMAL.test(word) ? Number(word) : NaN);
  if (values.length === count && values.every((value) => Math.abs(value) < 1e30)) return values;
  return node.fail(`is ${quoted(text)}; it must be ${count === 1 ? "a number" : `${count} numbers`}`);
}

export function wholeNumber(node: XmlNode, max: number): number {
  const [value] = numbers(node, 1);
  if (Number.isInteger(value) && value >= 0 && value <= max) return value;
  return node.fail(`is ${quoted(node.text)}; it must be a whole number from 0 to ${max}`);
}

export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** The block for an element with a `level` attribute. Levels that an RPU does not take from a shot give nothing. */
export function levelBlock(node: XmlNode, context: LevelContext): RpuBlock | undefined {
  switch (node.attribute("level")?.trim()) {
    case "1": {
      const [min, average, max] = singles(node, "ImageCharacter", 3).map((v) => Math.round(f32(v * MAX_PQ_CODE)));
      return clampedLevel1(min, max, average, context.cmVersion);
    }
    case "2": {
      const target = targetOf(node, context);
      return target && newBlock(2, { target_max_pq: target.peakPq, ...trim(singles(node, "Trim", 9).slice(3), -1) });
    }
    case "3": {
      const [min_pq_offset, avg_pq_offset, max_pq_offset] = singles(node, "L1Offset", 3).map((v) => centred(v));
      return newBlock(3, { min_pq_offset, max_pq_offset, avg_pq_offset });
    }
    case "5": {
      const [canvasRatio, imageRatio] = singles(node, "AspectRatios", 2);
      return activeArea(node, canvasRatio, imageRatio, context.canvas);
    }
    case "8": {
      const target = targetOf(node, context);
      return target && level8(node, target);
    }
    case "9":
      return level9(node.required("SourceColorPrimary"));
  }
}

/** The bars that are left when an image is fitted to the canvas. Without a canvas size there are none. */
export function activeArea(node: XmlNode, canvasRatio: number, imageRatio: number, canvas?: Canvas): RpuLevel5 {
  if (!canvas || Math.abs(f32(canvasRatio - imageRatio)) < F32_EPSILON) return newBlock(5);
  if (!(canvasRatio > 0 && imageRatio > 0)) node.fail("has an aspect ratio that is not above 0");
  const bars = (size: number, share: number): number[] => {
    const spare = size - Math.round(f32(size * f32(share)));
    if (spare > 2 * 8191) node.fail(`leaves ${spare} pixels for the bars, which is more than level 5 can hold`);
    return [spare >> 1, spare - (spare >> 1)];
  };
  if (imageRatio > canvasRatio) {
    const [active_area_top_offset, active_area_bottom_offset] = bars(canvas.height, canvasRatio / imageRatio);
    return newBlock(5, { active_area_top_offset, active_area_bottom_offset });
  }
  const [active_area_left_offset, active_area_right_offset] = bars(canvas.width, imageRatio / canvasRatio);
  return newBlock(5, { active_area_left_offset, active_area_right_offset });
}

/** Level 10 for a target display that is no preset. */
export function level10({ node, peakPq }: TargetDisplay, target_display_index: number): RpuBlock {
  const colours = ["Red", "Green", "Blue"].map((name) => node.descendants(name)[0] ?? node.fail(`has no ${name}`));
  const primaries = [...colours, node.required("WhitePoint")].flatMap((colour) => numbers(colour, 2));
  const target_primary_index = presetIndex(primaries, COLOUR_SPACES.map((space) => space.primaries));
  return newBlock(10, {
    target_display_index,
    target_max_pq: peakPq,
    target_min_pq: luminanceCode(node.required("MinimumBrightness")),
    target_primary_index,
    ...(target_primary_index === CUSTOM_PRIMARIES && { length: 21, ...coordinates(node, "target", primaries) }),
  });
}

/** The 12-bit PQ code of an element that holds a luminance in cd/m². */
export function luminanceCode(node: XmlNode): number {
  return clamp(nitsToPqCode(numbers(node, 1)[0]), 0, MAX_PQ_CODE);
}

function singles(parent: XmlNode, name: string, count: number): number[] {
  return numbers(parent.required(name), count).map(f32);
}

/** Codes -1 to 1 around `middle`. */
function centred(value: number, middle: number = 2048, min: number = 0): number {
  const code = f32(f32(value) * middle + middle);
  return clamp(code < 0 ? -Math.round(-code) : Math.round(code), min, 2 * middle - 1);
}

function trim([lift, gain, gamma, chroma, saturation, detail]: number[], minWeight: number): Trim {
  const scale = f32(gain + 2);
  return {
    trim_slope: centred(f32(scale * f32(1 - lift / 2)) - 2),
    trim_offset: centred(scale * (lift / 2)),
    trim_power: centred(f32(2 / f32(1 + clamp(gamma, -1, 1) / 2)) - 2),
    trim_chroma_weight: centred(chroma),
    trim_saturation_gain: centred(saturation),
    ms_weight: centred(detail, 2048, minWeight),
  };
}

function targetOf(node: XmlNode, { targets }: LevelContext): TargetDisplay | undefined {
  const id = node.required("TID");
  const target = targets.get(id.text) ?? id.fail(`is ${quoted(id.text)}, but no TargetDisplay has that ID`);
  return target.forHome ? target : undefined;
}

function level8(node: XmlNode, target: TargetDisplay): RpuLevel8 {
  const given = (name: string, count: number, middle: number): number[] =>
    (node.child(name) ? singles(node, name, count) : new Array(count).fill(0)).map((v) => centred(v, middle));
  const [target_mid_contrast] = given("MidContrastBias", 1, 2048);
  const [clip_trim] = given("HighlightClipping", 1, 2048);
  const saturation = given("SaturationVectorField", 6, 128);
  const hue = given("HueVectorField", 6, 128);
  const moved = (vector: number[]): boolean => vector.some((value) => value !== 128);
  // The block ends after the last part that is not neutral.
  const length = moved(hue)
    ? 25
    : moved(saturation)
    ? 19
    : clip_trim !== 2048
    ? 13
    : target_mid_contrast !== 2048
    ? 12
    : 10;
  const block = newBlock(8, {
    length,
    target_display_index: wholeNumber(target.node.required("ID"), 255),
    ...trim(singles(node, "L8Trim", 6), 0),
    target_mid_contrast,
    clip_trim,
  });
  for (let i = 0; length >= 19 && i < 6; i++) {
    Object.assign(block, { [`saturation_vector_field${i}`]: saturation[i], [`hue_vector_field${i}`]: hue[i] });
  }
  return block;
}

function level9(node: XmlNode): RpuBlock {
  const primaries = numbers(node, 8);
  const presets = [...COLOUR_SPACES.map((space) => space.primaries), ...MEASURED_DISPLAYS];
  const source_primary_index = presetIndex(primaries, presets);
  return newBlock(9, {
    source_primary_index,
    ...(source_primary_index === CUSTOM_PRIMARIES && { length: 17, ...coordinates(node, "source", primaries) }),
  });
}

function presetIndex(primaries: Primaries, presets: readonly Primaries[]): number {
  const index = presets.findIndex((preset) => preset.every((v, i) => Math.abs(v - primaries[i]) < Number.EPSILON));
  return index < 0 ? CUSTOM_PRIMARIES : index;
}

function coordinates(node: XmlNode, side: string, primaries: Primaries): Record<string, number> {
  return Object.fromEntries(primaries.map((value, i) => {
    const code = Math.round(value / (1 / 32767));
    if (code < 1 || code > 65535) node.fail(`has ${value} for ${COORDINATES[i]}; it must be above 0 and at most 2`);
    return [`${side}_primary_${COORDINATES[i]}`, code];
  }));
}
