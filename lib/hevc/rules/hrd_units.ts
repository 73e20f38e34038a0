// Decoding units: the parts of an access unit that a sub-picture HRD removes one at a time (D.3.3, D.3.22).
import { expectAtLeast, expectAtMost, expectEqual } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { HrdSize, Timing } from "../access_unit.ts";
import type { ActiveSets } from "../active_sets.ts";
import type { DecodingUnitInfo } from "../syntax/sei_timing.ts";
import { tolerated } from "./define.ts";
import { describeNalType, isVcl, opensAccessUnit } from "../syntax/nal.ts";

const UNITS = tolerated("D.3.3, D.3.22");
const UNITS_HINT = "Decoders that work on whole pictures are not affected. Encode without sub-picture HRD parameters.";

const messagesOf = ({ decodingUnits = [] }: Timing): DecodingUnitInfo[] =>
  decodingUnits.flatMap(({ info }) => info ?? []);

export const decodingUnitsCover: Rule<{ listed: number; units: number }> = rule({
  id: "hevc/decoding-units-cover",
  ...tolerated("D.3.3"),
  summary: "The numbers of NAL units that a picture timing message gives for its decoding " +
    "units add up to the number in the access unit.",
  hint: "A tool has probably added or removed units since encoding.",
  check({ listed, units }, report): void {
    if (listed !== units) {
      report({
        field: "num_nalus_in_du_minus1",
        message: `The decoding units have ${listed} NAL units, but the access unit has ${units}.`,
      });
    }
  },
});

export const decodingUnitHasSlice: Rule<readonly HrdSize[]> = rule({
  id: "hevc/decoding-unit-without-slice",
  ...UNITS,
  summary: "Each decoding unit has a slice segment.",
  hint: UNITS_HINT,
  check(units, report): void {
    const empty = units.findIndex(({ vcl }) => vcl === 0);
    if (empty >= 0) report({ field: "decoding_unit", message: `Decoding unit ${empty} has no slice segment.` });
  },
});

/** The subject has the types of the NAL units on both sides of the start of a decoding unit. */
export const decodingUnitKeepsCompanions: Rule<{ index: number; before: number; first: number }> = rule({
  id: "hevc/decoding-unit-boundary",
  ...UNITS,
  summary: "A slice segment is in the same decoding unit as the prefix NAL units before it " +
    "and the suffix NAL units after it.",
  hint: UNITS_HINT,
  check({ index, before, first }, report): void {
    const parted = opensAccessUnit(before) ? before : isVcl(first) || opensAccessUnit(first) ? undefined : first;
    if (parted === undefined) return;
    const message = `The start of decoding unit ${index} separates a unit of type ${
      describeNalType(parted)
    } from its slice.`;
    report({ field: "decoding_unit", message });
  },
});

export const decodingUnitOutputDelay: Rule<{ field: string; actual: number; wanted: number }> = rule({
  id: "hevc/decoding-unit-output-delay",
  ...UNITS,
  summary: "The time between the output of two pictures is the same, whether it is computed from the delays for " +
    "decoding units or from those for access units.",
  hint: UNITS_HINT,
  check: ({ field, actual, wanted }, report) =>
    expectEqual(report, field, actual, wanted, "to keep in step with pic_dpb_output_delay"),
});

/** The subject has the index of the first late decoding unit, or -1, and whether the last one is late. */
export const lateUnitMakesPictureLate: Rule<{ lateUnit: number; pictureIsLate: boolean }> = rule({
  id: "hevc/decoding-unit-late",
  ...tolerated("C.4"),
  summary: "In low-delay mode, a decoding unit is late only if its whole access unit is.",
  hint: UNITS_HINT,
  check({ lateUnit, pictureIsLate }, report): void {
    if (lateUnit < 0 || pictureIsLate) return;
    const message = `Decoding unit ${lateUnit} arrives after its removal time, but its access unit arrives in time.`;
    report({ field: "low_delay_hrd_flag", message });
  },
});

export const DECODING_UNIT_RULES: readonly Rule<{ timing: Timing; sets: ActiveSets }>[] = [
  rule({
    id: "hevc/decoding-unit-range",
    ...UNITS,
    summary: "The counts and indexes of decoding units are below the number of coding tree blocks.",
    hint: UNITS_HINT,
    check({ timing, sets: { sps } }, report): void {
      const expect = (name: string, actual: number, i?: number): void =>
        expectAtMost(report, name, actual, sps.PicSizeInCtbsY - 1, "PicSizeInCtbsY - 1", i);
      expect("num_decoding_units_minus1", timing.picture?.num_decoding_units_minus1 ?? 0);
      timing.picture?.num_nalus_in_du_minus1.forEach((minus1, i) => expect("num_nalus_in_du_minus1", minus1, i));
      for (const info of messagesOf(timing)) expect("decoding_unit_idx", info.decoding_unit_idx);
    },
  }),
  rule({
    id: "hevc/decoding-unit-messages",
    ...tolerated("D.3.22"),
    summary: "The decoding unit messages of a picture are in the order of decoding_unit_idx, and give the same " +
      "output delay. In the last one, du_spt_cpb_removal_delay_increment is 0.",
    hint: UNITS_HINT,
    check({ timing }, report): void {
      const messages = messagesOf(timing);
      const output = messages.find((info) => info.dpb_output_du_delay_present_flag)?.pic_spt_dpb_output_du_delay;
      messages.forEach((info, i) => {
        const before = messages[i - 1]?.decoding_unit_idx ?? 0;
        expectAtLeast(report, "decoding_unit_idx", info.decoding_unit_idx, before, "that of the message before");
        if (!info.dpb_output_du_delay_present_flag) return;
        expectEqual(report, "pic_spt_dpb_output_du_delay", info.pic_spt_dpb_output_du_delay, output!, "as before");
      });
      const increment = messages.at(-1)?.du_spt_cpb_removal_delay_increment ?? 0;
      expectEqual(report, "du_spt_cpb_removal_delay_increment", increment, 0, "in the last decoding unit");
    },
  }),
];
