// How SEI messages are carried, placed and repeated, and the values of those that other code uses.
import { sameBytes, toHex } from "../../bits/bytes.ts";
import { TRANSFER_NAMES } from "../../media/colour_names.ts";
import { expectEqual, expectRange } from "../../rule/expect.ts";
import { detectedRule, type Report, type Rule, rule, type Violation } from "../../rule/rule.ts";
import type { AccessUnit } from "../access_unit.ts";
import { matchTemporalIds, orderSeiMessages } from "../fixes/framing.ts";
import type { PlacedMessage } from "../sei/history.ts";
import { announcedType, describeMessage, hasTrait, nameOf, Trait } from "../sei/types.ts";
import { Sei, type SeiMessage } from "../syntax/sei.ts";
import type {
  ActiveParameterSets,
  AlternativeTransfer,
  DecodedPictureHash,
  RecoveryPoint,
} from "../syntax/sei_payloads.ts";
import type { Sps } from "../syntax/sps.ts";
import { inRange, practice, shall, tolerated } from "./define.ts";
import type { StructEnd } from "./nal.ts";

const WRITER_HINT = "The pictures still decode. Correct the message in the encoder or the tool that added it.";
const REPEAT_HINT = "A player that starts or seeks there misses it. Have the encoder repeat it with every key frame.";
const ACTIVE_SETS_HINT =
  "A decoder may activate the wrong SPS. Encode again, or remove the message, which is optional.";
const MAX_REPEATS = 8;

const ORDERED: readonly number[] = [
  Sei.ACTIVE_PARAMETER_SETS,
  Sei.BUFFERING_PERIOD,
  Sei.PIC_TIMING,
  Sei.DECODING_UNIT_INFO,
];

/** The prefix messages before a slice segment come in the order of this rank. */
export function seiRank(payloadType: number, nestsTiming: boolean): number {
  for (let place = 0; place < ORDERED.length; place++) if (ORDERED[place] === payloadType) return place;
  return ORDERED.length + (nestsTiming ? 0 : 1);
}

/** `fault` follows "SEI message 6 (recovery_point)". */
function reportMessage(report: Report, payloadType: number, fault: string): void {
  report({
    field: "payloadType",
    actual: payloadType,
    message: `SEI message ${describeMessage(payloadType)} ${fault}.`,
  });
}

export const seiOrder: Rule<{ payloadType: number; after: number }> = rule({
  id: "hevc/sei-order",
  ...tolerated("D.3.1"),
  summary: "Active parameter sets, buffering period, picture timing and decoding unit SEI come first, in that order.",
  hint: "x265 writes its HDR10 messages and the text of its settings first (--no-info turns that text off). " +
    "Decoders accept this, but strict verifiers don't.",
  fix: orderSeiMessages,
  check({ payloadType, after }, report): void {
    reportMessage(report, payloadType, `follows message ${describeMessage(after)}; it must come before it`);
  },
});

/** Whether a message of `type` allows another of type `other` in its NAL unit. */
function mayShareUnit(type: number, other: number, nestsTiming: boolean): boolean {
  if (type === Sei.ACTIVE_PARAMETER_SETS || type === Sei.MCTS_NESTING) return false;
  if (hasTrait(type, Trait.TIMING)) return hasTrait(other, Trait.TIMING);
  if (type === Sei.SCALABLE_NESTING && nestsTiming) return other === type || hasTrait(other, Trait.TIMING);
  if (type === Sei.MANIFEST) return other === Sei.PREFIX_INDICATION;
  return type !== Sei.PREFIX_INDICATION || other === type || other === Sei.MANIFEST;
}

export const seiSharesUnit: Rule<{ messages: readonly SeiMessage[]; nestsTiming: boolean }> = rule({
  id: "hevc/sei-shares-unit",
  ...tolerated("D.3.1, D.3.44 to D.3.46"),
  summary: "Messages of these kinds are not in one NAL unit with messages of another kind: timing, active " +
    "parameter sets, MCTS nesting, and the SEI manifest.",
  hint: "A tool that removes one of the units then loses the other message. Write each in a NAL unit of its own.",
  fix: orderSeiMessages,
  check({ messages, nestsTiming }, report): void {
    const types = messages.map(({ payloadType }) => payloadType);
    const unfixable: Report = (violation) => report({ ...violation, noFix: true });
    for (const type of new Set(types.filter((type) => hasTrait(type, Trait.PREFIX)))) {
      const own = types.indexOf(type);
      const other = types.find((other, i) => i !== own && !mayShareUnit(type, other, nestsTiming));
      if (other === undefined) continue;
      const isFixable = ORDERED.includes(type) || ORDERED.includes(other);
      return reportMessage(
        isFixable ? report : unfixable,
        type,
        `shares its NAL unit with message ${describeMessage(other)}, where it must not`,
      );
    }
    if (types.indexOf(Sei.MANIFEST) > 0) reportMessage(unfixable, Sei.MANIFEST, "must be the first of its NAL unit");
    const announced = messages.filter(({ payloadType }) => payloadType === Sei.PREFIX_INDICATION).map(announcedType);
    if (new Set(announced).size === announced.length) return;
    reportMessage(
      unfixable,
      Sei.PREFIX_INDICATION,
      "shares its NAL unit with another for the same type, where it must not",
    );
  },
});

export const seiInRightUnit: Rule<{ payloadType: number; suffix: boolean }> = rule({
  id: "hevc/sei-prefix-or-suffix",
  ...tolerated("D.2.1, D.3.49"),
  summary: "Each SEI message is in the kind of NAL unit that its payload type requires: prefix SEI or suffix SEI.",
  hint: "In the wrong kind of unit, this payload type is reserved, so decoders ignore the message. " +
    "Correct the tool that added it.",
  check({ payloadType, suffix }, report): void {
    if (!hasTrait(payloadType, suffix ? Trait.PREFIX : Trait.SUFFIX)) return;
    if (hasTrait(payloadType, suffix ? Trait.SUFFIX : Trait.PREFIX)) return;
    const [found, wanted] = suffix ? ["suffix", "prefix"] : ["prefix", "suffix"];
    reportMessage(report, payloadType, `is in a ${found} unit; it must be in a ${wanted} unit`);
  },
});

export const seiTypeDefined: Rule<number> = rule({
  id: "hevc/sei-type-reserved",
  ...tolerated("D.3.49"),
  summary: "No SEI message has a reserved payloadType.",
  hint: "Decoders ignore the message. Put private data in a user data message, which has type 4 or 5.",
  check(payloadType, report): void {
    if (!hasTrait(payloadType, Trait.PREFIX | Trait.SUFFIX)) reportMessage(report, payloadType, "has a reserved type");
  },
});

export const payloadReadable: Rule<Violation> = detectedRule({
  id: "hevc/sei-payload-unreadable",
  ...tolerated("D.2"),
  summary: "Each SEI message contains all the fields of its syntax. " +
    "This rule covers the messages that decoders don't need.",
  hint: WRITER_HINT,
});

export const userDataHasHeader: Rule<SeiMessage> = rule({
  id: "hevc/sei-user-data-size",
  ...tolerated("D.2.6, D.2.7"),
  summary: "Registered user data has a country code and at least one byte, and unregistered user data has its UUID.",
  hint: WRITER_HINT,
  check({ payloadType, payload }, report): void {
    const least = payloadType === Sei.UNREGISTERED ? 16 : payload[0] === 0xff ? 3 : 2;
    if (payload.length >= least) return;
    report({ field: "payloadSize", actual: payload.length, expected: `at least ${least} in ${nameOf(payloadType)}` });
  },
});

export const fillerPayloadBytes: Rule<Uint8Array> = rule({
  id: "hevc/sei-filler-bytes",
  ...tolerated("D.3.5"),
  summary: "Every byte of a filler payload is 0xFF.",
  hint: WRITER_HINT,
  check(payload, report): void {
    const actual = payload.find((byte) => byte !== 0xff);
    if (actual !== undefined) report({ field: "ff_byte", actual, expected: "255" });
  },
});

export const PAYLOAD_END_RULES: readonly Rule<StructEnd>[] = [
  rule({
    id: "hevc/sei-payload-end",
    ...tolerated("D.2.1, D.3.1"),
    summary: "An SEI payload that is longer than its fields ends with a 1 bit and zeros.",
    hint: WRITER_HINT,
    check({ name, end, stopBit }, report): void {
      if (stopBit >= end) return;
      report({ field: "payload_bit_equal_to_one", message: `${name} ends at bit ${end}, and only zeros follow it.` });
    },
  }),
  rule({
    id: "hevc/sei-payload-extension",
    ...tolerated("D.3.1"),
    summary: "No extension data follows the last field of an SEI payload.",
    hint: "Decoders ignore it. The message may be for other parameter sets, or from a later edition of the standard.",
    check({ name, end, stopBit }, report): void {
      if (stopBit <= end) return;
      const message = `${name} ends at bit ${end}, but its payload has data up to bit ${stopBit}.`;
      report({ field: "reserved_payload_extension_data", message });
    },
  }),
];

/** A message, and all the messages of its picture. */
interface Placement {
  message: PlacedMessage;
  messages: readonly PlacedMessage[];
  au: AccessUnit;
}

export const PLACEMENT_RULES: readonly Rule<Placement>[] = [
  rule({
    id: "hevc/sei-temporal-id",
    ...tolerated("D.3.1"),
    summary: "An SEI message that belongs to a picture has the TemporalId of that picture.",
    hint: "The message is lost when higher sub-layers are dropped. Correct the tool that added it.",
    fix: matchTemporalIds,
    check({ message: { payloadType, temporalId }, au }, report): void {
      // A lower one breaks a rule for all NAL units.
      if (temporalId <= au.temporalId || !hasTrait(payloadType, Trait.VCL_ASSOCIATED)) return;
      reportMessage(report, payloadType, `has TemporalId ${temporalId}; it must have ${au.temporalId}, as its picture`);
    },
  }),
  rule({
    id: "hevc/sei-between-slices",
    ...tolerated("D.3.1"),
    summary: "If an SEI message comes between the slices of a picture, one of the same type also comes before the " +
      "first slice (for a prefix message) or after the last (for a suffix message).",
    hint: WRITER_HINT,
    check({ message: { payloadType, suffix, slicesBefore }, messages, au }, report): void {
      if (slicesBefore === 0 || slicesBefore === au.sliceSegments || !hasTrait(payloadType, Trait.SINGLE_LAYER)) return;
      if (payloadType === Sei.REGION_REFRESH || payloadType === Sei.REGION_COMPLETION) return;
      const place = suffix ? au.sliceSegments : 0;
      if (messages.some((m) => m.payloadType === payloadType && m.suffix === suffix && m.slicesBefore === place)) {
        return;
      }
      const where = suffix ? "after the last" : "before the first";
      reportMessage(report, payloadType, `comes between slice segments, so it must also come ${where}`);
    },
  }),
  rule({
    id: "hevc/sei-prefix-and-suffix",
    ...tolerated("D.3.1"),
    summary: "A picture does not have a post-filter hint message in both a prefix and a suffix SEI unit. " +
      "The same holds for the progressive refinement segment end message.",
    hint: WRITER_HINT,
    check({ message: { payloadType, suffix }, messages }, report): void {
      if (!suffix || (payloadType !== Sei.REFINEMENT_END && payloadType !== Sei.POST_FILTER_HINT)) return;
      if (!messages.some((other) => other.payloadType === payloadType && !other.suffix)) return;
      reportMessage(report, payloadType, "is in both a prefix and a suffix unit of one picture");
    },
  }),
  rule({
    id: "hevc/sei-mastering-luminance",
    ...tolerated("D.3.28"),
    summary: "The peak and the minimum luminance of a mastering display are not both 5 cd/m².",
    hint: "Give the real levels of the display that the content was graded on, in units of 0.0001 cd/m².",
    check({ message: { payloadType, payload } }, report): void {
      if (payloadType !== Sei.MASTERING_DISPLAY || !BOTH_5_NITS.every((byte, i) => payload[16 + i] === byte)) return;
      report({ field: "min_display_mastering_luminance", actual: 50_000, expected: "another value than the peak" });
    },
  }),
];

/** 50000 twice, in 32 bits each. */
const BOTH_5_NITS = [0, 0, 0xc3, 0x50, 0, 0, 0xc3, 0x50];

export const fewRepeats: Rule<Omit<Placement, "message">> = rule({
  id: "hevc/sei-repeated",
  ...tolerated("D.3.1"),
  summary: "A picture has at most 8 copies of the same SEI message. " +
    "For region refresh information, the limit is the number of slice segments.",
  hint: "A tool may have added the message again in each pass. Remove the copies.",
  check({ messages, au }, report): void {
    let copies: Map<string, number> | undefined;
    for (const { payloadType, payload, slicesBefore } of messages) {
      const limit = payloadType === Sei.REGION_REFRESH ? au.sliceSegments : MAX_REPEATS;
      if (messages.length <= limit || payloadType === Sei.FILLER) continue;
      // The messages before one slice segment are in one decoding unit.
      const key = `${payloadType} ${payloadType === Sei.DECODING_UNIT_INFO ? slicesBefore : ""} ${toHex(payload)}`;
      const count = ((copies ??= new Map()).get(key) ?? 0) + 1;
      copies.set(key, count);
      if (count === limit + 1) reportMessage(report, payloadType, `has too many copies; it must have at most ${limit}`);
    }
  },
});

export const presentFromStart: Rule<{ payloadType: number; late: number }> = rule({
  id: "hevc/sei-missing-at-sequence-start",
  ...tolerated("D.3.38, D.3.39, D.3.41, D.3.45, D.3.46, D.3.48"),
  summary: "An SEI message that applies to a whole coded video sequence, such as the alternative transfer, " +
    "comes with the first picture of that sequence.",
  hint: REPEAT_HINT,
  check({ payloadType, late }, report): void {
    if (late === 0) return;
    const [field, pictures] = [nameOf(payloadType), late === 1 ? "1 picture" : `${late} pictures`];
    const message = `${field} first comes ${pictures} into its coded video sequence; it must come with the first.`;
    report({ field, message });
  },
});

export const contentStays: Rule<{ payloadType: number; before: Uint8Array; now: Uint8Array }> = rule({
  id: "hevc/sei-changes-within-sequence",
  ...tolerated("D.3.30, D.3.31, D.3.38, D.3.39, D.3.43, D.3.45, D.3.46, D.3.48"),
  summary: "An SEI message that applies to a whole coded video sequence, such as the alternative transfer, does " +
    "not change within that sequence.",
  hint: "Players differ in which message they use. " +
    "Remove the wrong one, or start a new sequence with an IDR picture where the message changes.",
  check({ payloadType, before, now }, report): void {
    if (sameBytes(before, now)) return;
    const field = nameOf(payloadType);
    report({ field, message: `${field} changes within a coded video sequence; it must stay the same.` });
  },
});

export const transferInEverySequence: Rule<boolean> = rule({
  id: "hevc/alternative-transfer-missing-in-later-sequence",
  ...practice("D.3.38"),
  summary:
    "The alternative transfer is repeated in every coded video sequence, since it applies only to its own sequence.",
  hint: REPEAT_HINT,
  check(present, report): void {
    const field = nameOf(Sei.ALTERNATIVE_TRANSFER);
    if (!present) report({ field, message: `This coded video sequence has no ${field}, though an earlier one has.` });
  },
});

export const hashTypeKnown: Rule<DecodedPictureHash> = rule({
  id: "hevc/sei-picture-hash-type",
  ...tolerated("D.3.20"),
  summary: "A decoded picture hash is an MD5, a CRC or a checksum.",
  hint: WRITER_HINT,
  check: (hash, report) => expectRange(report, "hash_type", hash.hash_type, 0, 2),
});

export const recoveryPocRange: Rule<{ point: RecoveryPoint; sps: Sps }> = rule({
  id: "hevc/recovery-poc-cnt-range",
  ...shall("D.3.8"),
  summary: "recovery_poc_cnt is within half of MaxPicOrderCntLsb.",
  hint: "A player that seeks there may hide the pictures or show broken ones. Encode again, or remove the message.",
  check({ point, sps }, report): void {
    const half = sps.MaxPicOrderCntLsb / 2;
    expectRange(report, "recovery_poc_cnt", point.recovery_poc_cnt, -half, half - 1);
  },
});

export const preferredTransferKnown: Rule<AlternativeTransfer> = rule({
  id: "hevc/preferred-transfer-reserved",
  ...tolerated("D.3.38, E.3.1"),
  summary: "The alternative transfer characteristics are not a reserved value.",
  hint: "Players then use the transfer of the VUI. For HLG the value is 18 (x265: --atc-sei 18).",
  check({ preferred_transfer_characteristics: actual }, report): void {
    if (!(actual in TRANSFER_NAMES)) {
      report({ field: "preferred_transfer_characteristics", actual, expected: "a value that is not reserved" });
    }
  },
});

export const ACTIVE_SETS_RULES: readonly Rule<{ listed: ActiveParameterSets; sps: Sps }>[] = [
  inRange(shall("D.3.21"), "num_sps_ids_minus1", ({ listed }) => listed.num_sps_ids_minus1, 0, 15, ACTIVE_SETS_HINT),
  rule({
    id: "hevc/active-parameter-sets-match",
    ...shall("D.3.21"),
    summary: "An active parameter sets SEI message names the VPS and SPS that its picture uses.",
    hint: ACTIVE_SETS_HINT,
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
