// The buffering period and picture timing messages.
import { expectEqual, expectOneOf, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { AccessUnit, Timing } from "../access_unit.ts";
import type { ActiveSets } from "../active_sets.ts";
import type { HrdParameters } from "../syntax/hrd.ts";
import { describeNalType, isIdr, isIrap, isNonDiscardable } from "../syntax/nal.ts";
import type { BufferingPeriod, PicTiming } from "../syntax/sei_timing.ts";
import type { Sps } from "../syntax/sps.ts";
import { inRange, shall, tolerated } from "./define.ts";

const FIELD_STRUCTURES: readonly number[] = [1, 2, 9, 10, 11, 12];
const PIC_STRUCT_KINDS: readonly (readonly number[])[] = [[0, 7, 8], FIELD_STRUCTURES, [3, 4, 5, 6]];

export const bufferingPeriodHasHrd: Rule<HrdParameters | undefined> = rule({
  id: "hevc/buffering-period-without-hrd",
  ...tolerated("D.3.2"),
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
  ...tolerated("D.3.2, D.3.3, D.3.22"),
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
    if (
      hrd?.sub_pic_hrd_params_present_flag && !hrd.sub_pic_cpb_params_in_pic_timing_sei_flag && !timing?.decodingUnits
    ) {
      const message = "The HRD parameters announce decoding unit information SEI, but this picture has none.";
      report({ field: "decoding_unit_info", message });
    }
  },
});

export const BUFFERING_PERIOD_RULES: readonly Rule<
  { bp: BufferingPeriod; sps: Sps; au: AccessUnit }
>[] = [
  rule({
    id: "hevc/buffering-period-sps",
    ...shall("D.3.2"),
    summary: "A buffering period names the SPS that its picture uses.",
    hint: "A tool has probably renumbered the parameter sets and left the SEI. Encode again, or remove the HRD SEI.",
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
    id: "hevc/buffering-period-picture",
    ...tolerated("D.3.2"),
    summary: "A buffering period starts only at a picture of sub-layer 0 that can't be discarded.",
    hint: "If the picture is dropped, the removal times after it are lost. Start buffering periods at key frames.",
    check({ au: { nalType, temporalId } }, report): void {
      if (isNonDiscardable(nalType, temporalId)) return;
      const picture = `a picture of type ${describeNalType(nalType)} in sub-layer ${temporalId}`;
      report({ field: "buffering_period", message: `A buffering period starts at ${picture}.` });
    },
  }),
  rule({
    id: "hevc/buffering-period-alternative",
    ...tolerated("D.3.2"),
    summary: "irap_cpb_params_present_flag is 1 only for a CRA or BLA picture. " +
      "use_alt_cpb_params_flag is 1 only if that flag is 1.",
    hint: "Decoders ignore the flag here. The encoder should write 0.",
    check({ bp, au: { nalType } }, report): void {
      const { irap_cpb_params_present_flag: present, use_alt_cpb_params_flag: chosen = 0 } = bp;
      if (!present) expectEqual(report, "use_alt_cpb_params_flag", chosen, 0, "when irap_cpb_params_present_flag is 0");
      if (isIrap(nalType) && !isIdr(nalType)) return;
      expectEqual(report, "irap_cpb_params_present_flag", present, 0, "unless the picture is a CRA or BLA picture");
    },
  }),
];

/** The subject is the name of a message that nothing in the parameter sets announces. */
export const timingMessageAnnounced: Rule<string> = rule({
  id: "hevc/timing-sei-unexpected",
  ...tolerated("D.3.3, D.3.22"),
  summary: "Picture timing and decoding unit SEI come only where the parameter sets announce them.",
  hint: "Decoders skip them. A tool has probably removed the HRD parameters from the SPS, and left the messages.",
  check: (field, report) =>
    report({ field, message: `There is a ${field} SEI message, but the parameter sets announce none.` }),
});

export const picStructKeepsItsKind: Rule<{ first: number; now: number }> = rule({
  id: "hevc/pic-struct-mixed",
  ...tolerated("D.3.3"),
  summary: "The pictures of a sequence are all frames, all fields, or all frames that are shown as fields.",
  hint: "A display may switch its mode at each change. Start a new sequence with an IDR picture there.",
  check({ first, now }, report): void {
    if (first === now) return;
    const kind = PIC_STRUCT_KINDS.find((values) => values.includes(first));
    if (kind && now <= 12) expectOneOf(report, "pic_struct", now, kind, `in a sequence that starts with ${first}`);
  },
});

export const PIC_TIMING_RULES: readonly Rule<
  { pt: PicTiming; sps: Sps; hrd: HrdParameters | undefined; subLayer: number }
>[] = [
  inRange(shall("D.3.3"), "pic_struct", ({ pt }) => pt.pic_struct, 0, 12),
  rule({
    id: "hevc/pic-struct-needs-fixed-rate",
    ...tolerated("D.3.3"),
    summary: "Frames are doubled or tripled only at a fixed picture rate.",
    hint: "Players can't tell how long to show the frame. Turn on HRD parameters in the encoder.",
    check({ pt: { pic_struct: actual }, hrd }, report): void {
      if ((actual !== 7 && actual !== 8) || hrd?.sub_layers.some((sub) => sub.fixed_pic_rate_within_cvs_flag)) return;
      report({ field: "pic_struct", actual, expected: "neither 7 nor 8 without fixed_pic_rate_within_cvs_flag" });
    },
  }),
  rule({
    id: "hevc/output-delay-without-dpb",
    ...tolerated("D.3.3"),
    summary: "With a DPB of one picture, each picture is output as soon as it is decoded.",
    hint: "A decoder has no room to hold the picture, and shows it at once. The encoder should write a delay of 0.",
    check({ pt, sps, subLayer }, report): void {
      if (sps.ordering.max_dec_pic_buffering_minus1[subLayer] > 0) return;
      expectEqual(report, "pic_dpb_output_delay", pt.pic_dpb_output_delay, 0, "with a DPB of one picture");
    },
  }),
  rule({
    id: "hevc/pic-struct-matches-sequence",
    ...tolerated("D.3.3"),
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
    ...tolerated("D.3.3"),
    summary: "source_scan_type agrees with the source flags of the profile.",
    hint: "Players may deinterlace progressive pictures, or the other way round. Set the scan type in the encoder.",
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
