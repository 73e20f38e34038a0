import { fieldBoundary, type SuiteRecipe } from "../recipe.ts";
import { type FrameOptions, ivfFile, temporalUnits } from "./build.ts";
import {
  type Edit,
  either,
  fields,
  grownTo,
  HIDDEN,
  KEY,
  keyFrame,
  opening,
  pair,
  point,
  rate,
  repeat,
  size,
  TD,
  tiles,
} from "./parts.ts";

const FIELD = { field: "seq_level_idx[0]" };
const SUPERRES = fields({ enable_superres: 1 });

/** A key frame and inter frames, one to a temporal unit. */
function frames(count: number, options: FrameOptions, ...edits: Edit[]): Uint8Array {
  return opening(
    (w) => [w.frame({ ...KEY, ...options }), ...repeat(count - 1, () => [TD, w.frame(options)])],
    ...edits,
  );
}

/** A key frame, then one temporal unit in the same second that brings the coded frames up to `count`. */
function burst(count: number, options: FrameOptions, ...edits: Edit[]): Uint8Array {
  return opening(
    (
      w,
    ) => [
      w.frame({ ...KEY, ...options }),
      TD,
      ...repeat(count - 2, () => [w.frame({ ...HIDDEN, ...options })]),
      w.frame(options),
    ],
    rate(2),
    ...edits,
  );
}

/** Tile columns of the given widths in superblocks. */
function columns(...widths: number[]): FrameOptions {
  return {
    edit({ tile_info }): void {
      tile_info.uniform_tile_spacing_flag = 0;
      tile_info.columns.sizes_minus_1 = widths.map((width) => width - 1);
    },
  };
}

export const suite: SuiteRecipe = {
  description: "AV1: the level limits of Annex A, each at the value that its table gives.",
  vectors: [
    // Level 2.0 has 147456 samples, which is 384 × 384.
    pair(
      "av1/level-picture-size",
      [384, 385],
      (height) => `384×${height} at level 2.0`,
      (height) => keyFrame({}, size(384, height)),
      { ...FIELD, lowestLevel: "2.1" },
    ),
    pair(
      "av1/level-picture-size",
      [2048, 2049],
      (width) => `${width}×16 at level 2.0`,
      (width) => keyFrame({}, size(width, 16)),
      { variant: "width", lowestLevel: "2.1" },
    ),
    pair(
      "av1/level-picture-size",
      [4352, 4353],
      (height) => `16×${height} at level 5.3`,
      (height) => keyFrame({}, size(16, height, 15)),
      { variant: "height", lowestLevel: "6.0" },
    ),
    pair(
      "av1/level-tile-count",
      [8, 9],
      (count) => `${count} tile rows at level 2.0`,
      (count) => keyFrame(tiles(0, 4), size(64, 64 * count)),
      { lowestLevel: "3.0" },
    ),
    pair(
      "av1/level-tile-count",
      [4, 5],
      (count) => `${count} tile columns at level 2.0`,
      (count) => keyFrame(tiles(3), size(64 * count, 64)),
      { variant: "columns", lowestLevel: "3.0" },
    ),
    pair(
      "av1/level-smallest-frame",
      [16, 15],
      (width) => `a width of ${width}`,
      (width) => keyFrame({}, size(width, 64)),
      FIELD,
    ),
    pair(
      "av1/level-tile-size",
      [8, 7],
      (rest) => `a last tile column of ${rest} samples`,
      (rest) => keyFrame(tiles(1), size(64 + rest, 64)),
      { variant: "cropped" },
    ),
    // 288 upscaled by 9/8 is coded as 256, four superblocks.
    pair(
      "av1/level-tile-size",
      [2, 1],
      (width) => `super-resolution with a first tile of ${width} superblocks`,
      (width) => keyFrame({ use_superres: 1, ...columns(width, 4 - width) }, size(288, 64), SUPERRES),
      { variant: "superres" },
    ),
    // By 16/8, 4096 is coded as 2048 and 4112 as 2056.
    pair(
      "av1/level-tile-size",
      [4096, 4112],
      (width) => `one tile, upscaled to a width of ${width}`,
      (width) => keyFrame({ use_superres: 1, coded_denom: 7 }, size(width, 64, 4), SUPERRES),
      { variant: "upscaled" },
    ),
    // UnCompressedSize is 16 × 16 × 15 / 8 = 480, and 480 / 0.8 + 128 = 728.
    pair(
      "av1/level-frame-bytes",
      [728, 729],
      (bytes) => `a 16×16 frame of ${bytes} bytes`,
      (bytes) => opening((w) => [grownTo(bytes, w.frame(KEY))], size(16, 16)),
    ),
    // 384 × 384 × 30 is the MaxDisplayRate of level 2.0.
    pair(
      "av1/level-display-rate",
      [30_000, 30_001],
      (num) => `384×384 at ${num / 1000} Hz`,
      (num) => frames(2, {}, size(384, 384), rate(num, 1000)),
      { picture: 0, lowestLevel: "2.1" },
    ),
    // MinFrameTime is 5529600 / (150 × 4423680) = 1/120 s.
    pair("av1/level-frame-rate", [120, 121], (num) => `${num} Hz at level 2.0`, (num) => frames(2, {}, rate(num)), {
      lowestLevel: "4.0",
    }),
    pair(
      "av1/level-header-rate",
      [150, 151],
      (count) => `${count} coded frames in one second at level 2.0`,
      (count) => burst(count, {}),
      { picture: 1, lowestLevel: "4.0" },
    ),
    // Level 2.0 allows 8 × 120 tiles a second.
    pair(
      "av1/level-tile-rate",
      [120, 121],
      (count) => `${count} frames of 8 tiles in one second`,
      (count) => burst(count, tiles(2, 1), size(200, 72)),
      { lowestLevel: "3.0" },
    ),
    // 4096 × 2176 × 66 = 588251136.
    pair(
      "av1/level-parallelism",
      [66, 67],
      (count) => `${count} frames of one 4096×2176 tile in one second at level 5.2`,
      (count) => burst(count, {}, size(4096, 2176, 14)),
    ),
    pair(
      "av1/level-at-frame-rate",
      [30, 31],
      (rate) => `384×384 at level 2.0, in an IVF file of ${rate} Hz`,
      (rate) => ivfFile(temporalUnits({ frames: 3, sequence: size(384, 384) }), { rate }),
      { ...FIELD, lowestLevel: "2.1" },
    ),
    fieldBoundary(
      "av1/level-excessive",
      "seq_level_idx[0]",
      [13, 14],
      (seq_level_idx) => frames(2, {}, rate(25), point({ seq_level_idx })),
    ),
    pair(
      "av1/level-excessive",
      [16_385, 16_384],
      (width) => `level 31 at a width of ${width}`,
      (width) => keyFrame({}, size(width, 16, 31)),
      { variant: "unconstrained", lowestLevel: "6.0" },
    ),
    either(
      "av1/no-timing",
      "a raw stream with timing info",
      "one without",
      (faulty) => frames(2, {}, ...faulty ? [] : [rate(25)]),
    ),
  ],
};
