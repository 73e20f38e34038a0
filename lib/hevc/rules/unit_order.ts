// Where a unit may stand in its access unit, and the start code that its place calls for.
import { type Rule, rule } from "../../rule/rule.ts";
import { addZeroBytes, endUnitsLast, PASSED_BY_END } from "../fixes/framing.ts";
import { describeNalType, Nal, opensAccessUnit } from "../syntax/nal.ts";
import { tolerated } from "./define.ts";

/** For a unit of a byte stream whose start code has three bytes. */
export const zeroBytePresent: Rule<{ type: number; first: boolean }> = rule({
  id: "hevc/zero-byte-missing",
  ...tolerated("B.2.2"),
  summary: "A parameter set, and the first unit of an access unit, has a start code of four bytes.",
  hint: "The encoder or an editing tool wrote 00 00 01 for 00 00 00 01. Decoders accept this, but some " +
    "multiplexers find no access unit there. MP4 and Matroska have no start codes, so it does not matter for them.",
  fix: addZeroBytes,
  check({ type, first }, report): void {
    if (!first && (type < Nal.VPS || type > Nal.PPS)) return;
    const which = `${first ? "The first unit of an access unit," : "A parameter set,"} of type ${
      describeNalType(type)
    },`;
    report({ field: "zero_byte", message: `${which} has a start code of 3 bytes; it must have one of 4.` });
  },
});

/** For a unit that follows an end of sequence or end of bitstream unit in its access unit. */
export const endUnitIsLast: Rule<{ endType: number; type: number }> = rule({
  id: "hevc/end-unit-last",
  ...tolerated("7.4.2.4.4"),
  summary: "An end of sequence unit is the last of its access unit, except for an end of bitstream unit.",
  hint:
    "A muxer or an editing tool added a unit after it, or put it in front of a picture. A decoder may then give that unit to the next picture.",
  fix: endUnitsLast,
  check({ endType, type }, report): void {
    if (endType === Nal.EOS && type === Nal.EOB) return;
    const message = `A unit of type ${describeNalType(type)} follows one of type ${
      describeNalType(endType)
    } in the same access unit.`;
    report({ field: "nal_unit_type", message, noFix: !PASSED_BY_END.includes(type) });
  },
});

/** For a unit of a reserved or unspecified type that comes before the first slice of its access unit. */
export const otherUnitAfterSlice: Rule<number> = rule({
  id: "hevc/unspecified-unit-before-slice",
  ...tolerated("7.4.2.4.4"),
  summary: "Units of types 45 to 47 and 56 to 63 don't come before the first slice of their access unit.",
  hint:
    "A muxer put the unit in front, as some do with a Dolby Vision enhancement layer. HEVC decoders ignore it, but a parser may give it to the picture before.",
  check(type, report): void {
    if (opensAccessUnit(type)) return;
    report({
      field: "nal_unit_type",
      message: `A unit of type ${describeNalType(type)} comes before the picture's first slice.`,
    });
  },
});
