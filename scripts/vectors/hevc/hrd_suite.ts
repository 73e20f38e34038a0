// Most cases use a VCL HRD at 8000 bit/s, so that a byte arrives each millisecond, and a tick of 40 ms.
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { Sei } from "../../../lib/hevc/syntax/sei.ts";
import { ScalableNesting, scalableNesting } from "../../../lib/hevc/syntax/sei_payloads.ts";
import { boundary, fieldBoundary, type SuiteRecipe } from "../recipe.ts";
import { parameterSets, patched, type StreamSpec } from "./build.ts";
import { edge, ordering, pair, sei, UNCONSTRAINED } from "./parts.ts";
import { CBR, cpb, FIRST, ms, timed, timingMessages, VBR, withHrd } from "./timing.ts";

const declared = (...cpbs: ReturnType<typeof cpb>[]): StreamSpec => ({ sps: [...UNCONSTRAINED, withHrd("nal", cpbs)] });
const struct = (type: string, value: unknown): { json: unknown } => ({ json: { type, value } });

/** 200 ms of delay fill the buffer. Only 20 bytes leave at 200 ms, while 40 more arrive by the next removal. */
const constantRate = (secondSize: number): StreamSpec =>
  timed(CBR, [{ period: [ms(200), 0], bytes: secondSize }, { bytes: 200 }, { bytes: 40 }]);

/** The first picture has arrived at 100 ms and the second is removed at 140 ms: it has 40 ms. */
const secondPeriod = (delay: number, offset: number): StreamSpec =>
  timed(VBR, [FIRST, { type: Nal.CRA, period: [delay, offset], bytes: 20 }]);

/** An IDR picture that counts from its own stream's start, joined after two pictures. */
const joined = (concatenation_flag: number): StreamSpec =>
  timed(VBR, [FIRST, { bytes: 20 }, {
    type: Nal.IDR_N_LP,
    period: [ms(40), ms(60)],
    periodValues: { concatenation_flag },
    removal: 1,
    bytes: 20,
  }]);

/** Sub-layer 0 alone has its own, nested initial delay for the same 100 bytes. */
function nested(delay: number): StreamSpec {
  const sps = [ordering([4, 4]), ...VBR];
  const messages = timingMessages(parameterSets({ sps }).sps, { period: [delay, 0] }, 0, 0);
  const nesting = patched(new ScalableNesting(), {
    bitstream_subset_flag: 1,
    nesting_op_flag: 1,
    default_op_flag: 1,
    messages,
  });
  return timed(sps, [{ ...FIRST, sei: [sei(Sei.SCALABLE_NESTING, (io) => scalableNesting(io, nesting))] }]);
}

const reordered = (pic_dpb_output_delay: number): StreamSpec =>
  timed(VBR, [FIRST, { poc: 2, bytes: 20, timing: { pic_dpb_output_delay } }, { poc: 1, bytes: 20 }]);

export const suite: SuiteRecipe = {
  description:
    "HRD parameters, and the coded picture buffer. Each boundary is worked out from the formulas of Annex C.",
  vectors: [
    edge(
      "hrd-elemental-duration-range",
      "elemental_duration_in_tc_minus1[0]",
      [2047, 2048],
      (elemental_duration_in_tc_minus1) => ({
        sps: withHrd("nal", [cpb(8000, 1600)], { fixed_pic_rate_general_flag: 1, elemental_duration_in_tc_minus1 }),
      }),
    ),
    pair(
      "hrd-cpb-count",
      ["32 specifications", declared(...Array.from({ length: 32 }, (_, i) => cpb(64 * (i + 1), 16)))],
      ["33 specifications", declared(...Array.from({ length: 33 }, (_, i) => cpb(64 * (i + 1), 16)))],
      { field: "cpb_cnt_minus1" },
    ),
    edge(
      "hrd-value-range",
      "bit_rate_value_minus1[0]",
      [2 ** 32 - 2, 2 ** 32 - 1],
      (value) => declared(cpb(64 * (value + 1), 1600)),
    ),
    edge(
      "hrd-bit-rate-increases",
      "bit_rate_value_minus1[1]",
      [125, 124],
      (value) => declared(cpb(8000, 1600), cpb(64 * (value + 1), 1600)),
    ),
    edge(
      "hrd-cpb-size-never-rises",
      "cpb_size_value_minus1[1]",
      [99, 100],
      (value) => declared(cpb(8000, 1600), cpb(16000, 16 * (value + 1))),
    ),
    fieldBoundary(
      "hevc/hrd-bit-rate-increases",
      "bit_rate_du_value_minus1[1]",
      [8, 7],
      (value) =>
        struct(
          "SubLayerHrdParameters",
          [7, value].map((bit_rate_du_value_minus1, i) => ({
            bit_rate_value_minus1: i,
            cpb_size_value_minus1: 0,
            bit_rate_du_value_minus1,
            cpb_size_du_value_minus1: null,
            cbr_flag: false,
          })),
        ),
      { variant: "struct" },
    ),
    boundary("hevc/reorder-within-dpb", {
      variant: "struct",
      pass: {
        about: "as much reordering as buffers",
        input: struct("SubLayerOrderingInfo", {
          sps_max_dec_pic_buffering_minus1: [2],
          sps_max_num_reorder_pics: [2],
          sps_max_latency_increase_plus1: [0],
        }),
      },
      fail: {
        about: "one more",
        input: struct("SubLayerOrderingInfo", {
          sps_max_dec_pic_buffering_minus1: [2],
          sps_max_num_reorder_pics: [3],
          sps_max_latency_increase_plus1: [0],
        }),
        field: "sps_max_num_reorder_pics[0]",
      },
    }),

    pair("cpb-underflow", ["100 bytes with 100 ms of delay", timed(VBR, [FIRST])], [
      "101 bytes",
      timed(VBR, [{ ...FIRST, bytes: 101 }]),
    ], { picture: 0, field: "bit_rate_value_minus1[0]" }),
    pair("cpb-underflow", ["40 bytes a tick", timed(VBR, [FIRST, { bytes: 40 }, { bytes: 40 }])], [
      "one more in the third picture",
      timed(VBR, [FIRST, { bytes: 40 }, { bytes: 41 }]),
    ], { variant: "steady", picture: 2 }),
    pair(
      "cpb-underflow",
      [
        "a picture that may arrive from 100 ms before its removal has 100 bytes",
        timed(VBR, [{ ...FIRST, bytes: 20 }, { removal: 10, bytes: 100 }]),
      ],
      ["it has 101", timed(VBR, [{ ...FIRST, bytes: 20 }, { removal: 10, bytes: 101 }])],
      { variant: "earliest-arrival", picture: 1 },
    ),
    pair(
      "cpb-underflow",
      [
        "101 bytes in low-delay mode",
        timed([withHrd("vcl", [cpb(8000, 1600)], { low_delay_hrd_flag: 1 })], [{ ...FIRST, bytes: 101 }]),
      ],
      ["101 bytes otherwise", timed(VBR, [{ ...FIRST, bytes: 101 }])],
      { variant: "low-delay" },
    ),
    pair("cpb-underflow", ["100 ms for sub-layer 0 alone", nested(ms(100))], [
      "one 90 kHz period less",
      nested(ms(100) - 1),
    ], { variant: "sub-layer" }),
    pair("cpb-overflow", ["a full buffer loses 40 bytes, and gains 40 by the next removal", constantRate(40)], [
      "it loses 39",
      constantRate(39),
    ], { field: "cpb_size_value_minus1[0]" }),
    edge(
      "cpb-initial-delay",
      "vcl_initial_cpb_removal_delay[0]",
      [ms(40), ms(40) + 1],
      (delay) => secondPeriod(delay, ms(100) - delay),
    ),
    edge(
      "initial-delay-sum",
      "vcl_initial_cpb_removal_offset[0]",
      [ms(60), ms(60) + 1],
      (offset) => secondPeriod(ms(40), offset),
    ),
    edge(
      "initial-delay-range",
      "vcl_initial_cpb_removal_delay[0]",
      [ms(200), ms(200) + 1],
      (delay) => timed(VBR, [{ period: [delay, 0], bytes: 20 }]),
    ),
    edge(
      "cpb-removal-order",
      "au_cpb_removal_delay_minus1",
      [1, 0],
      (minus1) => timed(VBR, [FIRST, { type: Nal.TRAIL_N, bytes: 20 }, { removal: minus1 + 1, bytes: 20 }]),
    ),
    pair("cpb-join-unmarked", ["joined streams with concatenation_flag 1", joined(1)], [
      "joined streams without it",
      joined(0),
    ], { picture: 2 }),
    pair("output-time-order", ["order count 2 is output a tick after 1", reordered(2)], [
      "at the same tick",
      reordered(1),
    ], { picture: 2 }),
  ],
};
