import { INTRA_ONLY_FRAME } from "../../../lib/av1/syntax/frame.ts";
import {
  OBU_FRAME_HEADER,
  OBU_PADDING,
  OBU_REDUNDANT_FRAME_HEADER,
  OBU_TEMPORAL_DELIMITER,
  obuOf,
} from "../../../lib/av1/syntax/obu.ts";
import { concatBytes } from "../../../lib/bits/bytes.ts";
import { fieldBoundary, type SuiteRecipe } from "../recipe.ts";
import { setSize, StreamWriter } from "./build.ts";
import {
  afterKey,
  either,
  fields,
  HIDDEN,
  KEY,
  keyFrame,
  layers,
  opening,
  pair,
  rewrap,
  size,
  TD,
  tiles,
} from "./parts.ts";

const padded = (type: number, payload: number[], header = {}): Uint8Array =>
  opening((w) => [obuOf(type, payload, header), w.frame(KEY)]);
/** One byte and the trailing bits. FFmpeg complains of padding that has no byte. */
const PADDING = [0x55, 0x80];
const TWO_TILES = size(128, 64);

export const suite: SuiteRecipe = {
  description: "AV1: OBU headers, trailing bits, and the order of OBUs in temporal units and sequences.",
  vectors: [
    fieldBoundary(
      "av1/obu-forbidden-bit",
      "obu_forbidden_bit",
      [0, 1],
      (obu_forbidden_bit) => opening((w) => [w.frame(KEY), obuOf(OBU_PADDING, PADDING, { obu_forbidden_bit })]),
    ),
    fieldBoundary(
      "av1/obu-reserved-bits",
      "obu_reserved_1bit",
      [0, 1],
      (obu_reserved_1bit) => opening((w) => [w.frame(KEY), obuOf(OBU_PADDING, PADDING, { obu_reserved_1bit })]),
    ),
    fieldBoundary(
      "av1/obu-reserved-bits",
      "extension_header_reserved_3bits",
      [0, 1],
      (extension_header_reserved_3bits) =>
        opening(
          (w) => [rewrap(w.frame({ ...KEY, layer: [0, 0] }), undefined, { extension_header_reserved_3bits })],
          layers(0x101),
        ),
      { variant: "extension" },
    ),
    fieldBoundary(
      "av1/obu-type-reserved",
      "obu_type",
      [15, 14],
      (type) => opening((w) => [w.frame(KEY), obuOf(type, PADDING)]),
    ),
    fieldBoundary(
      "av1/obu-extension-without-layers",
      "obu_extension_flag",
      [0, 1],
      (flag) => keyFrame(flag ? { layer: [0, 0] } : {}),
    ),
    fieldBoundary(
      "av1/obu-extension-missing",
      "obu_extension_flag",
      [1, 0],
      (flag) => keyFrame(flag ? { layer: [0, 0] } : {}, layers(0x101)),
    ),
    either(
      "av1/obu-extension-not-layer-specific",
      "a sequence header without an extension header",
      "a sequence header with one",
      (faulty) =>
        opening(
          (w) => [w.sequenceHeader({ obu_extension_flag: Number(faulty) }), w.frame({ ...KEY, layer: [0, 0] })],
          layers(0x101),
        ),
    ),
    either(
      "av1/obu-syntax",
      "a whole frame header",
      "a frame header that is cut after two bytes",
      (faulty) => afterKey((w) => [rewrap(w.frame(), (payload) => faulty ? payload.slice(0, 2) : payload)]),
      { picture: 1 },
    ),
    pair(
      "av1/trailing-bits",
      [0x00, 0x01],
      (byte) => `a sequence header followed by the byte ${byte}`,
      (byte) => opening((w) => [rewrap(w.sequenceHeader(), (payload) => [...payload, byte]), w.frame(KEY)]),
      { field: "trailing_zero_bit" },
    ),
    pair(
      "av1/trailing-bits",
      [0x80, 0x00],
      (byte) => `padding that ends with the byte ${byte}`,
      (byte) => padded(OBU_PADDING, [0, byte]),
      { variant: "padding", field: "trailing_one_bit" },
    ),
    pair(
      "av1/trailing-bits",
      [0x80, 0x40],
      (byte) => `a temporal delimiter that holds the byte ${byte}`,
      (byte) => opening((w) => [w.frame(KEY), obuOf(OBU_TEMPORAL_DELIMITER, [byte]), w.frame()]),
      { variant: "delimiter" },
    ),
    pair(
      "av1/byte-alignment",
      [0, 1],
      (bit) => `a tile group header whose last alignment bit is ${bit}`,
      (zero_bit) => opening((w) => [w.frameHeader({ ...KEY, ...tiles(1) }), w.tileGroup({ zero_bit })], TWO_TILES),
      { field: "zero_bit" },
    ),

    either(
      "av1/sequence-header-missing",
      "a key frame after a sequence header",
      "a key frame with none before it",
      (faulty) => {
        const w = new StreamWriter();
        return concatBytes([TD, faulty ? [] : w.sequenceHeader(), w.frame(KEY)]);
      },
    ),
    either(
      "av1/sequence-header-position",
      "a sequence header before and after a frame",
      "one only after the frame",
      (faulty) => afterKey((w) => [...faulty ? [] : [w.sequenceHeader()], w.frame(), w.sequenceHeader()]),
      { picture: 1 },
    ),
    either(
      "av1/sequence-header-change",
      "another height, at a key frame",
      "another height, at an inter frame",
      (faulty) =>
        afterKey((w) => {
          setSize(w.sequence, 64, 48);
          return [w.sequenceHeader(), w.frame(faulty ? {} : KEY)];
        }),
      { field: "max_frame_height_minus_1", picture: 1 },
    ),
    fieldBoundary("av1/first-frame-key", "frame_type", [0, INTRA_ONLY_FRAME], (frame_type) => keyFrame({ frame_type })),
    either(
      "av1/first-frame-key",
      "a first key frame that is shown at once",
      "a first key frame that is hidden, then shown",
      (faulty) => opening((w) => faulty ? [w.frame({ ...KEY, ...HIDDEN }), w.showExisting(0)] : [w.frame(KEY)]),
      { variant: "hidden" },
    ),
    pair(
      "av1/shown-frames",
      [0, 1],
      (flag) => `a frame with show_frame ${flag}, then a shown frame`,
      (show_frame) => afterKey((w) => [w.frame({ show_frame }), w.frame()]),
      { variant: "two", picture: 1 },
    ),
    pair(
      "av1/shown-frames",
      [1, 0],
      (flag) => `a temporal unit whose only frame has show_frame ${flag}`,
      (show_frame) => afterKey((w) => [w.frame({ show_frame })]),
      { variant: "none", picture: 1 },
    ),
    either(
      "av1/shown-frames",
      "a layer whose hidden frame comes first",
      "a layer whose hidden frame comes last",
      (faulty) =>
        opening(
          (w) => [
            w.frame({ ...KEY, layer: [0, 0] }),
            ...(faulty ? [1, 0] : [0, 1]).map((show_frame) => w.frame({ show_frame, layer: [0, 1] })),
          ],
          layers(0x301),
        ),
      { variant: "layered" },
    ),
    either(
      "av1/spatial-layer-order",
      "spatial layers 0, 1, 2",
      "spatial layers 0, 2, 1",
      (faulty) =>
        opening(
          (w) => [
            w.frame({ ...KEY, layer: [0, 0] }),
            ...(faulty ? [2, 1] : [1, 2]).map((id) => w.frame({ layer: [0, id] })),
          ],
          layers(0x701),
        ),
      { field: "spatial_id" },
    ),
    fieldBoundary(
      "av1/temporal-id-in-layer",
      "temporal_id",
      [0, 1],
      (temporal_id) =>
        opening(
          (
            w,
          ) => [
            w.frame({ ...KEY, layer: [0, 0] }),
            obuOf(OBU_PADDING, PADDING, { obu_extension_flag: 1, temporal_id }),
          ],
          layers(0x103),
        ),
    ),
    pair(
      "av1/frame-header-missing",
      [1, 2],
      (count) => `${count} tile groups for a frame of one tile`,
      (count) => opening((w) => [w.frameHeader(KEY), ...new Array(count).fill(w.tileGroup())]),
    ),
    ...(["tile group", "redundant frame header"] as const).map((part) =>
      either(
        "av1/frame-header-missing",
        `a ${part} after the first frame header`,
        "a copy of it before that header",
        (faulty) =>
          opening((w) => {
            const header = w.frameHeader(KEY);
            const parts = {
              "redundant frame header": rewrap(header, undefined, { obu_type: OBU_REDUNDANT_FRAME_HEADER }),
              "tile group": w.tileGroup(),
            };
            return [...faulty ? [parts[part]] : [], header, ...Object.values(parts)];
          }),
        { variant: `first-${part.replaceAll(" ", "-")}`, field: "obu_type", picture: 0 },
      )
    ),
    pair(
      "av1/frame-incomplete",
      [1, 0],
      (last) => `tiles 0 to ${last} of two`,
      (tg_end) => opening((w) => [w.frameHeader({ ...KEY, ...tiles(1) }), w.tileGroup({ tg_end })], TWO_TILES),
      { field: "tg_end" },
    ),
    pair(
      "av1/frame-incomplete",
      [OBU_REDUNDANT_FRAME_HEADER, OBU_FRAME_HEADER],
      (type) => `a copy of a frame header with obu_type ${type}`,
      (obu_type) =>
        afterKey((w) => {
          const header = w.frameHeader(HIDDEN);
          return [header, rewrap(header, undefined, { obu_type }), w.tileGroup(), w.showExisting(0)];
        }),
      { variant: "copy" },
    ),
    either(
      "av1/redundant-frame-header",
      "an exact copy of the frame header",
      "a copy with one bit changed",
      (faulty) =>
        opening((w) => {
          const header = w.frameHeader(KEY);
          const change = (payload: Uint8Array): Uint8Array =>
            payload.map((byte, i) => faulty && i === 2 ? byte ^ 1 : byte);
          return [header, rewrap(header, change, { obu_type: OBU_REDUNDANT_FRAME_HEADER }), w.tileGroup()];
        }),
    ),
    fieldBoundary(
      "av1/frame-extension-flag",
      "obu_extension_flag",
      [1, 0],
      (obu_extension_flag) =>
        opening(
          (w) => [w.frameHeader({ ...KEY, layer: [0, 0] }), w.tileGroup({}, { obu_extension_flag })],
          layers(0x101),
        ),
    ),
    either(
      "av1/still-picture-frames",
      "two still pictures, each with a sequence header",
      "two after one sequence header",
      (faulty) => afterKey((w) => [...faulty ? [] : [w.sequenceHeader()], w.frame(KEY)], fields({ still_picture: 1 })),
      { picture: 1 },
    ),
  ],
};
