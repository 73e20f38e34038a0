import { concatBytes, fromHex } from "../../../lib/bits/bytes.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { nalUnitOf } from "../../../lib/hevc/syntax/rbsp.ts";
import { hevcTrack } from "../container/track.ts";
import { mp4File } from "../mp4/build.ts";
import type { SuiteRecipe } from "../recipe.ts";
import { accessUnits, annexB, hevcStream, parameterSetUnits, type PictureSpec, type StreamSpec } from "./build.ts";
import { ordering, pair } from "./parts.ts";

const [vps, sps, pps, slice] = accessUnits()[0];
const ending = (...units: Uint8Array[]): StreamSpec => ({ pictures: [{ after: units }] });
const after = (hex: string): StreamSpec => ending(fromHex(hex));
const twoLayers = ordering([4, 4]);
const hash = accessUnits()[0].at(-1)!;
/** An SEI message of a UUID and three bytes, which are given as the stream has them. */
const inUserData = (hex: string): StreamSpec => ({
  pictures: [{ before: [fromHex(`4e01 0513 ${"11".repeat(16)} ${hex} 80`)] }],
});
const [[, , , first, second]] = accessUnits({ pictures: [{ slices: [{}, {}] }] });
const delimiter = (picType: number, temporalId: number = 0): Uint8Array =>
  nalUnitOf(Nal.AUD, new Uint8Array([picType << 5 | 0x10]), temporalId);

const [, [trailing]] = accessUnits({ pictures: [{}, {}] });
/** A byte stream in which one unit has a start code of three bytes. */
const shortStart = (index: number, units: Uint8Array[]): Uint8Array =>
  concatBytes(units.map((unit, i) => annexB([unit]).subarray(i === index ? 1 : 0)));
const upper = (picture: PictureSpec): StreamSpec => ({ sps: twoLayers, pictures: [{}, picture] });
const spsOfTwoLayers = parameterSetUnits({ sps: twoLayers })[1];
/** The slice again, in layer 1. */
const withLayerOne = (vps_max_layer_id: number): StreamSpec => ({
  vps: { vps_max_layers_minus1: 1, vps_max_layer_id },
  pictures: [{ after: [slice.with(1, 1 << 3 | 1)] }],
});

export const suite: SuiteRecipe = {
  description: "The byte stream, NAL unit headers, and the order of units in an access unit.",
  vectors: [
    pair("byte-stream-start", ["three zeros before the first start code", concatBytes([[0, 0, 0], hevcStream()])], [
      "a stray byte before the first start code",
      concatBytes([[0, 0x55, 0], hevcStream()]),
    ]),
    pair("nal-unit-size", ["a unit of two bytes", after("4801")], ["a unit of one byte", after("48")]),
    pair("unreadable", ["a whole PPS", annexB([vps, sps, pps, slice])], [
      "a PPS cut to one byte, then a whole one",
      annexB([vps, sps, pps.subarray(0, 3), pps, slice]),
    ], { field: "cabac_init_present_flag" }),
    pair("trailing-bits", [
      "a delimiter that ends with its stop bit",
      annexB([fromHex("4601 10"), vps, sps, pps, slice]),
    ], ["a delimiter with one more bit", annexB([fromHex("4601 18"), vps, sps, pps, slice])]),
    pair("forbidden-byte-pattern", ["00 00 03 03 in user data", inUserData("00000303")], [
      "00 00 03 04 in user data",
      inUserData("00000304"),
    ]),
    pair("forbidden-byte-pattern", ["00 00 04 in user data", inUserData("000004")], [
      "00 00 02 in user data",
      inUserData("000002"),
    ], { variant: "unescaped" }),
    pair("end-unit-empty", ["an empty end of sequence", after("4801")], [
      "an end of sequence with a payload byte",
      after("4801 80"),
    ]),
    pair("filler-data", ["filler of 0xFF", after("4c01 ffff 80")], ["filler with 0xFE", after("4c01 fffe 80")], {
      field: "ff_byte",
    }),
    pair("unit-ends-in-zero", ["suffix SEI in an MP4 sample", mp4File({ track: hevcTrack(ending(hash)) })], [
      "the same with a zero byte inside its length",
      mp4File({ track: hevcTrack(ending(concatBytes([hash, [0]]))) }),
    ]),
    pair("forbidden-zero-bit", ["forbidden_zero_bit is 0", after("4801")], ["forbidden_zero_bit is 1", after("c801")]),
    pair("nuh-layer-id-range", ["nuh_layer_id is 62", after("4df1 80")], ["nuh_layer_id is 63", after("4df9 80")]),
    pair("nuh-temporal-id-plus1-range", ["nuh_temporal_id_plus1 is 1", after("4c01 80")], [
      "nuh_temporal_id_plus1 is 0",
      after("4c00 80"),
    ]),
    pair("temporal-id-for-type", ["an end of sequence in sub-layer 0", after("4801")], [
      "an end of sequence in sub-layer 1",
      after("4802"),
    ]),
    pair(
      "temporal-id-for-type",
      ["a TSA picture in sub-layer 1", { sps: twoLayers, pictures: [{}, { type: Nal.TSA_R, temporalId: 1 }] }],
      ["a TSA picture in sub-layer 0", { sps: twoLayers, pictures: [{}, { type: Nal.TSA_R }] }],
      { variant: "tsa", picture: 1 },
    ),
    pair("reserved-nal-unit-type", ["nal_unit_type 56 is unspecified", after("7001 80")], [
      "nal_unit_type 47 is reserved",
      after("5e01 80"),
    ]),
    pair("first-slice-missing", ["a picture of two slices", annexB([vps, sps, pps, first, second])], [
      "its second slice alone",
      annexB([vps, sps, pps, second]),
    ]),
    pair("access-unit-without-picture", ["a stream that ends with a slice", {}], ["a stream that ends with a PPS", {
      pictures: [{ after: [parameterSetUnits()[2]] }],
    }]),
    pair("pic-type-range", ["pic_type is 2", { pictures: [{ delimiter: 2 }] }], ["pic_type is 3", {
      pictures: [{ delimiter: 3 }],
    }]),
    pair("delimiter-first", ["a delimiter before the VPS", annexB([delimiter(0), vps, sps, pps, slice])], [
      "a delimiter after the VPS",
      annexB([vps, delimiter(0), sps, pps, slice]),
    ]),
    pair("picture-has-one-type", ["two IDR_N_LP slices", annexB([vps, sps, pps, first, second])], [
      "an IDR_N_LP and an IDR_W_RADL slice",
      annexB([vps, sps, pps, first, concatBytes([[Nal.IDR_W_RADL << 1], second.subarray(1)])]),
    ], { field: "nal_unit_type" }),
    pair("suffix-after-slice", ["suffix SEI after the slice", { pictures: [{ after: [hash] }] }], [
      "suffix SEI before the slice",
      { pictures: [{ before: [hash] }] },
    ]),
    pair("non-vcl-temporal-id", ["a delimiter in its picture's sub-layer", {
      sps: twoLayers,
      pictures: [{}, { temporalId: 1, before: [delimiter(0, 1)] }],
    }], ["a delimiter one sub-layer below", {
      sps: twoLayers,
      pictures: [{}, { temporalId: 1, before: [delimiter(0)] }],
    }], { picture: 1 }),
    pair("pic-type-covers-slices", ["pic_type 1 before a P slice", { pictures: [{}, { refs: [0], delimiter: 1 }] }], [
      "pic_type 0 before a P slice",
      { pictures: [{}, { refs: [0], delimiter: 0 }] },
    ], { picture: 1 }),
    pair(
      "unit-above-picture-sub-layer",
      ["a delimiter in its picture's sub-layer", upper({ before: [delimiter(0)] })],
      ["a delimiter one sub-layer above", upper({ before: [delimiter(0, 1)] })],
      { picture: 1 },
    ),
    pair(
      "sequence-set-in-upper-sub-layer",
      ["an SPS with a picture of sub-layer 0", upper({ before: [spsOfTwoLayers] })],
      ["an SPS with a picture of sub-layer 1", upper({ temporalId: 1, before: [spsOfTwoLayers] })],
      { picture: 1 },
    ),
    pair("end-of-bitstream-layer", ["an end of bitstream in layer 0", after("4a01")], [
      "an end of bitstream in layer 1",
      after("4a09"),
    ], { field: "nuh_layer_id" }),
    pair("layer-id-within-vps", ["a slice in layer 1 of 1", withLayerOne(1)], [
      "a slice in layer 1, with vps_max_layer_id 0",
      withLayerOne(0),
    ], { field: "nuh_layer_id" }),
    pair(
      "zero-byte-missing",
      ["three bytes before a slice that follows the PPS", shortStart(3, [vps, sps, pps, slice])],
      ["three bytes before the PPS", shortStart(2, [vps, sps, pps, slice])],
      { field: "zero_byte" },
    ),
    pair(
      "zero-byte-missing",
      ["three bytes before a picture's second slice", shortStart(4, [vps, sps, pps, first, second])],
      ["three bytes before a slice that starts an access unit", shortStart(4, [vps, sps, pps, slice, trailing])],
      { variant: "first-unit", picture: 1 },
    ),
    pair("end-unit-last", ["an end of sequence, then an end of bitstream", ending(fromHex("4801"), fromHex("4a01"))], [
      "the two the other way round",
      ending(fromHex("4a01"), fromHex("4801")),
    ]),
    pair("end-unit-last", ["suffix SEI, then an end of sequence", ending(hash, fromHex("4801"))], [
      "the two the other way round",
      ending(fromHex("4801"), hash),
    ], { variant: "suffix" }),
    pair("unspecified-unit-before-slice", ["a unit of type 55 before the slice", {
      pictures: [{ before: [fromHex("6e01 80")] }],
    }], ["a unit of type 56 before the slice", { pictures: [{ before: [fromHex("7001 80")] }] }]),
  ],
};
