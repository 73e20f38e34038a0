// A byte arrives each millisecond, a tick is 40 ms and a sub-tick 20 ms. A picture has 9 coding tree blocks.
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { Sei, writeSeiUnit } from "../../../lib/hevc/syntax/sei.ts";
import { DecodingUnitInfo, decodingUnitInfo, type PicTiming } from "../../../lib/hevc/syntax/sei_timing.ts";
import type { Sps } from "../../../lib/hevc/syntax/sps.ts";
import type { SuiteRecipe } from "../recipe.ts";
import { accessUnits, annexB, parameterSets, type Patch, patched, type StreamSpec, type Values } from "./build.ts";
import { edge, level, pair, sei, size } from "./parts.ts";
import { cpb, ms, timed, type TimedPicture, VBR, withHrd } from "./timing.ts";

function byUnit(inPictureTiming: number, low_delay_hrd_flag: number = 0): Patch<Sps>[] {
  return [
    size(96, 96),
    level(30),
    withHrd("vcl", [cpb(8000, 1600)], { low_delay_hrd_flag }, {
      sub_pic_hrd_params_present_flag: 1,
      sub_pic_cpb_params_in_pic_timing_sei_flag: inPictureTiming,
      du_cpb_removal_delay_increment_length_minus1: 3,
      dpb_output_delay_du_length_minus1: 7,
    }),
  ];
}

/** Two slices of 40 bytes, after the three parameter sets and two SEI units. The second is due at 100 ms. */
const TWO_SLICES: TimedPicture = { period: [ms(100), 0], slices: [{}, {}], bytes: 40, hash: false };

/** Decoding units of these numbers of NAL units, each due `step` sub-ticks before the next. */
function listed(counts: number[], step: number = 1): Values<PicTiming> {
  return {
    num_decoding_units_minus1: counts.length - 1,
    num_nalus_in_du_minus1: counts.map((count) => count - 1),
    du_cpb_removal_delay_increment_minus1: counts.map(() => step - 1),
  };
}

const divided = (counts: number[], step: number = 1, lowDelay: number = 0): StreamSpec =>
  timed(byUnit(1, lowDelay), [{ ...TWO_SLICES, timing: listed(counts, step) }]);

/** With an SEI unit between the two slices. */
function withUserData(counts: number[]): Uint8Array {
  const [units] = accessUnits(divided(counts));
  const userData = writeSeiUnit([{ payloadType: Sei.UNREGISTERED, payload: new Uint8Array(16).fill(1) }]);
  return annexB(units.toSpliced(-1, 0, userData));
}

/** Each of the two slices follows a decoding unit information message, if it is given one. */
function announced(messages: (Values<DecodingUnitInfo> | undefined)[], sps: Patch<Sps>[] = byUnit(0)): Uint8Array {
  const hrd = parameterSets({ sps: byUnit(0) }).sps.vui.hrd_parameters;
  const [units] = accessUnits(timed(sps, [TWO_SLICES]));
  const slices = units.splice(-2).flatMap((slice, i) => {
    const info = patched(new DecodingUnitInfo(), { decoding_unit_idx: i }, messages[i]);
    const message = sei(Sei.DECODING_UNIT_INFO, (io) => decodingUnitInfo(io, info, hrd));
    return messages[i] ? [writeSeiUnit([message], Nal.PREFIX_SEI, 0), slice] : [slice];
  });
  return annexB([...units, ...slices]);
}
const EARLY = { du_spt_cpb_removal_delay_increment: 1 };
const output = (pic_spt_dpb_output_du_delay: number): Values<DecodingUnitInfo> => (
  { dpb_output_du_delay_present_flag: 1, pic_spt_dpb_output_du_delay }
);

export const suite: SuiteRecipe = {
  description: "Decoding units: the parts of an access unit that a sub-picture HRD removes one at a time.",
  vectors: [
    pair("cpb-underflow", ["a first decoding unit of 40 bytes, due at 40 ms", divided([6, 1], 3)], [
      "the same, due at 20 ms",
      divided([6, 1], 4),
    ], { variant: "decoding-unit", field: "bit_rate_du_value_minus1[0]" }),
    pair(
      "cpb-underflow",
      ["a message has the first 40 bytes due at 40 ms", announced([{ du_spt_cpb_removal_delay_increment: 3 }, {}])],
      ["at 20 ms", announced([{ du_spt_cpb_removal_delay_increment: 4 }, {}])],
      { variant: "decoding-unit-message", field: "bit_rate_du_value_minus1[0]" },
    ),
    pair("decoding-unit-late", ["in low-delay mode, the first unit is in time", divided([6, 1], 3, 1)], [
      "it is late, and the second is not",
      divided([6, 1], 4, 1),
    ]),
    pair("decoding-units-cover", ["decoding units of 6 and 1 NAL units, for 7", divided([6, 1])], [
      "of 5 and 1",
      divided([5, 1]),
    ]),
    pair("decoding-unit-without-slice", ["a slice in each unit", divided([6, 1])], [
      "both slices in the second",
      divided([5, 2]),
    ]),
    pair("decoding-unit-boundary", ["a prefix unit starts the decoding unit of its slice", withUserData([6, 2])], [
      "it ends the decoding unit before",
      withUserData([7, 1]),
    ]),
    pair("decoding-unit-range", ["index 8, for 9 coding tree blocks", announced([EARLY, { decoding_unit_idx: 8 }])], [
      "index 9",
      announced([EARLY, { decoding_unit_idx: 9 }]),
    ], { field: "decoding_unit_idx" }),
    pair("decoding-unit-messages", ["the last unit is removed with its picture", announced([EARLY, {}])], [
      "a sub-tick earlier",
      announced([EARLY, EARLY]),
    ], { field: "du_spt_cpb_removal_delay_increment" }),
    pair("decoding-unit-messages", ["indexes 0 and 1", announced([EARLY, {}])], [
      "indexes 1 and 0",
      announced([{ ...EARLY, decoding_unit_idx: 1 }, { decoding_unit_idx: 0 }]),
    ], { variant: "order", field: "decoding_unit_idx" }),
    pair("decoding-unit-messages", ["one output delay", announced([{ ...EARLY, ...output(2) }, output(2)])], [
      "two",
      announced([{ ...EARLY, ...output(2) }, output(3)]),
    ], { variant: "output", field: "pic_spt_dpb_output_du_delay" }),
    edge(
      "decoding-unit-output-delay",
      "pic_dpb_output_du_delay",
      [2, 3],
      (pic_dpb_output_du_delay) =>
        timed(byUnit(1), [{ ...TWO_SLICES, timing: listed([6, 1]) }, {
          bytes: 20,
          hash: false,
          timing: { ...listed([2]), pic_dpb_output_delay: 1, pic_dpb_output_du_delay },
        }]),
    ),
    pair("timing-sei-missing", ["decoding unit messages, as announced", announced([EARLY, {}])], [
      "none",
      announced([]),
    ], { variant: "decoding-unit", field: "decoding_unit_info" }),
    pair("timing-sei-unexpected", ["decoding unit messages, as announced", announced([EARLY, {}])], [
      "without sub-picture parameters",
      announced([EARLY, {}], [size(96, 96), level(30), ...VBR]),
    ], { variant: "decoding-unit", field: "decoding_unit_info" }),
  ],
};
