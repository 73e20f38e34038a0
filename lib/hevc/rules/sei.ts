import { TRANSFER_NAMES } from "../../media/colour_names.ts";
import { expectEqual, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { AccessUnit, Timing } from "../access_unit.ts";
import type { ActiveSets } from "../active_sets.ts";
import { bitRateOf, cpbSizeOf, type HrdParameters } from "../syntax/hrd.ts";
import { Sei } from "../syntax/sei.ts";
import type { ActiveParameterSets, AlternativeTransfer, RecoveryPoint } from "../syntax/sei_payloads.ts";
import type { BufferingPeriod, PicTiming } from "../syntax/sei_timing.ts";
import type { Sps } from "../syntax/sps.ts";
import { inRange, shall, should } from "./define.ts";
import type { StructEnd } from "./nal.ts";

const ORDERED: readonly number[] = [Sei.ACTIVE_PARAMETER_SETS, Sei.BUFFERING_PERIOD, Sei.PIC_TIMING];
const PREFIX_ONLY: readonly number[] = [
  ...ORDERED,
  Sei.RECOVERY_POINT,
  Sei.DECODING_UNIT_INFO,
  Sei.MASTERING_DISPLAY,
  Sei.CONTENT_LIGHT,
  Sei.ALTERNATIVE_TRANSFER,
];
const FIELD_STRUCTURES: readonly number[] = [1, 2, 9, 10, 11, 12];

/** The prefix messages of an access unit come in the order of this rank. */
export function seiRank(payloadType: number): number {
  const place = ORDERED.indexOf(payloadType);
  return place < 0 ? ORDERED.length : place;
}

function describeMessage(payloadType: number): string {
  const name = Object.entries(Sei).find(([, type]) => type === payloadType)?.[0];
  return name ? `${payloadType} (${name.toLowerCase().replaceAll("_", " ")})` : `${payloadType}`;
}

export const seiOrder: Rule<{ payloadType: number; after: number }> = rule({
  id: "hevc/sei-order",
  ...should("D.3.1"),
  summary: "Active parameter sets, buffering period and picture timing SEI come first, in that order.",
  hint: "x265 writes its HDR10 SEI ahead of them. Decoders cope; strict verifiers object.",
  check({ payloadType, after }, report): void {
    if (seiRank(payloadType) >= seiRank(after)) return;
    report({
      field: "payloadType",
      actual: payloadType,
      message: `SEI message ${describeMessage(payloadType)} follows message ${
        describeMessage(after)
      }; it should come before it.`,
    });
  },
});

export const seiInRightUnit: Rule<{ payloadType: number; suffix: boolean }> = rule({
  id: "hevc/sei-prefix-or-suffix",
  ...should("D.2.1"),
  summary: "Each SEI message is in the kind of unit, prefix or suffix, that defines it.",
  hint: "In the other kind its type is reserved, so decoders ignore the message.",
  check({ payloadType, suffix }, report): void {
    if (suffix ? !PREFIX_ONLY.includes(payloadType) : payloadType !== Sei.PICTURE_HASH) return;
    const [found, wanted] = suffix ? ["suffix", "prefix"] : ["prefix", "suffix"];
    report({
      field: "payloadType",
      actual: payloadType,
      message: `SEI message ${describeMessage(payloadType)} is in a ${found} unit; it should be in a ${wanted} unit.`,
    });
  },
});

export const seiPayloadEnd: Rule<StructEnd> = rule({
  id: "hevc/sei-payload-end",
  ...should("D.2.1"),
  summary: "An SEI payload that is longer than its fields ends with a 1 bit and zeros.",
  check({ name, end, stopBit }, report): void {
    if (stopBit < end) {
      report({ field: "payload_bit_equal_to_one", message: `${name} ends at bit ${end}, and only zeros follow it.` });
    }
  },
});

export const recoveryPocRange: Rule<{ point: RecoveryPoint; sps: Sps }> = rule({
  id: "hevc/recovery-poc-cnt-range",
  ...shall("D.3.8"),
  summary: "recovery_poc_cnt is within half of MaxPicOrderCntLsb.",
  check({ point, sps }, report): void {
    const half = sps.MaxPicOrderCntLsb / 2;
    expectRange(report, "recovery_poc_cnt", point.recovery_poc_cnt, -half, half - 1);
  },
});

export const preferredTransferKnown: Rule<AlternativeTransfer> = rule({
  id: "hevc/preferred-transfer-reserved",
  ...should("Annex D"),
  summary: "The alternative transfer characteristics are no reserved value.",
  check({ preferred_transfer_characteristics: actual }, report): void {
    if (!(actual in TRANSFER_NAMES)) {
      report({ field: "preferred_transfer_characteristics", actual, expected: "a value that is not reserved" });
    }
  },
});

export const ACTIVE_SETS_RULES: readonly Rule<{ listed: ActiveParameterSets; sps: Sps }>[] = [
  inRange(shall("D.3.21"), "num_sps_ids_minus1", ({ listed }) => listed.num_sps_ids_minus1, 0, 15),
  rule({
    id: "hevc/active-parameter-sets-match",
    ...shall("D.3.21"),
    summary: "An active parameter sets SEI message names the VPS and SPS that its picture uses.",
    check({ listed, sps }, report): void {
      const because = "as the picture uses";
      expectEqual(
        report,
        "active_video_parameter_set_id",
        listed.active_video_parameter_set_id,
        sps.sps_video_parameter_set_id,
        because,
      );
      expectEqual(
        report,
        "active_seq_parameter_set_id",
        listed.active_seq_parameter_set_id[0],
        sps.sps_seq_parameter_set_id,
        because,
        0,
      );
      listed.active_seq_parameter_set_id.forEach((id, i) =>
        expectRange(report, "active_seq_parameter_set_id", id, 0, 15, i)
      );
    },
  }),
];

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
