// Rules for the header and the end of any OBU.
import { expectEqual } from "../../rule/expect.ts";
import { detectedRule, type Rule, rule, type Violation } from "../../rule/rule.ts";
import { endWithTrailingBits } from "../fixes.ts";
import {
  isFramePart,
  isReservedObu,
  OBU_SEQUENCE_HEADER,
  OBU_TEMPORAL_DELIMITER,
  OBU_TILE_LIST,
  type ObuHeader,
  obuName,
} from "../syntax/obu.ts";
import type { SequenceHeader } from "../syntax/sequence_header.ts";
import { practice, shall, tolerated } from "./clause.ts";

export const OBU_HEADER_RULES: readonly Rule<ObuHeader>[] = [
  rule<ObuHeader>({
    id: "av1/obu-forbidden-bit",
    ...shall("6.2.2"),
    summary: "obu_forbidden_bit is 0.",
    hint: "The stream is damaged here, or the size of the OBU before is wrong.",
    check: (obu, report) => expectEqual(report, "obu_forbidden_bit", obu.obu_forbidden_bit, 0),
  }),
  rule<ObuHeader>({
    id: "av1/obu-reserved-bits",
    ...shall("6.2.2, 6.2.3"),
    summary: "The reserved bits of an OBU header are 0.",
    hint: "Decoders ignore these bits, but no encoder sets them. The stream is probably damaged here.",
    check(obu, report): void {
      expectEqual(report, "obu_reserved_1bit", obu.obu_reserved_1bit, 0);
      expectEqual(report, "extension_header_reserved_3bits", obu.extension_header_reserved_3bits, 0);
    },
  }),
  rule<ObuHeader>({
    id: "av1/obu-type-reserved",
    ...practice("6.2.2"),
    summary: "obu_type is not a reserved value.",
    hint: "Decoders skip such an OBU. No encoder writes one, so it may be a sign of damage.",
    check({ obu_type }, report): void {
      if (isReservedObu(obu_type)) report({ field: "obu_type", actual: obu_type, expected: "1 to 8, or 15" });
    },
  }),
];

/** An OBU under the sequence header in force. */
export interface ObuInSequence {
  obu: ObuHeader;
  sequence: SequenceHeader;
}

/** Whether the sequence declares layers. */
export function isLayered(sequence: SequenceHeader): boolean {
  return sequence.operating_points[0].operating_point_idc !== 0;
}

export const extensionWithoutLayers: Rule<ObuInSequence> = rule({
  id: "av1/obu-extension-without-layers",
  ...tolerated("6.4.1"),
  summary: "In a stream without layers (operating_point_idc is 0), no OBU has an extension header.",
  hint: "Declare the layers in the sequence header's operating points, or leave the extension headers out.",
  check({ obu, sequence }, report): void {
    if (isLayered(sequence)) return;
    expectEqual(report, "obu_extension_flag", obu.obu_extension_flag, 0, "when operating_point_idc is 0");
  },
});

export const extensionMissing: Rule<ObuInSequence> = rule({
  id: "av1/obu-extension-missing",
  ...tolerated("6.4.1, 7.5"),
  summary: "In a stream with layers (operating_point_idc is not 0), every frame header and " +
    "tile group has an OBU extension header.",
  hint: "Decoders treat such an OBU as part of the base layer. " +
    "Have the encoder write the extension header on that layer too.",
  check({ obu, sequence }, report): void {
    if (!isLayered(sequence) || !isFramePart(obu.obu_type)) return;
    expectEqual(report, "obu_extension_flag", obu.obu_extension_flag, 1, "when operating_point_idc is not 0");
  },
});

export const extensionNotLayerSpecific: Rule<ObuHeader> = rule({
  id: "av1/obu-extension-not-layer-specific",
  ...tolerated("6.2.2"),
  summary: "A sequence header, a temporal delimiter and a tile list have no extension header.",
  hint: "They belong to no layer, and a tool that drops layers may drop them too.",
  check({ obu_type, obu_extension_flag }, report): void {
    const forAllLayers = obu_type === OBU_SEQUENCE_HEADER || obu_type === OBU_TEMPORAL_DELIMITER ||
      obu_type === OBU_TILE_LIST;
    if (forAllLayers && obu_extension_flag) {
      report({ field: "obu_extension_flag", actual: 1, expected: `0 in a ${obuName(obu_type)}` });
    }
  },
});

export const obuSyntax: Rule<Violation> = detectedRule({
  id: "av1/obu-syntax",
  ...shall("5.3.1"),
  summary: "An OBU contains all the fields that its syntax requires.",
  hint: "The OBU is damaged or cut short, or it was written for another sequence header.",
});

/** The end of an OBU's payload, in bits from the OBU's start. */
export interface ObuEnd {
  obu_type: number;
  /** Where the syntax ends. */
  position: number;
  /** Where the last 1 bit is. */
  lastOneBit: number;
}

/** Says how the bits after a payload differ from trailing bits. */
export function describeTrailingFault({ obu_type, position, lastOneBit }: ObuEnd): Violation {
  const where = `The ${obuName(obu_type)}`;
  if (lastOneBit < position) {
    return { field: "trailing_one_bit", message: `${where} has no trailing_one_bit after its last field.` };
  }
  const extra = lastOneBit - position;
  const message = `${where} has ${extra} more bit${
    extra === 1 ? "" : "s"
  } before its trailing bits than its syntax reads.`;
  return { field: "trailing_zero_bit", message };
}

export const trailingBits: Rule<ObuEnd> = rule({
  id: "av1/trailing-bits",
  ...shall("5.3.1, 6.2.4"),
  summary: "The payload of an OBU is followed by a 1 bit, and then only by 0 bits.",
  hint: "Decoders refuse such an OBU. It is damaged, or its writer left the trailing bits out.",
  fix: endWithTrailingBits,
  check(end, report): void {
    if (end.lastOneBit !== end.position) report(describeTrailingFault(end));
  },
});

export const alignmentBits: Rule<number> = rule({
  id: "av1/byte-alignment",
  ...shall("6.2.5"),
  summary: "The bits that align a frame header or a tile group header to a byte are 0.",
  hint: "The header is damaged, or was written for other reference frames or another sequence header.",
  check(bits, report): void {
    if (bits !== 0) {
      report({ field: "zero_bit", message: "An alignment bit after the header is 1; zero_bit must be 0." });
    }
  },
});
