import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { Sei, type SeiMessage, writeSeiUnit } from "../../../lib/hevc/syntax/sei.ts";
import { ScalableNesting, scalableNesting } from "../../../lib/hevc/syntax/sei_payloads.ts";
import type { SuiteRecipe } from "../recipe.ts";
import { patched, type PictureSpec, refPicSet, type StreamSpec, type Values } from "./build.ts";
import { ordering, pair, sei } from "./parts.ts";
import {
  beforeLastSlice,
  carrying,
  type Elements,
  id,
  type Limit,
  limits,
  message,
  raw,
  recovery,
  sequence,
  suffix,
  within,
} from "./sei_parts.ts";

const stream = (...pictures: PictureSpec[]): StreamSpec => ({ pictures });

const SCENE = { scene_info_present_flag: 1, prev_scene_id_valid_flag: 1 };
const TRANSITION = { values: { scene_id: 7, scene_transition_type: 4 } };
const scene = (values: Elements): SeiMessage => message(Sei.SCENE_INFO, { ...SCENE, ...values });
const afterScene5 = (values: Elements): StreamSpec => (
  { sps: ordering([4]), ...sequence([scene({ scene_id: 5 })], [scene(values)]) }
);

/** The SPS has one reference picture set, which is empty. */
const LISTED_SET = [{ num_short_term_ref_pic_sets: 1, st_ref_pic_sets: [refPicSet([])] }];
const STRUCTURE = { num_entries_in_sop_minus1: 1, sop_vcl_nut: [Nal.IDR_N_LP, Nal.TRAIL_R], sop_poc_delta: [0, 1] };
const structure = (values: Elements = {}): SeiMessage =>
  message(Sei.STRUCTURE_OF_PICTURES, { ...STRUCTURE, ...values });
const structured = (values: Elements, ...later: PictureSpec[]): StreamSpec => (
  { sps: LISTED_SET, ...stream({ sei: [structure(values)] }, ...later) }
);
const THREE = { num_entries_in_sop_minus1: 2, sop_vcl_nut: [Nal.IDR_N_LP, 1, 1], sop_poc_delta: [0, 2, -1] };
const startingWith = (type: number): StreamSpec => (
  { sps: LISTED_SET, ...stream({}, { type, sei: [structure({ sop_vcl_nut: [type, Nal.TRAIL_R] })] }) }
);
const structures: Limit[] = [
  ["sop_seq_parameter_set_id", 0, 1],
  ["num_entries_in_sop_minus1", 1023, 1024],
  ["sop_vcl_nut[0]", Nal.IDR_N_LP, Nal.IDR_W_RADL],
  ["sop_temporal_id[0]", 0, 1],
  ["sop_temporal_id[1]", 6, 7],
  ["sop_short_term_rps_idx[1]", 0, 1],
  ...within("sop_poc_delta[1]", -127, 127),
];

const indexed = (index: number, irap_pic_id: number = 0, type?: number): PictureSpec => (
  { type, sei: [message(Sei.SUB_LAYER_ZERO_INDEX, { temporal_sub_layer_zero_idx: index, irap_pic_id })] }
);

const refreshed = (refreshed_region_flag: number): SeiMessage => message(Sei.REGION_REFRESH, { refreshed_region_flag });
/** A gradual refresh that starts at the second picture and ends at the third. */
const refresh = (first: SeiMessage[], second: SeiMessage[]): StreamSpec =>
  sequence([], [recovery(1), ...first], second);
function refreshFromSegment(dependent_slice_segment_flag: number): Uint8Array {
  const picture = { sei: [recovery(1), refreshed(0)], slices: [{}, { dependent_slice_segment_flag }] };
  const spec = { pps: { dependent_slice_segments_enabled_flag: 1 }, ...stream({}, picture) };
  return beforeLastSlice(spec, writeSeiUnit([refreshed(1)]));
}
/** The message is on the picture with the order count 1, which is decoded after that with 3. */
const recoveringAfter = (count: number): StreamSpec =>
  stream({}, { poc: 3 }, { poc: 1, sei: [recovery(count)] }, ...Array.from({ length: 16 }, (_, i) => ({ poc: 4 + i })));

const DEPENDENT = [message(Sei.DEPENDENT_RAP)];
const KEEPS_BOTH = { refs: [0], keeps: [1], sei: DEPENDENT };
const completion = (next_segment_address: number): StreamSpec =>
  stream({ after: [suffix(message(Sei.REGION_COMPLETION, { next_segment_address }))] });

const userData = raw(Sei.UNREGISTERED, ...new Array(16).fill(1));
const noDisplay = message(Sei.NO_DISPLAY);
const timing = raw(Sei.PIC_TIMING, 0x80);
function nested(messages: SeiMessage[], values: Values<ScalableNesting>): SeiMessage {
  const nesting = patched(new ScalableNesting(), { messages }, values);
  return sei(Sei.SCALABLE_NESTING, (io) => scalableNesting(io, nesting));
}
const ALL = { all_layers_flag: 1 };
const SUBSET = { ...ALL, bitstream_subset_flag: 1 };
const point = (subLayers: number, layerSet: number = 0): Values<ScalableNesting> => (
  { nesting_op_flag: 1, nesting_max_temporal_id_plus1: [subLayers], nesting_op_idx: [layerSet] }
);
const layers = (subLayers: number, ids: number[] = [0]): Values<ScalableNesting> => (
  { nesting_no_op_max_temporal_id_plus1: subLayers, nesting_num_layers_minus1: ids.length - 1, nesting_layer_id: ids }
);
type Described = [about: string, message: SeiMessage];
const nestings: [variant: string, field: string, pass: Described, fail: Described][] = [
  ["never", "payloadType", ["user data is nested", nested([userData], ALL)], [
    "a nesting message is nested",
    nested([nested([userData], ALL)], ALL),
  ]],
  ["mixed", "payloadType", ["timing alone", nested([timing], SUBSET)], [
    "timing with user data",
    nested([timing, userData], SUBSET),
  ]],
  ["timing", "bitstream_subset_flag", ["timing for a subset", nested([timing], SUBSET)], [
    "for layers",
    nested([timing], ALL),
  ]],
  ["single-layer", "bitstream_subset_flag", ["no_display for layers", nested([noDisplay], ALL)], [
    "for a subset",
    nested([noDisplay], SUBSET),
  ]],
  ["sub-layers", "nesting_max_temporal_id_plus1[0]", ["user data for 1 sub-layer", nested([userData], point(1))], [
    "for none",
    nested([userData], point(0)),
  ]],
  ["layer-set", "nesting_op_idx[0]", ["for the only layer set", nested([userData], point(1))], [
    "for a second one",
    nested([userData], point(1, 1)),
  ]],
  ["all-sub-layers", "nesting_no_op_max_temporal_id_plus1", [
    "no_display for all 7 sub-layers",
    nested([noDisplay], layers(7)),
  ], ["for 6", nested([noDisplay], layers(6))]],
  ["layer-order", "nesting_layer_id[1]", ["layers 0 and 1", nested([userData], layers(1, [0, 1]))], [
    "layer 1 twice",
    nested([userData], layers(1, [1, 1])),
  ]],
];

const MANIFEST = {
  manifest_num_sei_msg_types: 2,
  manifest_sei_payload_type: [45, 47],
  manifest_sei_description: [1, 0],
};
const PREFIX = {
  prefix_sei_payload_type: Sei.FRAME_PACKING,
  sei_prefix_data_bit: [[1]],
  byte_alignment_bit_equal_to_one: new Array(8).fill(1),
};

export const suite: SuiteRecipe = {
  description: "The SEI messages about a picture's place among the others, and about other messages.",
  vectors: [
    pair("sei-recovery-point", [
      "a BLA picture with broken_link_flag",
      stream({ type: Nal.BLA_N_LP, sei: [recovery(0, 1)] }),
    ], [
      "without it",
      stream({ type: Nal.BLA_N_LP, sei: [recovery(0)] }),
    ], { field: "broken_link_flag" }),
    pair("sei-recovery-point", ["recovery at the next picture to be decoded", recoveringAfter(3)], [
      "at one that was decoded before",
      recoveringAfter(1),
    ], { variant: "ahead", field: "recovery_poc_cnt" }),
    pair("sei-recovery-point", ["regions on both pictures of a refresh", refresh([refreshed(0)], [refreshed(1)])], [
      "on the first only",
      refresh([refreshed(0)], []),
    ], { variant: "regions", picture: 2 }),
    pair("sei-region-refresh", ["during a gradual refresh", refresh([refreshed(0)], [refreshed(1)])], [
      "with no recovery point",
      sequence([], [refreshed(1)]),
    ], { picture: 1 }),
    pair("sei-region-refresh", ["the recovery point is refreshed", refresh([refreshed(0)], [refreshed(1)])], [
      "it is not",
      refresh([refreshed(0)], [refreshed(0)]),
    ], { variant: "whole", field: "refreshed_region_flag", picture: 2 }),
    pair("sei-region-refresh", ["the region starts with a slice", refreshFromSegment(0)], [
      "with a dependent slice segment",
      refreshFromSegment(1),
    ], { variant: "dependent", field: "refreshed_region_flag" }),
    limits("sei-scene-info", Sei.SCENE_INFO, { values: SCENE }, [
      id("scene_id"),
      id("second_scene_id", TRANSITION),
      ["second_scene_id", 8, 7, TRANSITION],
    ]),
    pair("sei-scene-info", ["a second message follows on", afterScene5({})], [
      "it doesn't",
      afterScene5({ prev_scene_id_valid_flag: 0 }),
    ], { field: "prev_scene_id_valid_flag" }),
    pair("sei-scene-info", ["a transition to a new scene", afterScene5({ ...TRANSITION.values, second_scene_id: 6 })], [
      "to that of the previous picture",
      afterScene5({ ...TRANSITION.values, second_scene_id: 5 }),
    ], { variant: "previous", field: "second_scene_id" }),
    limits("sei-picture-snapshot", Sei.PICTURE_SNAPSHOT, {}, [id("snapshot_id")]),
    limits("sei-refinement-start", Sei.REFINEMENT_START, {}, [
      id("progressive_refinement_id"),
      ["pic_order_cnt_delta", 256, 257],
    ]),
    limits("sei-refinement-end", Sei.REFINEMENT_END, {}, [id("progressive_refinement_id")]),
    limits("sei-structure-of-pictures", Sei.STRUCTURE_OF_PICTURES, { values: STRUCTURE, sps: LISTED_SET }, structures),
    pair("sei-structure-of-pictures", ["the SPS has a reference picture set", structured({})], [
      "it has none",
      carrying(structure()),
    ]),
    pair("sei-structure-of-pictures", ["on a TRAIL_R picture", startingWith(Nal.TRAIL_R)], [
      "on a TRAIL_N picture",
      startingWith(Nal.TRAIL_N),
    ], { variant: "start" }),
    pair("sei-structure-of-pictures", ["the second picture has the type of its entry", structured({}, {})], [
      "it has another",
      structured({}, { type: Nal.TRAIL_N }),
    ], { variant: "later", field: "sop_vcl_nut[1]", picture: 1 }),
    pair("sei-structure-of-pictures", ["the second entry is a trailing picture", structured({}, {})], [
      "a CRA picture",
      structured({ sop_vcl_nut: [Nal.IDR_N_LP, Nal.CRA] }, { type: Nal.CRA }),
    ], { variant: "irap", picture: 1 }),
    pair("sei-structure-of-pictures", [
      "pictures in the order of the entries",
      structured(THREE, { poc: 2 }, { poc: 1 }),
    ], [
      "in another",
      structured(THREE, { poc: 1 }, { poc: 2 }),
    ], { variant: "order", picture: 2 }),
    limits("sei-sub-layer-zero-index", Sei.SUB_LAYER_ZERO_INDEX, {}, [["temporal_sub_layer_zero_idx", 0, 1]]),
    ...([
      ["gap", "0, then 1", indexed(1), "0, then 2", indexed(2)],
      [
        "discardable",
        "a TRAIL_N picture keeps the index",
        indexed(0, 0, Nal.TRAIL_N),
        "it counts on",
        indexed(1, 0, Nal.TRAIL_N),
      ],
      ["same-irap", "a trailing picture keeps the IRAP id", indexed(1), "it changes it", indexed(1, 1)],
      [
        "next-irap",
        "a CRA picture has a new id",
        indexed(0, 1, Nal.CRA),
        "it keeps the old one",
        indexed(0, 0, Nal.CRA),
      ],
    ] as const).map(([variant, passAbout, pass, failAbout, fail]) =>
      pair("sei-sub-layer-zero-index", [passAbout, stream(indexed(0), pass)], [failAbout, stream(indexed(0), fail)], {
        variant,
        picture: 1,
      })
    ),
    pair("sei-sub-layer-zero-index", ["from the IRAP picture on", stream(indexed(0), indexed(1))], [
      "only after it",
      stream({}, indexed(1)),
    ], { field: "payloadType" }),
    pair("sei-dependent-rap", ["on a TRAIL_R picture", stream({}, { refs: [0], sei: DEPENDENT })], [
      "on a TRAIL_N picture",
      stream({}, { refs: [0], sei: DEPENDENT, type: Nal.TRAIL_N }),
    ]),
    pair("sei-dependent-rap", ["it refers to its IRAP picture", stream({}, { refs: [0] }, KEEPS_BOTH)], [
      "to another picture too",
      stream({}, { refs: [0] }, { refs: [0, 1], sei: DEPENDENT }),
    ], { variant: "references", picture: 2 }),
    pair(
      "sei-dependent-rap",
      [
        "the next picture refers to it and to the IRAP picture",
        stream({}, { refs: [0] }, KEEPS_BOTH, { refs: [0, 2] }),
      ],
      ["to a picture between them", stream({}, { refs: [0] }, KEEPS_BOTH, { refs: [1, 2] })],
      { variant: "later", picture: 3 },
    ),
    pair("sei-region-completion", ["address 0 after the last slice", completion(0)], ["address 1", completion(1)]),
    ...nestings.map(([variant, field, [passAbout, pass], [failAbout, fail]]) =>
      pair("sei-scalable-nesting", [passAbout, carrying(pass)], [failAbout, carrying(fail)], { variant, field })
    ),
    pair(
      "sei-scalable-nesting",
      ["zeros before the nested message", carrying(raw(Sei.SCALABLE_NESTING, 0x20, 135, 0))],
      [
        "a 1 bit among them",
        carrying(raw(Sei.SCALABLE_NESTING, 0x21, 135, 0)),
      ],
      { variant: "alignment", field: "nesting_zero_bit" },
    ),
    limits("sei-manifest", Sei.MANIFEST, { values: MANIFEST }, [
      ["manifest_sei_payload_type[1]", 47, 45],
      ["manifest_sei_description[0]", 3, 4],
    ]),
    limits("sei-prefix-indication", Sei.PREFIX_INDICATION, { values: PREFIX }, [
      ["byte_alignment_bit_equal_to_one[0]", 1, 0],
      ["prefix_sei_payload_type", 45, 47, { after: [message(Sei.MANIFEST, MANIFEST)] }],
      // An id and a flag of 1 bit each, and a type of 7 bits.
      ["num_bits_in_prefix_indication_minus1[0]", 8, 7],
      // A cancelling message has 3 bits, and so its payload has 8.
      ["num_bits_in_prefix_indication_minus1[0]", 7, 8, { values: { sei_prefix_data_bit: [[1, 1, 0, 1]] } }],
    ]),
  ],
};
