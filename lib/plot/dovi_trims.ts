// What the trim plots can show.
import type { RpuLevel8 } from "../dovi/syntax/mod.ts";
import type { CurveColour } from "./curve.ts";

/** What a Dolby Vision plot shows: level 1 brightness, level 2 or level 8 trims, or a six-colour vector of level 8. */
export type DoviPlotType = "l1" | "l2" | "l8" | "l8-saturation" | "l8-hue";

/** A trim control. Only level 8 has `mid` and `clip`. */
export type DoviPlotTrim = "slope" | "offset" | "power" | "chroma" | "saturation" | "ms" | "mid" | "clip";

export const PLOT_NAMES: Readonly<Record<DoviPlotType, string>> = {
  l1: "L1 Dynamic Brightness",
  l2: "L2 Trims",
  l8: "L8 Trims",
  "l8-saturation": "L8 Saturation Vectors",
  "l8-hue": "L8 Hue Vectors",
};
export const PLOT_TYPES = Object.keys(PLOT_NAMES) as DoviPlotType[];

/** One curve of a trim plot. */
export interface Control {
  name: string;
  colour: CurveColour;
  field: Exclude<keyof RpuLevel8, "extra_bytes" | "ext_dm_alignment_zero_bit">;
}

export const TRIM_CONTROLS: Readonly<Record<DoviPlotTrim, Control>> = {
  slope: { name: "Slope (gain)", colour: "red", field: "trim_slope" },
  offset: { name: "Offset (lift)", colour: "yellow", field: "trim_offset" },
  power: { name: "Power (gamma)", colour: "green", field: "trim_power" },
  chroma: { name: "Chroma weight", colour: "cyan", field: "trim_chroma_weight" },
  saturation: { name: "Saturation gain", colour: "blue", field: "trim_saturation_gain" },
  ms: { name: "Tone detail (ms weight)", colour: "magenta", field: "ms_weight" },
  mid: { name: "Mid contrast", colour: "grey", field: "target_mid_contrast" },
  clip: { name: "Highlight clip", colour: "purple", field: "clip_trim" },
};
export const TRIMS = Object.keys(TRIM_CONTROLS) as DoviPlotTrim[];
export const LEVEL_2_TRIMS: readonly DoviPlotTrim[] = TRIMS.filter((trim) => trim !== "mid" && trim !== "clip");

/** The six controls of a vector, each drawn in the colour that it acts on. */
export function vectorControls(vector: "saturation" | "hue"): Control[] {
  return (["red", "yellow", "green", "cyan", "blue", "magenta"] as const).map((colour, k) => ({
    name: colour[0].toUpperCase() + colour.slice(1),
    colour,
    field: `${vector}_vector_field${k}` as Control["field"],
  }));
}
