import { fromHex } from "../../../lib/bits/bytes.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { Sei } from "../../../lib/hevc/syntax/sei.ts";
import { LongTermRefPic } from "../../../lib/hevc/syntax/slice_header.ts";
import type { SuiteRecipe } from "../recipe.ts";
import { patched, type PictureSpec, type StreamSpec, type Values } from "./build.ts";
import { edge, ordering, pair, sei } from "./parts.ts";

const of = (...pictures: PictureSpec[]): StreamSpec => ({ pictures });
const layered = (...pictures: PictureSpec[]): StreamSpec => ({ sps: ordering([4, 4, 4], [2, 2, 2]), pictures });
const END_OF_SEQUENCE = fromHex("4801");
/** Without reordering, the first picture is output before a CRA picture can discard it (C.5.2.2). */
const afterEnd = (picture: PictureSpec): StreamSpec => ({
  sps: ordering([4]),
  pictures: [{ after: [END_OF_SEQUENCE] }, picture],
});
const CRA: PictureSpec = { type: Nal.CRA, poc: 8 };
/** An IDR picture, a picture at 2 and a CRA picture at 8 that keeps both, then these. */
const afterCra = (...pictures: PictureSpec[]): StreamSpec =>
  of({}, { poc: 2, keeps: [0] }, { ...CRA, keeps: [0, 2] }, ...pictures);

/** Pictures 0 and 16 share their four low bits. The last picture names one of them as a long-term reference. */
function sameLowBits(entry: Values<LongTermRefPic>): StreamSpec {
  const long_term = [patched(new LongTermRefPic(), { used_by_curr_pic_lt_flag: 1 }, entry)];
  return {
    sps: { log2_max_pic_order_cnt_lsb_minus4: 0, long_term_ref_pics_present_flag: 1 },
    pictures: [{}, { poc: 8, keeps: [0] }, { poc: 16, keeps: [0] }, {
      poc: 17,
      slices: [{ num_long_term_pics: 1, long_term }],
    }],
  };
}

/** The third picture has picture 0 as a long-term reference, and keeps these as short-term ones. */
const alsoShortTerm = (...keeps: number[]): StreamSpec => ({
  sps: { long_term_ref_pics_present_flag: 1 },
  pictures: [{}, { keeps: [0] }, { keeps, slices: [{ num_long_term_pics: 1, long_term: [new LongTermRefPic()] }] }],
});

const nested = (...pictures: PictureSpec[]): StreamSpec => ({
  sps: [ordering([4, 4, 4], [2, 2, 2]), { sps_temporal_id_nesting_flag: 1 }],
  pictures,
});
/** After a CRA picture, leading pictures in sub-layers 1, `between` and 1. The last refers to the first. */
const acrossSubLayer = (between: number): StreamSpec =>
  nested(
    CRA,
    { type: Nal.RADL_R, poc: 5, temporalId: 1, keeps: [8] },
    { type: Nal.RADL_R, poc: 6, temporalId: between, keeps: [5, 8] },
    { type: Nal.RADL_R, poc: 7, temporalId: 1, refs: [5] },
  );
const fields = (...pictures: PictureSpec[]): StreamSpec => ({
  sps: {
    profile_tier_level: { general: { frame_only_constraint_flag: 0 } },
    vui: { field_seq_flag: 1, frame_field_info_present_flag: 1 },
  },
  // A top field and a bottom field by turns.
  pictures: pictures.map((picture) => ({
    ...picture,
    sei: [sei(Sei.PIC_TIMING, (io) => void io.u("pic_struct", 7, (1 + picture.poc! % 2) << 3 | 2))],
  })),
});

/** Each picture keeps the first as a long-term reference. Steps of 32767 lead to the last, at `last`. */
function longKept(last: number): StreamSpec {
  const counts = Array.from({ length: Math.ceil(last / 32767) }, (_, i) => Math.min(last, 32767 * (i + 1)));
  const keepFirst = (poc: number): PictureSpec => {
    const entry = patched(new LongTermRefPic(), { delta_poc_msb_present_flag: 1, delta_poc_msb_cycle_lt: poc >> 16 });
    return { poc, hash: poc === last, slices: [{ num_long_term_pics: 1, long_term: [entry] }] };
  };
  return {
    sps: { log2_max_pic_order_cnt_lsb_minus4: 12, long_term_ref_pics_present_flag: 1 },
    pictures: [{}, ...counts.map(keepFirst)],
  };
}

const farApart = (poc: number): StreamSpec => ({
  sps: { log2_max_pic_order_cnt_lsb_minus4: 12 },
  pictures: [{}, { poc, refs: [0] }],
});
/** Decoded as 0, 4, 2, 1, 3: two pictures come before 1 and are output after it, and three overtake 4. */
const PYRAMID: PictureSpec[] = [{}, { poc: 4, refs: [0] }, { poc: 2, refs: [0, 4] }, {
  poc: 1,
  refs: [0, 2],
  keeps: [4],
}, { poc: 3, refs: [2, 4] }];
/** Picture 3 is no reference, but waits for output while 1 is decoded from 0 and 2: four buffers. */
const WAITING: PictureSpec[] = [{}, { poc: 3, refs: [0] }, { poc: 2, refs: [0] }, { poc: 1, refs: [0, 2] }];

export const suite: SuiteRecipe = {
  description: "Picture order, reference pictures, and the decoded picture buffer.",
  vectors: [
    pair(
      "starts-with-irap",
      ["a CRA picture first", of(CRA)],
      ["a trailing picture first", of({ type: Nal.TRAIL_R })],
      { picture: 0 },
    ),
    pair("starts-with-irap", ["a CRA picture after an end of sequence", afterEnd(CRA)], [
      "a trailing picture after an end of sequence",
      afterEnd({}),
    ], { variant: "after-end", picture: 1 }),
    pair("poc-unique", ["order counts 0, 1, 2", of({}, {}, {})], ["order counts 0, 1, 1", of({}, {}, { poc: 1 })], {
      picture: 2,
    }),
    pair(
      "leading-picture-allowed",
      ["a RADL picture after IDR_W_RADL", of({ type: Nal.IDR_W_RADL }, { type: Nal.RADL_N, poc: -1 })],
      ["a RADL picture after IDR_N_LP", of({}, { type: Nal.RADL_N, poc: -1 })],
      { picture: 1 },
    ),
    pair(
      "leading-picture-allowed",
      ["a RASL picture after BLA_W_LP", of({ type: Nal.BLA_W_LP, poc: 8 }, { type: Nal.RASL_N, poc: 7 })],
      ["a RASL picture after BLA_W_RADL", of({ type: Nal.BLA_W_RADL, poc: 8 }, { type: Nal.RASL_N, poc: 7 })],
      { variant: "rasl", picture: 1 },
    ),
    pair("type-matches-order", ["a trailing picture just after its CRA picture", of(CRA, { poc: 9 })], [
      "a trailing picture just before it",
      of(CRA, { poc: 7 }),
    ], { picture: 1 }),
    pair("leading-before-trailing", ["RADL, then trailing", of(CRA, { type: Nal.RADL_N, poc: 7 }, { poc: 9 })], [
      "trailing, then RADL",
      of(CRA, { poc: 9 }, { type: Nal.RADL_N, poc: 7 }),
    ], { picture: 2 }),
    pair(
      "output-order-around-irap",
      ["a RADL picture just after all earlier pictures", afterCra({ type: Nal.RADL_N, poc: 3 })],
      ["a RADL picture before one of them", afterCra({ type: Nal.RADL_N, poc: 1 })],
      { picture: 3 },
    ),
    pair(
      "output-order-around-irap",
      ["RASL at 5, RADL at 6", afterCra({ type: Nal.RASL_N, poc: 5 }, { type: Nal.RADL_N, poc: 6 })],
      ["RASL at 5, RADL at 4", afterCra({ type: Nal.RASL_N, poc: 5 }, { type: Nal.RADL_N, poc: 4 })],
      { variant: "rasl", picture: 4 },
    ),

    pair("reference-missing", ["a missing picture that is only kept", of({}, { poc: 2, refs: [0], keeps: [1] })], [
      "a missing picture that is used",
      of({}, { poc: 2, refs: [0, 1] }),
    ], { picture: 1 }),
    pair("reference-missing", ["a reference that the picture between kept", of({}, { keeps: [0] }, { refs: [0] })], [
      "a reference that the picture between dropped",
      of({}, {}, { refs: [0] }),
    ], { variant: "dropped", picture: 2 }),
    pair(
      "reference-unambiguous",
      [
        "shared low bits, with the high bits given",
        sameLowBits({ delta_poc_msb_present_flag: 1, delta_poc_msb_cycle_lt: 1 }),
      ],
      ["shared low bits alone", sameLowBits({})],
      { picture: 3 },
    ),
    pair(
      "reference-sub-layer",
      ["a reference in the same sub-layer", layered({}, { temporalId: 1 }, { temporalId: 1, refs: [1] })],
      ["a reference one sub-layer higher", layered({}, { temporalId: 2 }, { temporalId: 1, refs: [1] })],
      { picture: 2 },
    ),
    pair(
      "reference-sub-layer",
      ["a TRAIL_N reference in a lower sub-layer", layered({}, { type: Nal.TRAIL_N }, { temporalId: 1, refs: [1] })],
      ["a TRAIL_N reference in the same", layered({}, { type: Nal.TRAIL_N }, { refs: [1] })],
      { variant: "non-reference", picture: 2 },
    ),
    pair("reference-across-switch", [
      "a TSA picture that refers one sub-layer down",
      layered({}, { temporalId: 1 }, { type: Nal.TSA_R, temporalId: 2, refs: [1] }),
    ], [
      "a TSA picture that refers to its own sub-layer",
      layered({}, { temporalId: 2 }, { type: Nal.TSA_R, temporalId: 2, refs: [1] }),
    ], { picture: 2 }),
    pair(
      "reference-across-irap",
      ["a RASL picture that refers across its CRA picture", afterCra({ type: Nal.RASL_N, poc: 7, refs: [2, 8] })],
      ["a trailing picture that does", afterCra({ poc: 9, refs: [2, 8] })],
      { picture: 3 },
    ),
    pair(
      "leading-after-second-field",
      ["fields: CRA, RADL, trailing", fields(CRA, { type: Nal.RADL_N, poc: 7 }, { poc: 9 })],
      ["fields: CRA, trailing, RADL", fields(CRA, { poc: 9 }, { type: Nal.RADL_N, poc: 7 })],
      { picture: 2 },
    ),
    pair("nested-sub-layer-type", ["a TSA picture in sub-layer 1", nested({}, { type: Nal.TSA_N, temporalId: 1 })], [
      "an STSA picture in sub-layer 1",
      nested({}, { type: Nal.STSA_N, temporalId: 1 }),
    ], { picture: 1 }),
    pair("reference-breaks-nesting", ["a reference across a picture of its own sub-layer", acrossSubLayer(1)], [
      "a reference across a picture of a lower one",
      acrossSubLayer(0),
    ], { picture: 3 }),
    pair("kept-across-irap", ["a trailing picture that keeps its CRA picture", afterCra({ poc: 9, keeps: [8] })], [
      "one that keeps an earlier picture",
      afterCra({ poc: 9, keeps: [2, 8] }),
    ], { picture: 3 }),
    pair("kept-across-irap", ["a CRA picture that keeps the one before", afterCra({ ...CRA, poc: 9, keeps: [8] })], [
      "one that keeps an earlier picture",
      afterCra({ ...CRA, poc: 9, keeps: [2, 8] }),
    ], { variant: "cra", picture: 3 }),
    pair(
      "kept-across-switch",
      [
        "a TSA picture that keeps a lower sub-layer",
        layered({}, { temporalId: 1 }, { type: Nal.TSA_R, temporalId: 2, keeps: [1] }),
      ],
      ["one that keeps its own", layered({}, { temporalId: 2 }, { type: Nal.TSA_R, temporalId: 2, keeps: [1] })],
      { picture: 2 },
    ),
    pair("long-term-distance", ["a long-term reference 2^24 - 1 away", longKept(2 ** 24 - 1)], [
      "one that is 2^24 away",
      longKept(2 ** 24),
    ], { picture: 513 }),
    pair("poc-distance", ["a reference 32767 away", farApart(32767)], ["a reference 32768 away", farApart(32768)], {
      picture: 1,
    }),

    edge(
      "dpb-reorder",
      "sps_max_num_reorder_pics[0]",
      [2, 1],
      (reorder) => ({ sps: ordering([4], [reorder]), pictures: PYRAMID }),
    ),
    edge(
      "dpb-latency",
      "sps_max_latency_increase_plus1[0]",
      [2, 1],
      (increase) => ({ sps: ordering([4], [2], [increase]), pictures: PYRAMID }),
    ),
    edge(
      "dpb-fullness",
      "sps_max_dec_pic_buffering_minus1[0]",
      [3, 2],
      (buffering) => ({ sps: ordering([buffering], [2]), pictures: WAITING }),
    ),
    edge(
      "dpb-fullness",
      "sps_max_dec_pic_buffering_minus1[0]",
      [2, 1],
      (buffering) => ({ sps: ordering([buffering, 4]), pictures: [{}, { refs: [0] }, { refs: [0, 1] }] }),
      { variant: "sub-layer" },
    ),
    pair("reference-unambiguous", ["a long-term and a short-term picture", alsoShortTerm(1)], [
      "one picture as both",
      alsoShortTerm(0),
    ], { variant: "twice", picture: 2 }),
  ],
};
