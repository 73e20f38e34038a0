// Unless a case says otherwise, a byte arrives each millisecond, and a tick is 40 ms.
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import type { SuiteRecipe } from "../recipe.ts";
import type { StreamSpec } from "./build.ts";
import { edge, ordering, pair } from "./parts.ts";
import { cpb, FIRST, ms, timed, type TimedPicture, VBR, withHrd } from "./timing.ts";

const SMALL: TimedPicture = { period: [ms(100), 0], bytes: 20 };
const delayed = (pic_dpb_output_delay: number): TimedPicture => ({ bytes: 20, timing: { pic_dpb_output_delay } });
const withDelayBits = (bits: number): ReturnType<typeof withHrd>[] => [
  withHrd("vcl", [cpb(8000, 1600)], {}, { au_cpb_removal_delay_length_minus1: bits - 1 }),
];

/** The CRA picture is due at 140 ms. From the start, it may arrive from 20 ms on; from its own period, it has only `delay`. */
const lateStart = (delay: number): StreamSpec =>
  timed([withHrd("vcl", [cpb(8000, 1600, 1)])], [SMALL, { type: Nal.CRA, period: [delay, ms(100)], bytes: 60 }]);

/** From the CRA picture's own period, 200 ms of delay fill the buffer. From the start, it never holds more than 100 bytes. */
const fullStart = (bytes: number): StreamSpec =>
  timed([withHrd("vcl", [cpb(8000, 1600, 1)])], [
    FIRST,
    { type: Nal.CRA, period: [ms(200), 0], bytes },
    { removal: 1, bytes: 40 },
    { removal: 2, bytes: 40 },
    { removal: 3, bytes: 40 },
    { removal: 4, bytes: 40 },
    { removal: 5, bytes: 40 },
    { removal: 6, bytes: 40 },
  ]);

/** Without its RASL picture, the CRA picture of 20 bytes has only the alternative delay. */
const withoutRasl = (initial_alt_cpb_removal_delay: number): StreamSpec => {
  const delays = {
    initial_cpb_removal_delay: ms(100),
    initial_cpb_removal_offset: 0,
    initial_alt_cpb_removal_delay,
    initial_alt_cpb_removal_offset: ms(100),
  };
  const periodValues = { irap_cpb_params_present_flag: 1, cpb_delay_offset: 1, vcl: [delays] };
  return timed(VBR, [{ ...SMALL, type: Nal.CRA, poc: 2, periodValues }]);
};

/**
 * Two discardable pictures leave at ticks 1 and 2. The second was complete 80 ms before that, so the 40 ms of initial
 * delay ask for no later time than tick 1, and the delta counts from tick 0.
 */
const spliced = (au_cpb_removal_delay_delta_minus1: number): StreamSpec =>
  timed(VBR, [SMALL, { type: Nal.TRAIL_N, bytes: 20 }, { type: Nal.TRAIL_N, bytes: 20 }, {
    type: Nal.IDR_N_LP,
    period: [ms(40), ms(60)],
    periodValues: { concatenation_flag: 1, au_cpb_removal_delay_delta_minus1 },
    bytes: 20,
  }]);

/** The first picture is complete at its removal. With 120 ms of delay, C-10 puts the next 3 ticks on, whatever its delta. */
const waitingSplice = (bytes: number): StreamSpec =>
  timed([withHrd("vcl", [cpb(8000, 1600, 1)])], [FIRST, {
    type: Nal.IDR_N_LP,
    period: [ms(120), 0],
    periodValues: { concatenation_flag: 1 },
    bytes,
  }]);

/** With a field of 4 bits, the discardable picture's delay doesn't count as the one to wrap from (D-1). */
const wrapping = (bytes: number): StreamSpec =>
  timed(withDelayBits(4), [
    FIRST,
    { removal: 15, bytes: 20 },
    { type: Nal.TRAIL_N, removal: 1, bytes: 100 },
    { removal: 2, bytes },
  ]);

/** Sub-layer 1 declares an eighth of the rate, at which the first picture is late. */
const upperSubLayer = (temporalId: number): StreamSpec =>
  timed([ordering([4, 4]), ...VBR, ({ vui }) => void (vui.hrd_parameters.sub_layers[1].vcl = [cpb(1024, 1600)])], [
    SMALL,
    { temporalId },
  ]);

/** A tick is a field at 50 a second. The first frame has this pic_struct, and the second comes 3 ticks on. */
const pulldown = (pic_struct: number): StreamSpec =>
  timed([
    { vui: { vui_time_scale: 50, frame_field_info_present_flag: 1 } },
    withHrd("vcl", [cpb(8000, 1600)], { fixed_pic_rate_within_cvs_flag: 1 }),
  ], [{ ...SMALL, timing: { pic_struct } }, { removal: 3, bytes: 20, timing: { pic_struct: 4 } }]);

const fixedRate = (
  flag: "fixed_pic_rate_general_flag" | "fixed_pic_rate_within_cvs_flag",
  second: TimedPicture,
): StreamSpec =>
  timed([withHrd("vcl", [cpb(8000, 1600)], { fixed_pic_rate_within_cvs_flag: 1, [flag]: 1 })], [SMALL, second]);
const NEXT_SEQUENCE: TimedPicture = { ...SMALL, type: Nal.IDR_N_LP };
const afterGap = { ...NEXT_SEQUENCE, removal: 2, periodValues: { au_cpb_removal_delay_delta_minus1: 1 } };

/** No picture is a reference. Each waits `delay` ticks, so that `delay` - 1 are held when the next one is decoded. */
const waiting = (delay: number): StreamSpec =>
  timed([ordering([2]), ...VBR], [{ ...SMALL, ...delayed(delay) }, ...new Array(5).fill(delayed(delay))]);

/** MaxPicOrderCntLsb is 16. The third picture keeps the first. */
const spanning = (poc: number): StreamSpec => ({
  sps: { log2_max_pic_order_cnt_lsb_minus4: 0 },
  pictures: [{}, { poc: 4, refs: [0] }, { poc, refs: [0, 4] }],
});

export const suite: SuiteRecipe = {
  description: "The removal and output times of the HRD. Each boundary is worked out from the formulas of Annex C.",
  vectors: [
    pair("cpb-underflow-from-period", ["60 bytes with 60 ms of delay", lateStart(ms(60))], [
      "one 90 kHz period less",
      lateStart(ms(60) - 1),
    ], { picture: 1 }),
    pair("cpb-underflow-from-period", ["20 bytes with an alternative delay of 20 ms", withoutRasl(ms(20))], [
      "one 90 kHz period less",
      withoutRasl(ms(20) - 1),
    ], { variant: "without-rasl", picture: 0 }),
    pair("cpb-overflow-from-period", ["a full buffer loses 40 bytes, and gains 40 a tick", fullStart(40)], [
      "it loses 39",
      fullStart(39),
    ]),
    edge("cpb-splice-order", "au_cpb_removal_delay_delta_minus1", [2, 1], spliced),
    pair("cpb-underflow", ["120 bytes after a splice that waits 3 ticks", waitingSplice(120)], [
      "121 bytes",
      waitingSplice(121),
    ], { variant: "splice", picture: 1 }),
    pair("cpb-underflow", ["40 bytes, one tick after a wrap at a discardable picture", wrapping(40)], [
      "41 bytes",
      wrapping(41),
    ], { variant: "wrap", picture: 3 }),
    pair("cpb-underflow", ["too low a rate for a sub-layer that has no picture", upperSubLayer(0)], [
      "it has a picture",
      upperSubLayer(1),
    ], { variant: "absent-sub-layer", picture: 0 }),
    pair(
      "removal-delay-leap",
      ["delays of 1 and 2", timed(VBR, [SMALL, { bytes: 20 }, { bytes: 20 }])],
      ["1 twice, so that the 24 bits wrap", timed(VBR, [SMALL, { bytes: 20 }, { removal: 1, bytes: 20 }])],
      { picture: 2 },
    ),
    pair(
      "removal-delay-range",
      ["a delay of 2^32", timed(withDelayBits(32), [SMALL, { removal: 2 ** 32, bytes: 20 }])],
      ["then one tick more", timed(withDelayBits(32), [SMALL, { removal: 2 ** 32, bytes: 20 }, { removal: 1 }])],
      { picture: 2, field: "AuCpbRemovalDelayVal" },
    ),
    edge(
      "removal-delay-delta",
      "au_cpb_removal_delay_delta_minus1",
      [1, 0],
      (au_cpb_removal_delay_delta_minus1) =>
        timed(VBR, [SMALL, { bytes: 20 }, {
          ...SMALL,
          type: Nal.CRA,
          removal: 3,
          periodValues: { au_cpb_removal_delay_delta_minus1 },
        }]),
    ),

    pair(
      "output-time-across-sequences",
      [
        "an output at tick 1, and the next sequence's at 2",
        timed(VBR, [
          { ...SMALL, ...delayed(1) },
          { ...NEXT_SEQUENCE, ...delayed(1) },
        ]),
      ],
      ["both at tick 1", timed(VBR, [{ ...SMALL, ...delayed(1) }, NEXT_SEQUENCE])],
      { picture: 1 },
    ),
    pair("dpb-fullness-by-time", ["2 pictures wait in a DPB of 3", waiting(3)], ["3 wait", waiting(4)], {
      picture: 3,
      field: "sps_max_dec_pic_buffering_minus1[0]",
    }),
    pair("poc-span", ["order counts 0 to 7 in use", spanning(7)], ["0 to 8", spanning(8)], { picture: 2 }),
    pair(
      "fixed-picture-rate",
      ["pictures one tick apart", fixedRate("fixed_pic_rate_within_cvs_flag", { bytes: 20 })],
      ["two ticks apart", fixedRate("fixed_pic_rate_within_cvs_flag", { removal: 2, bytes: 20 })],
      { field: "fixed_pic_rate_within_cvs_flag[0]" },
    ),
    pair(
      "fixed-picture-rate",
      ["a gap between sequences that each have a fixed rate", fixedRate("fixed_pic_rate_within_cvs_flag", afterGap)],
      ["the rate is fixed across them", fixedRate("fixed_pic_rate_general_flag", afterGap)],
      { variant: "general", field: "fixed_pic_rate_general_flag[0]" },
    ),
    pair("fixed-picture-rate", ["a frame of three fields lasts 3 ticks", pulldown(5)], [
      "a frame of two fields does",
      pulldown(3),
    ], { variant: "pulldown" }),
    edge(
      "poc-proportional-to-time",
      "vui_poc_proportional_to_timing_flag",
      [0, 1],
      (vui_poc_proportional_to_timing_flag) =>
        timed([{ vui: { vui_poc_proportional_to_timing_flag } }, ...VBR], [SMALL, { poc: 2, bytes: 20 }]),
    ),
  ],
};
