// The buffering period and picture timing messages.
import { expectEqual, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { AccessUnit, Timing } from "../access_unit.ts";
import type { ActiveSets } from "../active_sets.ts";
import { bitRateOf, cpbSizeOf, type HrdParameters } from "../syntax/hrd.ts";
import type { BufferingPeriod, PicTiming } from "../syntax/sei_timing.ts";
import type { Sps } from "../syntax/sps.ts";
import { inRange, shall, should } from "./define.ts";

const FIELD_STRUCTURES: readonly number[] = [1, 2, 9, 10, 11, 12];

export const bufferingPeriodHasHrd: Rule<HrdParameters | undefined> = rule({
  id: "hevc/buffering-period-without-hrd",
  ...should("D.3.2"),
  summary: "Buffering period SEI comes only with NAL or VCL HRD parameters.",
  hint: "A tool has probably removed the HRD parameters from the SPS, and left the messages.",
  check(hrd, report): void {
    if (!hrd?.CpbDpbDelaysPresentFlag) {
      report({
        field: "vui_hrd_parameters_present_flag",
        message: "There is a buffering period SEI message, but no HRD parameters to read it with.",
      });
    }
  },
});

export const timingMessagesPresent: Rule<{ au: AccessUnit; sets: ActiveSets; timing: Timing | undefined }> = rule({
  id: "hevc/timing-sei-missing",
  ...should("D.3.3"),
  summary: "With HRD parameters, each IRAP picture has a buffering period and each picture a picture timing message.",
  hint: "Without them the HRD parameters can't be tested. Turn the messages on in the encoder, or the parameters off.",
  check({ au, sets: { sps, hrd }, timing }, report): void {
    const delays = hrd?.CpbDpbDelaysPresentFlag;
    if (delays && au.picture.randomAccess && !timing?.period) {
      report({
        field: "buffering_period",
        message: "The stream has HRD parameters, but this IRAP picture has no buffering period SEI.",
      });
    }
    if ((delays || sps.vui.frame_field_info_present_flag) && !timing?.picture) {
      const cause = delays ? "The stream has HRD parameters" : "frame_field_info_present_flag is 1";
      report({ field: "pic_timing", message: `${cause}, but this picture has no picture timing SEI.` });
    }
  },
});

export const BUFFERING_PERIOD_RULES: readonly Rule<
  { bp: BufferingPeriod; sps: Sps; hrd: HrdParameters; subLayer: number }
>[] = [
  rule({
    id: "hevc/buffering-period-sps",
    ...shall("D.3.2"),
    summary: "A buffering period names the SPS that its picture uses.",
    check: ({ bp, sps }, report) =>
      expectEqual(
        report,
        "bp_seq_parameter_set_id",
        bp.bp_seq_parameter_set_id,
        sps.sps_seq_parameter_set_id,
        "as the picture uses",
      ),
  }),
  rule({
    id: "hevc/initial-delay-range",
    ...shall("D.3.2"),
    summary: "Each initial removal delay is above 0, and no longer than it takes to fill the buffer.",
    check({ bp, hrd, subLayer }, report): void {
      for (const kind of ["nal", "vcl"] as const) {
        bp[kind].forEach(({ initial_cpb_removal_delay }, i) => {
          const cpb = hrd.sub_layers[subLayer][kind][i];
          const longest = Math.ceil(90_000 * cpbSizeOf(hrd, cpb, false) / bitRateOf(hrd, cpb, false));
          expectRange(report, `${kind}_initial_cpb_removal_delay`, initial_cpb_removal_delay, 1, longest, i);
        });
      }
    },
  }),
];

export const PIC_TIMING_RULES: readonly Rule<{ pt: PicTiming; sps: Sps }>[] = [
  inRange(shall("D.3.3"), "pic_struct", ({ pt }) => pt.pic_struct, 0, 12),
  rule({
    id: "hevc/pic-struct-matches-sequence",
    ...should("D.3.3"),
    summary: "pic_struct names a field in a sequence of fields, and a frame otherwise.",
    hint: "Players that follow pic_struct will show the picture at the wrong height or time.",
    check({ pt: { pic_struct: actual }, sps: { vui } }, report): void {
      if (
        !vui.frame_field_info_present_flag || actual > 12 ||
        FIELD_STRUCTURES.includes(actual) === (vui.field_seq_flag === 1)
      ) return;
      report({
        field: "pic_struct",
        actual,
        expected: `that of a ${vui.field_seq_flag ? "field" : "frame"} when field_seq_flag is ${vui.field_seq_flag}`,
      });
    },
  }),
  rule({
    id: "hevc/source-scan-type",
    ...should("D.3.3"),
    summary: "source_scan_type agrees with the source flags of the profile.",
    check({ pt, sps }, report): void {
      if (!sps.vui.frame_field_info_present_flag) return;
      const { progressive_source_flag: progressive, interlaced_source_flag: interlaced } =
        sps.profile_tier_level.general;
      if (progressive && interlaced) expectRange(report, "source_scan_type", pt.source_scan_type, 0, 2);
      else {
        expectEqual(
          report,
          "source_scan_type",
          pt.source_scan_type,
          progressive ? 1 : interlaced ? 0 : 2,
          "for the profile's source flags",
        );
      }
    },
  }),
];
