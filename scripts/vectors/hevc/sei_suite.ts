import { fromHex } from "../../../lib/bits/bytes.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { Sei, type SeiMessage, writeSeiUnit } from "../../../lib/hevc/syntax/sei.ts";
import { ActiveParameterSets, activeParameterSets } from "../../../lib/hevc/syntax/sei_payloads.ts";
import type { SuiteRecipe } from "../recipe.ts";
import { patched, type PictureSpec, type StreamSpec } from "./build.ts";
import { edge, ordering, pair, range, sei } from "./parts.ts";
import { beforeLastSlice, carrying, message, raw, recovery, sequence, suffix } from "./sei_parts.ts";
import { timed } from "./timing.ts";

const active = (ids: number[]): SeiMessage =>
  sei(
    Sei.ACTIVE_PARAMETER_SETS,
    (io) =>
      activeParameterSets(
        io,
        patched(new ActiveParameterSets(), { num_sps_ids_minus1: ids.length - 1, active_seq_parameter_set_id: ids }),
      ),
  );
const transfer = (...bytes: number[]): SeiMessage => raw(Sei.ALTERNATIVE_TRANSFER, ...bytes);
const HLG = transfer(18);
const ambient = (ambient_illuminance: number): SeiMessage => message(Sei.AMBIENT_VIEWING, { ambient_illuminance });
const noDisplay = message(Sei.NO_DISPLAY);
const refinementEnd = message(Sei.REFINEMENT_END);
const manifest = message(Sei.MANIFEST);
const prefixOf = (prefix_sei_payload_type: number): SeiMessage =>
  message(Sei.PREFIX_INDICATION, { prefix_sei_payload_type, byte_alignment_bit_equal_to_one: new Array(8).fill(1) });
const userData = (size: number): SeiMessage => raw(Sei.UNREGISTERED, ...new Array(size).fill(1));
/** A hash of three components, with 2 bytes for each. Only a decoder can tell whether it is right. */
const hash = (type: number): SeiMessage => raw(Sei.PICTURE_HASH, type, 1, 1, 1, 1, 1, 1);
const followedBy = (...messages: SeiMessage[]): StreamSpec => ({ pictures: [{ after: [suffix(...messages)] }] });
const inOneUnit = (...messages: SeiMessage[]): StreamSpec => ({ pictures: [{ before: [writeSeiUnit(messages)] }] });
const IDR: PictureSpec = { type: Nal.IDR_N_LP, poc: 0 };
const twoSequences = (first: SeiMessage[], second: SeiMessage[]): StreamSpec => (
  { pictures: [{ sei: first }, {}, { ...IDR, sei: second }] }
);
const twoSlices = (more: PictureSpec): StreamSpec => ({ pictures: [{ slices: [{}, {}], ...more }] });
const inSubLayer = (temporalId: number): StreamSpec => (
  { sps: ordering([4, 4]), pictures: [{ before: [writeSeiUnit([noDisplay], Nal.PREFIX_SEI, temporalId)] }] }
);
const structured = timed([{ vui: { frame_field_info_present_flag: 1 } }], [{ sei: [noDisplay] }]);
const sharing: [variant: string, pass: [string, StreamSpec], fail: [string, StreamSpec]][] = [
  ["timing", ["picture timing in a unit of its own", structured], [
    "with another message",
    { ...structured, ...inOneUnit(...structured.pictures![0].sei!) },
  ]],
  ["active-sets", ["two ordinary messages in one unit", inOneUnit(recovery(0), noDisplay)], [
    "active parameter sets and another message",
    inOneUnit(active([0]), noDisplay),
  ]],
  ["manifest", ["a manifest, then a prefix indication", inOneUnit(manifest, prefixOf(4))], [
    "the other way round",
    inOneUnit(prefixOf(4), manifest),
  ]],
  ["prefix", ["prefix indications for two types", inOneUnit(prefixOf(4), prefixOf(5))], [
    "two for one type",
    inOneUnit(prefixOf(4), prefixOf(4)),
  ]],
];

export const suite: SuiteRecipe = {
  description: "How SEI messages are carried, placed and repeated.",
  vectors: [
    pair("sei-order", ["active parameter sets, then a recovery point", carrying(active([0]), recovery(0))], [
      "the other way round",
      carrying(recovery(0), active([0])),
    ]),
    pair("sei-prefix-or-suffix", ["a recovery point in a prefix unit", carrying(recovery(0))], ["in a suffix unit", {
      pictures: [{ after: [suffix(recovery(0))] }],
    }]),
    pair("sei-payload-end", ["a payload extension that ends with a 1 bit", carrying(transfer(18, 0x80))], [
      "a zero byte after the fields",
      carrying(transfer(18, 0)),
    ]),
    pair("unreadable", ["a message that fills its unit", { pictures: [{ before: [fromHex("4e01 9301 12 80")] }] }], [
      "a message longer than its unit",
      { pictures: [{ before: [fromHex("4e01 9303 12 80")] }] },
    ], { variant: "sei-size", field: "payloadSize" }),
    edge("recovery-poc-cnt-range", "recovery_poc_cnt", [127, 128], (count) => carrying(recovery(count))),
    edge(
      "preferred-transfer-reserved",
      "preferred_transfer_characteristics",
      [18, 19],
      (value) => carrying(transfer(value)),
    ),
    range("num_sps_ids_minus1", 0, 15, (last) => carrying(active(new Array(last + 1).fill(0)))),
    edge("active-parameter-sets-match", "active_seq_parameter_set_id[0]", [0, 1], (id) => carrying(active([id]))),
    edge(
      "sei-active-sets-count",
      "num_sps_ids_minus1",
      [0, 1],
      (last) => carrying(active(new Array(last + 1).fill(0))),
    ),
    ...sharing.map(([variant, pass, fail]) => pair("sei-shares-unit", pass, fail, { variant })),
    pair("sei-type-reserved", ["type 5", carrying(userData(16))], ["type 7", carrying(raw(7, 0x80))]),
    pair("sei-payload-extension", ["only the bit that ends the payload", carrying(transfer(18, 0x80))], [
      "a bit of data before it",
      carrying(transfer(18, 0x40)),
    ]),
    pair("sei-payload-unreadable", ["an ambient viewing message of 8 bytes", carrying(ambient(1))], [
      "of 7",
      carrying(raw(Sei.AMBIENT_VIEWING, ...ambient(1).payload.subarray(0, 7))),
    ], { field: "ambient_light_y" }),
    pair("sei-user-data-size", ["a whole UUID", carrying(userData(16))], ["15 bytes", carrying(userData(15))]),
    pair("sei-user-data-size", ["a country code and a byte", carrying(raw(Sei.T35, 0x26, 1))], [
      "only the code",
      carrying(raw(Sei.T35, 0x26)),
    ], { variant: "registered" }),
    pair("sei-filler-bytes", ["0xFF", carrying(raw(Sei.FILLER, 255))], ["0xFE", carrying(raw(Sei.FILLER, 254))]),
    edge("sei-picture-hash-type", "hash_type", [1, 3], (type) => followedBy(hash(type))),
    pair("sei-temporal-id", ["no_display in the sub-layer of its picture", inSubLayer(0)], ["above it", inSubLayer(1)]),
    pair(
      "sei-between-slices",
      ["before both slices", beforeLastSlice(twoSlices({ sei: [noDisplay] }), writeSeiUnit([noDisplay]))],
      ["before the second only", beforeLastSlice(twoSlices({}), writeSeiUnit([noDisplay]))],
    ),
    pair(
      "sei-between-slices",
      ["after both slices", beforeLastSlice(twoSlices({ after: [suffix(refinementEnd)] }), suffix(refinementEnd))],
      ["after the first only", beforeLastSlice(twoSlices({}), suffix(refinementEnd))],
      { variant: "suffix" },
    ),
    pair("sei-prefix-and-suffix", ["the end of a refinement as a suffix", followedBy(refinementEnd)], ["as both", {
      pictures: [{ sei: [refinementEnd], after: [suffix(refinementEnd)] }],
    }]),
    pair("sei-repeated", ["8 copies", carrying(...new Array(8).fill(HLG))], ["9", carrying(...new Array(9).fill(HLG))]),
    pair("sei-missing-at-sequence-start", ["an alternative transfer on the IDR picture", sequence([HLG], [])], [
      "on the next picture",
      sequence([], [HLG]),
    ], { field: "alternative_transfer_characteristics", picture: 1 }),
    pair("sei-missing-at-sequence-start", ["ambient light on both pictures", sequence([ambient(1)], [ambient(1)])], [
      "on the second only",
      sequence([], [ambient(1)]),
    ], { variant: "ambient", field: "ambient_viewing_environment" }),
    pair("sei-changes-within-sequence", [
      "another alternative transfer at an IDR picture",
      twoSequences([HLG], [transfer(14)]),
    ], [
      "at a trailing picture",
      sequence([HLG], [transfer(14)]),
    ], { field: "alternative_transfer_characteristics", picture: 1 }),
    pair("alternative-transfer-missing-in-later-sequence", ["with both IDR pictures", twoSequences([HLG], [HLG])], [
      "with the first only",
      twoSequences([HLG], []),
    ], { picture: 2 }),
  ],
};
