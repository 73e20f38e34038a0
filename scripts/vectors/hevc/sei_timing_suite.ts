import type { SuiteRecipe } from "../recipe.ts";
import type { StreamSpec } from "./build.ts";
import { edge, pair, range } from "./parts.ts";
import { cpb, timed, withHrd } from "./timing.ts";

const HRD = [withHrd("vcl", [cpb(8000, 1600)])];
const withPeriod = timed(HRD, [{ period: [9000, 0] }]);
const structured = (timing: object): StreamSpec => timed([{ vui: { frame_field_info_present_flag: 1 } }], [{ timing }]);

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
    range("pic_struct", 0, 12, (pic_struct) => structured({ pic_struct })),
    edge("pic-struct-matches-sequence", "pic_struct", [8, 9], (pic_struct) => structured({ pic_struct })),
    edge("source-scan-type", "source_scan_type", [1, 2], (source_scan_type) => structured({ source_scan_type })),
  ],
};
