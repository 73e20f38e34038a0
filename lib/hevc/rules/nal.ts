import type { Unit } from "../../media/unit.ts";
import { expectEqual, expectRange } from "../../rule/expect.ts";
import { detectedRule, type Rule, rule, type Violation } from "../../rule/rule.ts";
import { endWithTrailingBits } from "../fixes/framing.ts";
import { describeNalType, isIrap, isSlice, isStsa, isTsa, Nal, type NalHeader } from "../syntax/nal.ts";
import { inRange, RESERVED_HINT, shall, tolerated } from "./define.ts";

const HEADER = shall("7.4.2.2");
const DAMAGE_HINT = "The file is damaged or cut short here. Copy or mux it again from its source.";

export const readable: Rule<Violation> = detectedRule({
  id: "hevc/unreadable",
  ...shall("7.3"),
  summary: "Each syntax structure can be read to its end.",
  hint: DAMAGE_HINT,
});

export const hasHeader: Rule<number> = rule({
  id: "hevc/nal-unit-size",
  ...shall("7.3.1.1"),
  summary: "A NAL unit has at least its two header bytes.",
  hint: DAMAGE_HINT,
  check: (size, report) => expectRange(report, "NumBytesInNalUnit", size, 2, Infinity),
});

/** Where a structure ends, and where the last 1 bit of its payload is. */
export interface StructEnd {
  name: string;
  end: number;
  stopBit: number;
}

export const trailingBits: Rule<StructEnd> = rule({
  id: "hevc/trailing-bits",
  ...shall("7.4.3.11"),
  summary: "A structure is followed by its stop bit, and by nothing else.",
  hint:
    "Usually a field before this point has the wrong length, so later values may be misread too. x265 3.5 writes one bit too many in the SPS with --no-vui-timing-info.",
  fix: endWithTrailingBits,
  check({ name, end, stopBit }, report): void {
    if (stopBit === end) return;
    const fault = stopBit < end ? "no stop bit follows" : `${stopBit - end} more bits come before the stop bit`;
    report({ field: "rbsp_stop_one_bit", message: `${name} ends at bit ${end}, but ${fault}.` });
  },
});

export const noForbiddenPattern: Rule<{ type: number; at: number }> = rule({
  id: "hevc/forbidden-byte-pattern",
  ...shall("7.4.2.1"),
  summary: "No NAL unit holds 00 00 00, 00 00 01, 00 00 02, or 00 00 03 before a byte above 03.",
  hint: "The data is damaged, or its writer left out emulation prevention bytes.",
  check({ type, at }, report): void {
    const message = `A NAL unit of type ${describeNalType(type)} has a forbidden run of zeros at its byte ${at}.`;
    if (at >= 0) report({ field: "emulation_prevention_three_byte", message });
  },
});

/** For a unit that a container frames. In a byte stream, zeros after a unit are no part of it. */
export const lastByteIsNotZero: Rule<{ type: number; zeros: number }> = rule({
  id: "hevc/unit-ends-in-zero",
  ...tolerated("7.4.2.1"),
  summary: "A NAL unit does not end in a zero byte.",
  hint: "The muxer copied padding of the byte stream into the unit. Decoders ignore it.",
  check({ type, zeros }, report): void {
    if (zeros === 0) return;
    const message = `A NAL unit of type ${describeNalType(type)} ends in ${zeros} zero byte${zeros === 1 ? "" : "s"}.`;
    report({ field: "NumBytesInNalUnit", message });
  },
});

/** The size of a unit's payload, without the zeros that muxers leave after it. */
function payloadSize({ bytes, start, end }: Unit): number {
  while (end > start + 2 && bytes[end - 1] === 0) end--;
  return end - start - 2;
}

export const endUnitIsEmpty: Rule<Unit> = rule({
  id: "hevc/end-unit-empty",
  ...tolerated("7.4.3.6, 7.4.3.7"),
  summary: "An end of sequence or end of bitstream unit has no payload.",
  hint: "The encoder or muxer added bytes to a unit that has none. Decoders ignore them, so nothing needs to be done.",
  check: (unit, report) =>
    expectEqual(report, "NumBytesInRbsp", payloadSize(unit), 0, "in an end of sequence or bitstream unit"),
});

export const fillerBytes: Rule<Unit> = rule({
  id: "hevc/filler-data",
  ...tolerated("7.4.3.8"),
  summary: "Filler data is bytes of 0xFF, and then the trailing bits.",
  hint:
    "The encoder pads with other bytes, or the unit is damaged. Decoders discard filler data, so playback is not harmed.",
  check(unit, report): void {
    if (unit.end - unit.start < unit.size) return;
    const last = unit.start + 1 + payloadSize(unit);
    for (let at = unit.start + 2; at < last; at++) {
      if (unit.bytes[at] !== 0xff) return report({ field: "ff_byte", actual: unit.bytes[at], expected: "255" });
    }
    if (unit.bytes[last] !== 0x80) report({ field: "rbsp_stop_one_bit", message: "Filler data has no trailing bits." });
  },
});

export const NAL_HEADER_RULES: readonly Rule<NalHeader>[] = [
  rule({
    id: "hevc/forbidden-zero-bit",
    ...HEADER,
    summary: "forbidden_zero_bit is 0.",
    hint: DAMAGE_HINT,
    check: (nal, report) => expectEqual(report, "forbidden_zero_bit", nal.forbidden_zero_bit, 0),
  }),
  inRange(tolerated("7.4.2.2"), "nuh_layer_id", (nal) => nal.nuh_layer_id, 0, 62, RESERVED_HINT),
  inRange(HEADER, "nuh_temporal_id_plus1", (nal) => nal.nuh_temporal_id_plus1, 1, 7, DAMAGE_HINT),
  rule({
    id: "hevc/temporal-id-for-type",
    ...HEADER,
    summary: "IRAP pictures, VPS, SPS and end units are in sub-layer 0; TSA and STSA pictures are not.",
    hint:
      "The encoder gave the unit a sub-layer that its type forbids, or the header is damaged. Encode again without temporal sub-layers.",
    check({ nal_unit_type: type, nuh_temporal_id_plus1: actual, nuh_layer_id }, report): void {
      const needsLowest = isIrap(type) || type === Nal.VPS || type === Nal.SPS || type === Nal.EOS || type === Nal.EOB;
      const needsHigher = isTsa(type) || (isStsa(type) && nuh_layer_id === 0);
      if (needsLowest ? actual <= 1 : !needsHigher || actual !== 1) return;
      const expected = `${needsLowest ? "1" : "above 1"} for nal_unit_type ${describeNalType(type)}`;
      report({ field: "nuh_temporal_id_plus1", actual, expected });
    },
  }),
  rule({
    id: "hevc/end-of-bitstream-layer",
    ...tolerated("7.4.2.2"),
    summary: "An end of bitstream unit is in layer 0.",
    hint: "The encoder used this unit to end one layer, but it ends all layers. Decoders of the base layer ignore it.",
    check({ nal_unit_type, nuh_layer_id }, report): void {
      if (nal_unit_type === Nal.EOB) {
        expectEqual(report, "nuh_layer_id", nuh_layer_id, 0, "in an end of bitstream unit");
      }
    },
  }),
  rule({
    id: "hevc/reserved-nal-unit-type",
    ...tolerated("7.4.2.2"),
    summary: "No NAL unit has a reserved type.",
    hint: "Decoders discard such units. They may be damage, or belong to a later edition of the standard.",
    check({ nal_unit_type: actual }, report): void {
      const reserved = actual < Nal.VPS ? !isSlice(actual) : actual > Nal.SUFFIX_SEI && actual < 48;
      if (reserved) report({ field: "nal_unit_type", actual, expected: "a type that is not reserved" });
    },
  }),
];
