/** Red, green, blue and white, each as x and y. */
export type Primaries = readonly number[];

/** The primary index that says the primaries are coded in the block. */
export const CUSTOM_PRIMARIES = 255;

/** The colour spaces that levels 9 and 10 can name, by index. `id` is the other spelling that configs use. */
export const COLOUR_SPACES: readonly { name: string; id: string; primaries: Primaries }[] = [
  { name: "DCI-P3 D65", id: "DCIP3D65", primaries: [0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329] },
  { name: "BT.709", id: "BT709", primaries: [0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329] },
  { name: "BT.2020", id: "BT2020", primaries: [0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329] },
  { name: "SMPTE-C", id: "SMPTEC", primaries: [0.63, 0.34, 0.31, 0.595, 0.155, 0.07, 0.3127, 0.329] },
  { name: "BT.601", id: "BT601", primaries: [0.64, 0.33, 0.29, 0.6, 0.15, 0.06, 0.3127, 0.329] },
  { name: "DCI-P3", id: "DCIP3", primaries: [0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.314, 0.351] },
  { name: "ACES", id: "ACES", primaries: [0.7347, 0.2653, 0, 1, 0.0001, -0.077, 0.32168, 0.33767] },
  { name: "S-Gamut", id: "SGamut", primaries: [0.73, 0.28, 0.14, 0.855, 0.1, -0.05, 0.3127, 0.329] },
  { name: "S-Gamut-3.Cine", id: "SGamut3Cine", primaries: [0.766, 0.275, 0.225, 0.8, 0.089, -0.087, 0.3127, 0.329] },
];

/** The measured displays that level 9 can name, in the indices after the colour spaces. */
export const MEASURED_DISPLAYS: readonly Primaries[] = [
  [0.693, 0.304, 0.208, 0.761, 0.1467, 0.0527, 0.3127, 0.329],
  [0.6867, 0.3085, 0.231, 0.69, 0.1489, 0.0638, 0.3127, 0.329],
  [0.6781, 0.3189, 0.2365, 0.7048, 0.141, 0.0489, 0.3127, 0.329],
  [0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329],
  [0.7042, 0.294, 0.2271, 0.725, 0.1416, 0.0516, 0.3127, 0.329],
  [0.6745, 0.31, 0.2212, 0.7109, 0.152, 0.0619, 0.3127, 0.329],
  [0.6805, 0.3191, 0.2522, 0.6702, 0.1397, 0.0554, 0.3127, 0.329],
  [0.6838, 0.3085, 0.2709, 0.6378, 0.1478, 0.0589, 0.3127, 0.329],
  [0.6753, 0.3193, 0.2636, 0.6835, 0.1521, 0.0627, 0.3127, 0.329],
  [0.6981, 0.2898, 0.1814, 0.7189, 0.1517, 0.0567, 0.3127, 0.329],
];

/** The target displays that level 8 can name without a level 10 block. */
export const PRESET_TARGETS: readonly number[] = [1, 16, 18, 21, 27, 28, 37, 38, 42, 48, 49];

const TARGET_NITS: Readonly<Record<number, number>> = {
  16: 48,
  18: 48,
  21: 48,
  24: 300,
  25: 300,
  27: 600,
  28: 600,
  37: 2000,
  38: 2000,
  42: 108,
  48: 1000,
  49: 1000,
};

/** The peak, in cd/m², by which a level 8 trim for this `target_display_index` is listed. */
export function targetNits(index: number): number {
  return TARGET_NITS[index] ?? 100;
}
