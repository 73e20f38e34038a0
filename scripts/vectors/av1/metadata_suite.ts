import { leb128 } from "../../../lib/av1/syntax/descriptors.ts";
import * as syntax from "../../../lib/av1/syntax/metadata.ts";
import { OBU_METADATA, writeObu } from "../../../lib/av1/syntax/obu.ts";
import type { Coder } from "../../../lib/bits/coder.ts";
import { newHdr10PlusMetadata } from "../../../lib/hdr10plus/syntax/metadata.ts";
import { encodeHdr10Plus, T35_HEADER_SIZE } from "../../../lib/hdr10plus/syntax/t35.ts";
import { fieldBoundary, type SuiteRecipe } from "../recipe.ts";
import { hdrColour, metadataObu, type StreamWriter } from "./build.ts";
import {
  colour,
  type Edit,
  either,
  fields,
  HIDDEN,
  KEY,
  layers,
  opening,
  pair,
  rate,
  repeat,
  rewrap,
  TD,
} from "./parts.ts";

const before = (obus: Uint8Array[], ...edits: Edit[]): Uint8Array => opening((w) => [...obus, w.frame(KEY)], ...edits);

function written(type: number, payload: (io: Coder) => void): Uint8Array {
  return writeObu(OBU_METADATA, (io) => {
    leb128(io, "metadata_type", type);
    payload(io);
  });
}

function scalability(values: Partial<syntax.Scalability>): Uint8Array {
  const value = Object.assign(new syntax.Scalability(), { scalability_mode_idc: syntax.SCALABILITY_SS }, values);
  return written(syntax.METADATA_TYPE_SCALABILITY, (io) => syntax.metadataScalability(io, value));
}

function timecode(values: Partial<syntax.Timecode>): Uint8Array {
  const value = Object.assign(new syntax.Timecode(), { full_timestamp_flag: 1 }, values);
  return written(syntax.METADATA_TYPE_TIMECODE, (io) => syntax.metadataTimecode(io, value));
}

const twoTimecodes = (first: Partial<syntax.Timecode>, second: Partial<syntax.Timecode>): Uint8Array =>
  opening((w) => [timecode(first), w.frame(KEY), TD, timecode(second), w.frame()], rate(25));
const dimensions = (width: number): Uint8Array =>
  scalability({
    spatial_layer_dimensions_present_flag: 1,
    spatial_layer_max_width: [width],
    spatial_layer_max_height: [64],
  });
const GROUP = { temporal_group_description_present_flag: 1, temporal_group_size: 1 };
const CONTENT_LIGHT = [0x03, 0xe8, 0x01, 0x90];

/** An HDR10+ message with default values. */
function hdr10Plus(mode: number = 1): Uint8Array {
  const payload = encodeHdr10Plus(newHdr10PlusMetadata());
  payload[T35_HEADER_SIZE] = mode;
  return metadataObu(syntax.METADATA_TYPE_ITUT_T35, payload);
}
const withHdr10Plus = (...edits: Edit[]): Uint8Array => before([hdr10Plus()], hdrColour, ...edits);
const secondUnit = (obus: (w: StreamWriter) => Uint8Array[]): Uint8Array =>
  opening((w) => [hdr10Plus(), w.frame(KEY), TD, ...obus(w)], hdrColour);

export const suite: SuiteRecipe = {
  description: "AV1: metadata OBUs, and the carriage of HDR10+.",
  vectors: [
    fieldBoundary(
      "av1/metadata-type-range",
      "metadata_type",
      [2 ** 32 - 1, 2 ** 32],
      (type) => before([metadataObu(type, [])]),
    ),
    fieldBoundary("av1/metadata-type-reserved", "metadata_type", [31, 32], (type) => before([metadataObu(type, [])])),
    either(
      "av1/metadata-not-layer-specific",
      "content light levels without an extension header",
      "with one",
      (faulty) =>
        opening(
          (
            w,
          ) => [
            metadataObu(1, CONTENT_LIGHT, { obu_extension_flag: Number(faulty) }),
            w.frame({ ...KEY, layer: [0, 0] }),
          ],
          layers(0x101),
          hdrColour,
        ),
    ),
    ...Object.entries({
      "content-light": metadataObu(1, CONTENT_LIGHT),
      t35: metadataObu(4, [0xb5, 0x00, 0x99, 0x47]),
      private: metadataObu(6, [0]),
    }).map(([variant, obu]) =>
      either(
        "av1/metadata-trailing-bits",
        "a payload with trailing bits",
        "a payload without",
        (faulty) => before([rewrap(obu, (payload) => faulty ? payload.slice(0, -1) : payload)], hdrColour),
        { variant, field: "trailing_one_bit" },
      )
    ),

    fieldBoundary(
      "av1/scalability-mode-reserved",
      "scalability_mode_idc",
      [28, 29],
      (scalability_mode_idc) => before([scalability({ scalability_mode_idc })]),
    ),
    fieldBoundary(
      "av1/scalability-structure",
      "scalability_structure_reserved_3bits",
      [0, 1],
      (scalability_structure_reserved_3bits) => before([scalability({ scalability_structure_reserved_3bits })]),
      { variant: "reserved" },
    ),
    fieldBoundary(
      "av1/scalability-structure",
      "spatial_layer_max_width[0]",
      [64, 65],
      (width) => before([dimensions(width)]),
      { variant: "width" },
    ),
    fieldBoundary(
      "av1/scalability-structure",
      "temporal_group_temporal_id[0]",
      [0, 1],
      (temporal_group_temporal_id) =>
        before([
          scalability({
            ...GROUP,
            temporal_group: [Object.assign(new syntax.TemporalGroupEntry(), { temporal_group_temporal_id })],
          }),
        ]),
      { variant: "group" },
    ),
    fieldBoundary(
      "av1/spatial-layer-size",
      "spatial_layer_max_width[0]",
      [64, 63],
      (width) => before([dimensions(width)]),
    ),
    either(
      "av1/scalability-position",
      "scalability metadata before the first frame, and a copy later",
      "only the later one",
      (faulty) => opening((w) => [...faulty ? [] : [scalability({})], w.frame(KEY), TD, scalability({}), w.frame()]),
      { picture: 1 },
    ),
    pair(
      "av1/scalability-temporal-group",
      [0, 1],
      (id) => `a temporal group, and layers with temporal_id 0 and ${id} in one temporal unit`,
      (id) =>
        opening(
          (w) => [scalability(GROUP), w.frame({ ...KEY, layer: [0, 0] }), w.frame({ layer: [id, 1] })],
          layers(0x303),
        ),
    ),

    ...([["seconds_value", 59], ["minutes_value", 59], ["hours_value", 23], ["n_frames", 24]] as const).map((
      [name, most],
    ) =>
      fieldBoundary(
        "av1/timecode-range",
        name,
        [most, most + 1],
        (value) => before([timecode({ [name]: value })], rate(25)),
        { variant: name },
      )
    ),
    pair(
      "av1/timecode-inferred",
      [1, 0],
      (flag) => `a first timecode with hours_flag ${flag}, then one with only frames`,
      (hours_flag) =>
        twoTimecodes({ full_timestamp_flag: 0, seconds_flag: 1, minutes_flag: 1, hours_flag }, {
          full_timestamp_flag: 0,
          n_frames: 1,
        }),
      { field: "hours_value", picture: 0 },
    ),
    fieldBoundary(
      "av1/timecode-format",
      "counting_type",
      [6, 7],
      (counting_type) => before([timecode({ counting_type })]),
    ),
    fieldBoundary(
      "av1/timecode-format",
      "time_offset_length",
      [0, 1],
      (time_offset_length) => twoTimecodes({}, { time_offset_length }),
      { variant: "change" },
    ),
    pair(
      "av1/timecode-order",
      [5, 4],
      (frames) => `frame 5, then frame ${frames} of the same second`,
      (n_frames) => twoTimecodes({ n_frames: 5 }, { n_frames }),
      { picture: 1 },
    ),

    ...([["color_primaries", 9, 12], ["transfer_characteristics", 16, 18], ["matrix_coefficients", 9, 10]] as const)
      .map(([name, ...values]) =>
        fieldBoundary<number>(
          "av1/hdr10plus-color-description",
          name,
          values,
          (value) => withHdr10Plus(colour({ [name]: value })),
          { variant: name },
        )
      ),
    fieldBoundary(
      "av1/hdr10plus-sample-format",
      "color_range",
      [0, 1],
      (color_range) => withHdr10Plus(colour({ color_range })),
      { variant: "range" },
    ),
    fieldBoundary(
      "av1/hdr10plus-sample-format",
      "mono_chrome",
      [0, 1],
      (mono_chrome) => withHdr10Plus(colour({ mono_chrome })),
      { variant: "monochrome" },
    ),
    pair(
      "av1/hdr10plus-sample-format",
      [1, 2],
      (profile) => profile === 1 ? "4:4:4" : "4:2:2",
      (seq_profile) => withHdr10Plus(fields({ seq_profile })),
      { variant: "subsampling" },
    ),
    fieldBoundary(
      "av1/hdr10plus-chroma-position",
      "chroma_sample_position",
      [2, 1],
      (chroma_sample_position) => withHdr10Plus(colour({ chroma_sample_position })),
    ),
    pair(
      "av1/hdr10plus-application-mode",
      [1, 0],
      (mode) => `application_mode ${mode}`,
      (mode) => before([hdr10Plus(mode)], hdrColour),
    ),
    ...([[0, "none"], [2, "two"]] as const).map(([wrong, variant]) =>
      pair<number>(
        "av1/hdr10plus-per-shown-frame",
        [1, wrong],
        (count) => `${count} messages before the second frame`,
        (count) => secondUnit((w) => [...repeat(count, () => [hdr10Plus()]), w.frame()]),
        { variant, picture: 1 },
      )
    ),
    either(
      "av1/hdr10plus-per-shown-frame",
      "a message from the first frame on",
      "from the second frame on",
      (faulty) => opening((w) => [...faulty ? [] : [hdr10Plus()], w.frame(KEY), TD, hdr10Plus(), w.frame()], hdrColour),
      { variant: "late", picture: 0 },
    ),
    either(
      "av1/hdr10plus-per-shown-frame",
      "a message before show_existing_frame",
      "none before it",
      (faulty) => secondUnit((w) => [w.frame(HIDDEN), ...faulty ? [] : [hdr10Plus()], w.showExisting(0)]),
      { variant: "existing", picture: 1 },
    ),
    either(
      "av1/hdr10plus-placement",
      "a message after a hidden frame",
      "a message before a hidden frame",
      (faulty) =>
        secondUnit((w) =>
          faulty ? [hdr10Plus(), w.frame(HIDDEN), w.frame()] : [w.frame(HIDDEN), hdr10Plus(), w.frame()]
        ),
      { variant: "hidden", picture: 1 },
    ),
    either(
      "av1/hdr10plus-placement",
      "a message after the sequence header",
      "a message before it",
      (faulty) =>
        secondUnit((
          w,
        ) => [...faulty ? [hdr10Plus(), w.sequenceHeader()] : [w.sequenceHeader(), hdr10Plus()], w.frame(KEY)]),
      { variant: "sequence-header" },
    ),
    either(
      "av1/hdr10plus-placement",
      "a message before the frame header",
      "a message between it and its tile group",
      (faulty) =>
        secondUnit((w) => [...faulty ? [w.frameHeader(), hdr10Plus()] : [hdr10Plus(), w.frameHeader()], w.tileGroup()]),
      { variant: "inside" },
    ),
    either(
      "av1/hdr10plus-placement",
      "a message before the frame",
      "a message after it",
      (faulty) => secondUnit((w) => faulty ? [w.frame(), hdr10Plus()] : [hdr10Plus(), w.frame()]),
      { variant: "after" },
    ),
  ],
};
