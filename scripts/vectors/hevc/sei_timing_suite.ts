import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import type { SuiteRecipe } from "../recipe.ts";
import type { StreamSpec } from "./build.ts";
import { edge, ordering, pair, range } from "./parts.ts";
import { cpb, timed, type TimedPicture, withHrd } from "./timing.ts";

const HRD = [withHrd("vcl", [cpb(8000, 1600)])];
const withPeriod = timed(HRD, [{ period: [9000, 0] }]);
const FRAME_FIELD_INFO = { vui: { frame_field_info_present_flag: 1 } };
const structured = (...timings: object[]): StreamSpec =>
  timed([FRAME_FIELD_INFO], timings.map((timing) => ({ timing })));
const PERIOD: TimedPicture = { period: [9000, 0] };
const alternative = (type: number, periodValues: TimedPicture["periodValues"]): StreamSpec =>
  timed(HRD, [{ ...PERIOD, type, periodValues }]);
const doubled = (fixed_pic_rate_within_cvs_flag: number): StreamSpec =>
  timed([FRAME_FIELD_INFO, withHrd("vcl", [cpb(8000, 1600)], { fixed_pic_rate_within_cvs_flag })], [
    { ...PERIOD, timing: { pic_struct: 7 } },
  ]);

export const suite: SuiteRecipe = {
  description: "The buffering period, picture timing and decoding unit SEI messages.",
  vectors: [
    pair("buffering-period-without-hrd", ["a buffering period with HRD parameters", withPeriod], ["without them", {
      pictures: withPeriod.pictures,
    }]),
    pair("timing-sei-missing", ["an IRAP picture with a buffering period", withPeriod], [
      "one without",
      timed(HRD, [{}]),
    ], { field: "buffering_period" }),
    edge(
      "buffering-period-sps",
      "bp_seq_parameter_set_id",
      [0, 1],
      (bp_seq_parameter_set_id) => timed(HRD, [{ period: [9000, 0], periodValues: { bp_seq_parameter_set_id } }]),
    ),
    pair(
      "buffering-period-picture",
      ["a buffering period at a TRAIL_R picture", timed(HRD, [PERIOD, PERIOD])],
      ["at a TRAIL_N picture", timed(HRD, [PERIOD, { ...PERIOD, type: Nal.TRAIL_N }])],
      { picture: 1 },
    ),
    pair(
      "buffering-period-alternative",
      ["alternative delays at a CRA picture", alternative(Nal.CRA, { irap_cpb_params_present_flag: 1 })],
      ["at an IDR picture", alternative(Nal.IDR_N_LP, { irap_cpb_params_present_flag: 1 })],
      { field: "irap_cpb_params_present_flag" },
    ),
    edge(
      "buffering-period-alternative",
      "use_alt_cpb_params_flag",
      [0, 1],
      (use_alt_cpb_params_flag) => alternative(Nal.CRA, { use_alt_cpb_params_flag }),
      { variant: "chosen" },
    ),
    pair("timing-sei-unexpected", ["picture timing with frame and field information", structured({})], [
      "with nothing that announces it",
      { pictures: structured({}).pictures },
    ], { field: "pic_timing" }),
    edge(
      "output-delay-without-dpb",
      "pic_dpb_output_delay",
      [0, 1],
      (pic_dpb_output_delay) => timed([ordering([0]), ...HRD], [{ ...PERIOD, timing: { pic_dpb_output_delay } }]),
    ),
    pair("pic-struct-mixed", ["pic_struct 3, then 6", structured({ pic_struct: 3 }, { pic_struct: 6 })], [
      "3, then 0",
      structured({ pic_struct: 3 }, { pic_struct: 0 }),
    ], { picture: 1, field: "pic_struct" }),
    pair("pic-struct-needs-fixed-rate", ["a doubled frame at a fixed rate", doubled(1)], ["without one", doubled(0)]),
    range("pic_struct", 0, 12, (pic_struct) => structured({ pic_struct })),
    edge("pic-struct-matches-sequence", "pic_struct", [8, 9], (pic_struct) => structured({ pic_struct })),
    edge("source-scan-type", "source_scan_type", [1, 2], (source_scan_type) => structured({ source_scan_type })),
  ],
};
