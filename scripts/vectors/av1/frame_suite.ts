import { FilmGrain } from "../../../lib/av1/syntax/film_grain.ts";
import { type FrameHeader, INTRA_ONLY_FRAME, Quantization } from "../../../lib/av1/syntax/frame.ts";
import { OBU_FRAME, OBU_FRAME_HEADER, OBU_TILE_LIST, obuOf } from "../../../lib/av1/syntax/obu.ts";
import { fieldBoundary, type SuiteRecipe } from "../recipe.ts";
import type { FrameOptions } from "./build.ts";
import {
  afterKey,
  colour,
  either,
  fields,
  HIDDEN,
  KEY,
  keyFrame,
  layers,
  opening,
  pair,
  repeat,
  rewrap,
  size,
  TD,
  tiles,
} from "./parts.ts";

/** Frame ids of 5 bits, with differences of at most 4. */
const IDS = fields({ frame_id_numbers_present_flag: 1, additional_frame_id_length_minus_1: 2 });
/** Frame ids of 3 bits. */
const SHORT_IDS = fields({ frame_id_numbers_present_flag: 1 });
const NO_LEVEL = 31;
const TWO_TILES = size(128, 64);
/** At this quantizer a frame has no residual. In monochrome, a tile of 64×64 then takes one byte. */
const GREY: FrameOptions = { quantization_params: Object.assign(new Quantization(), { base_q_idx: 1 }) };
const MONOCHROME = colour({ mono_chrome: 1 });

const withId = (current_frame_id: number, delta: number): FrameOptions => ({
  current_frame_id,
  delta_frame_id_minus_1: new Array(7).fill(delta - 1),
});
const sized = (width: number, height: number): FrameOptions => ({
  frame_size_override_flag: 1,
  frame_width_minus_1: width - 1,
  frame_height_minus_1: height - 1,
});
const grain = (values: Partial<FilmGrain>): FrameOptions => ({
  film_grain_params: Object.assign(new FilmGrain(), values),
});
const GRAIN = fields({ film_grain_params_present: 1 });
const rising = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

/** A key frame, then the frame header of a large scale tile frame and a list of one tile. */
function tileList(anchor: number, frame: FrameOptions = {}): Uint8Array {
  const list = obuOf(OBU_TILE_LIST, [0, 0, 0, 0, anchor, 0, 0, 0, 0, 0x80]);
  return afterKey(
    (w) => [w.frameHeader({ disable_cdf_update: 1, refresh_frame_flags: 0, ...frame }), list],
    fields({ enable_order_hint: 0 }),
  );
}

function lossless(header: FrameHeader): void {
  header.segmentation_enabled = 1;
  header.segment_features = repeat(8, () => [[-100, null, null, null, null, null, null, null]]);
}

export const suite: SuiteRecipe = {
  description: "AV1: frame headers against their references, film grain, tile groups and tile lists.",
  vectors: [
    pair(
      "av1/show-existing-obu-type",
      [OBU_FRAME_HEADER, OBU_FRAME],
      (type) => `show_existing_frame in an OBU of type ${type}`,
      (obu_type) => afterKey((w) => [w.frame(HIDDEN), rewrap(w.showExisting(0), undefined, { obu_type })]),
      { field: "show_existing_frame" },
    ),
    pair(
      "av1/showable-frame",
      [1, 0],
      (flag) => `a frame with showable_frame ${flag} is shown later`,
      (showable_frame) => afterKey((w) => [w.frame({ ...HIDDEN, showable_frame }), w.showExisting(0)]),
    ),
    pair(
      "av1/showable-frame",
      [1, 2],
      (times) => `a hidden key frame is shown ${times} times`,
      (times) =>
        afterKey((
          w,
        ) => [w.frame({ ...KEY, ...HIDDEN }), w.showExisting(0), ...repeat(times - 1, () => [TD, w.showExisting(3)])]),
      { variant: "key-frame", picture: 2 },
    ),
    fieldBoundary(
      "av1/display-frame-id",
      "display_frame_id",
      [1, 2],
      (display_frame_id) =>
        afterKey((w) => [w.frame({ ...HIDDEN, ...withId(1, 1) }), w.showExisting(0, { display_frame_id })], IDS),
    ),
    fieldBoundary(
      "av1/current-frame-id",
      "current_frame_id",
      [3, 4],
      (id) => afterKey((w) => [w.frame(withId(id, id))], SHORT_IDS),
    ),
    fieldBoundary(
      "av1/current-frame-id",
      "current_frame_id",
      [1, 0],
      (current_frame_id) => afterKey((w) => [w.frame({ frame_type: INTRA_ONLY_FRAME, current_frame_id })], IDS),
      { variant: "repeated" },
    ),
    fieldBoundary(
      "av1/expected-frame-id",
      "delta_frame_id_minus_1",
      [1, 0],
      (delta) => afterKey((w) => [w.frame(withId(2, delta + 1))], IDS),
    ),
    pair(
      "av1/reference-valid",
      [0, 1],
      (hint) => `frame ids, and ref_order_hint ${hint} for a reference whose hint is 0`,
      (hint) =>
        afterKey(
          (w) => [w.frame({ ...withId(1, 1), error_resilient_mode: 1, ref_order_hint: [hint, 0, 0, 0, 0, 0, 0, 0] })],
          IDS,
        ),
      { field: "ref_frame_idx[0]" },
    ),
    pair(
      "av1/reference-valid",
      [4, 5],
      (id) => `a reference ${id} ids back, where 4 can be coded`,
      (id) => afterKey((w) => [w.frame(withId(id, 4))], IDS),
      { variant: "too-old", also: ["av1/expected-frame-id"] },
    ),
    pair(
      "av1/reference-order-hint",
      [0, 1],
      (hint) => `ref_order_hint ${hint} for a reference whose hint is 0`,
      (hint) => afterKey((w) => [w.frame({ error_resilient_mode: 1, ref_order_hint: [hint, 0, 0, 0, 0, 0, 0, 0] })]),
    ),
    fieldBoundary(
      "av1/intra-only-refresh",
      "refresh_frame_flags",
      [254, 255],
      (refresh_frame_flags) => afterKey((w) => [w.frame({ frame_type: INTRA_ONLY_FRAME, refresh_frame_flags })]),
    ),
    pair(
      "av1/short-signaling-order",
      [1, 0],
      (hint) => `order_hint ${hint}, with short signalling of a frame whose hint is 0`,
      (order_hint) => afterKey((w) => [w.frame({ frame_refs_short_signaling: 1, order_hint })]),
      { field: "last_frame_idx" },
    ),
    fieldBoundary("av1/frame-size-max", "frame_width_minus_1", [63, 64], (width) => keyFrame(sized(width + 1, 64))),
    fieldBoundary("av1/frame-size-max", "frame_height_minus_1", [63, 64], (height) => keyFrame(sized(64, height + 1)), {
      variant: "height",
    }),
    pair(
      "av1/reference-scale",
      [32, 31],
      (width) => `a frame ${width} wide refers to one 64 wide`,
      (width) => afterKey((w) => [w.frame(sized(width, 64))]),
    ),
    pair(
      "av1/reference-scale",
      [256, 257],
      (height) => `a frame ${height} high refers to one 16 high`,
      (height) =>
        opening((w) => [w.frame({ ...KEY, ...sized(64, 16) }), TD, w.frame(sized(64, height))], size(64, 257)),
      { variant: "up" },
    ),
    // 9 comes from 8, so chroma grows from 4 to 5. 8 comes from 7, and chroma stays at 4.
    pair(
      "av1/superres-width",
      [9, 8],
      (width) => `super-resolution by 9/8 to a width of ${width}`,
      (width) => keyFrame({ use_superres: 1 }, size(width, 64, NO_LEVEL), fields({ enable_superres: 1 })),
    ),
    fieldBoundary(
      "av1/lossless-delta-q",
      "delta_q_present",
      [0, 1],
      (delta_q_present) => keyFrame({ delta_q_present, edit: lossless }),
    ),
    pair(
      "av1/layer-reference",
      [0, 1],
      (slot) => `the base layer takes its state from a frame of temporal layer ${slot}`,
      (slot) =>
        opening((w) => [
          ...[w.frame({ ...KEY, layer: [0, 0] }), TD, w.frame({ layer: [1, 0], refresh_frame_flags: 2 })],
          ...[TD, w.frame({ layer: [0, 0], primary_ref_frame: 0, ref_frame_idx: new Array(7).fill(slot) })],
        ], layers(0x103)),
      { field: "primary_ref_frame", picture: 2 },
    ),

    pair(
      "av1/tile-count",
      [64, 65],
      (count) => `${count} tile columns`,
      (count) =>
        keyFrame({ edit: ({ tile_info }) => tile_info.uniform_tile_spacing_flag = 0 }, size(64 * count, 64, NO_LEVEL)),
      { field: "TileCols" },
    ),
    // Two columns of 33 superblocks, where 2304 superblocks are the most for a tile: 33 × 69 = 2277, 33 × 70 = 2310.
    pair(
      "av1/tile-area",
      [69, 70],
      (rows) => `tiles of 33 by ${rows} superblocks`,
      (rows) => keyFrame({}, size(65 * 64, rows * 64, NO_LEVEL)),
    ),
    fieldBoundary("av1/context-update-tile-id", "context_update_tile_id", [2, 3], (id) =>
      keyFrame({
        edit({ tile_info }): void {
          tile_info.columns.log2 = 2;
          tile_info.context_update_tile_id = id;
        },
      }, size(192, 64))),

    fieldBoundary(
      "av1/film-grain-reference",
      "film_grain_params_ref_idx",
      [0, 1],
      (film_grain_params_ref_idx) =>
        afterKey((w) => [w.frame(grain({ update_grain: 0, film_grain_params_ref_idx }))], GRAIN),
    ),
    fieldBoundary(
      "av1/film-grain-point-count",
      "num_y_points",
      [14, 15],
      (count) => keyFrame(grain({ num_y_points: count, point_y_value: rising(count) }), GRAIN),
    ),
    fieldBoundary(
      "av1/film-grain-point-count",
      "num_cb_points",
      [10, 11],
      (count) =>
        keyFrame(
          grain({ num_y_points: 1, num_cb_points: count, point_cb_value: rising(count), num_cr_points: 1 }),
          GRAIN,
        ),
      { variant: "chroma" },
    ),
    fieldBoundary(
      "av1/film-grain-point-order",
      "point_y_value[1]",
      [17, 16],
      (value) => keyFrame(grain({ num_y_points: 2, point_y_value: [16, value] }), GRAIN),
    ),
    fieldBoundary(
      "av1/film-grain-chroma-planes",
      "num_cr_points",
      [1, 0],
      (num_cr_points) => keyFrame(grain({ num_y_points: 1, num_cb_points: 1, num_cr_points }), GRAIN),
    ),

    fieldBoundary("av1/frame-obu-tile-range", "tile_start_and_end_present_flag", [0, 1], (flag) =>
      opening((w) => {
        const frame = w.frame({ ...KEY, ...tiles(1) });
        const [plain, ranged] = [w.tiles({}), w.tiles({ tg_end: 1 })];
        return [rewrap(frame, (payload) => [...payload.slice(0, -plain.length), ...flag ? ranged : plain])];
      }, TWO_TILES)),
    fieldBoundary(
      "av1/tile-group-range",
      "tg_start",
      [1, 0],
      (tg_start) =>
        opening(
          (
            w,
          ) => [
            w.frameHeader({ ...KEY, ...tiles(1) }),
            w.tileGroup({ tg_end: 0 }),
            w.tileGroup({ tg_start, tg_end: 1 }),
          ],
          TWO_TILES,
        ),
    ),
    fieldBoundary(
      "av1/tile-group-range",
      "tg_end",
      [2, 3],
      (tg_end) => opening((w) => [w.frameHeader({ ...KEY, ...tiles(2) }), w.tileGroup({ tg_end })], size(192, 64)),
      { variant: "end" },
    ),
    pair(
      "av1/tile-size",
      [1, 0],
      (bytes) => `a last tile of ${bytes} bytes`,
      (tileBytes) => keyFrame({ ...GREY, tileBytes }, MONOCHROME),
    ),
    pair(
      "av1/tile-size",
      [0, 2],
      (value) => `tile_size_minus_1 is ${value}, with two bytes left for two tiles`,
      (value) =>
        opening(
          (w) => [
            w.frameHeader({ ...KEY, ...GREY, ...tiles(1) }),
            rewrap(w.tileGroup(), (payload) => payload.fill(value, 1, 2)),
          ],
          TWO_TILES,
          MONOCHROME,
        ),
      { variant: "first", field: "tile_size_minus_1" },
    ),
    either(
      "av1/tile-trailing-bit",
      "a tile of one byte and a zero byte",
      "a tile of two zero bytes",
      (faulty) =>
        opening(
          (w) => [w.frameHeader({ ...KEY, ...GREY }), rewrap(w.tileGroup(), ([byte]) => [faulty ? 0 : byte, 0])],
          MONOCHROME,
        ),
    ),
    fieldBoundary("av1/tile-list-range", "anchor_frame_idx", [127, 128], tileList),
    fieldBoundary(
      "av1/large-scale-tile",
      "disable_cdf_update",
      [1, 0],
      (disable_cdf_update) => tileList(0, { disable_cdf_update }),
    ),
  ],
};
