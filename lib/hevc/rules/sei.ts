import { TRANSFER_NAMES } from "../../media/colour_names.ts";
import { expectEqual, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import { Sei } from "../syntax/sei.ts";
import type { ActiveParameterSets, AlternativeTransfer, RecoveryPoint } from "../syntax/sei_payloads.ts";
import type { Sps } from "../syntax/sps.ts";
import { inRange, shall, should, tolerated } from "./define.ts";
import type { StructEnd } from "./nal.ts";

export * from "./sei_timing.ts";

const ORDERED: readonly number[] = [Sei.ACTIVE_PARAMETER_SETS, Sei.BUFFERING_PERIOD, Sei.PIC_TIMING];
const PREFIX_ONLY: readonly number[] = [
  ...ORDERED,
  Sei.RECOVERY_POINT,
  Sei.DECODING_UNIT_INFO,
  Sei.MASTERING_DISPLAY,
  Sei.CONTENT_LIGHT,
  Sei.ALTERNATIVE_TRANSFER,
];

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
  ...tolerated("D.3.1"),
  summary: "Active parameter sets, buffering period and picture timing SEI come first, in that order.",
  hint: "x265 writes its HDR10 SEI ahead of them. Decoders cope; strict verifiers object.",
  check({ payloadType, after }, report): void {
    if (seiRank(payloadType) >= seiRank(after)) return;
    report({
      field: "payloadType",
      actual: payloadType,
      message: `SEI message ${describeMessage(payloadType)} follows message ${
        describeMessage(after)
      }; it must come before it.`,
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
