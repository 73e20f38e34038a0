// Messages that announce the other messages of a sequence.
import { BitstreamError } from "../../bits/coder.ts";
import { BitReader } from "../../bits/reader.ts";
import { BitWriter } from "../../bits/writer.ts";
import { Sei } from "../syntax/sei.ts";
import type { Sps } from "../syntax/sps.ts";
import { FieldCoder, Fields, TooManyValues } from "./fields.ts";
import { type MessageKind, messageKind } from "./kind.ts";

/** D.2.45 */
function seiManifest(io: FieldCoder): void {
  for (let i = 0, count = io.u("manifest_num_sei_msg_types", 16); i < count; i++) {
    io.u("manifest_sei_payload_type", 16, i);
    io.u("manifest_sei_description", 8, i);
  }
}

/** D.2.46 */
function seiPrefixIndication(io: FieldCoder): void {
  io.u("prefix_sei_payload_type", 16);
  for (let i = 0, last = io.u("num_sei_prefix_indications_minus1", 8); i <= last; i++) {
    for (let j = 0, lastBit = io.u("num_bits_in_prefix_indication_minus1", 16, i); j <= lastBit; j++) {
      io.u("sei_prefix_data_bit", 1, i, j);
    }
    io.align("byte_alignment_bit_equal_to_one");
  }
}

/** Whether the start of a payload ends with a syntax element, or with the payload. */
function isWholePrefix(bits: number[], syntax: NonNullable<MessageKind["syntax"]>, sps: Sps): boolean {
  const writer = new BitWriter();
  for (const bit of bits) writer.flag("sei_prefix_data_bit", bit);
  const reader = new BitReader(writer.toBytes());
  let isAtElement = false;
  const io = new FieldCoder(reader, new Fields(), () => isAtElement ||= reader.position === bits.length);
  try {
    syntax(io, sps);
  } catch (error) {
    if (error instanceof BitstreamError) return isAtElement;
    if (error instanceof TooManyValues) return true;
    throw error;
  }
  const end = reader.position;
  return isAtElement || (bits.length >= end && (io.stopped || bits.length <= 8 * Math.ceil(end / 8)));
}

/** A prefix indication is held to the syntax of its type if that is among `announced`. */
export function announcementKinds(announced: readonly MessageKind[]): MessageKind[] {
  return [
    messageKind(Sei.MANIFEST, seiManifest, {
      id: "hevc/sei-manifest",
      clause: "D.3.45",
      summary:
        "An SEI manifest lists each payload type only once, and each manifest_sei_description is in the range 0 to 3.",
      check(must): void {
        must.beUnique("manifest_sei_payload_type");
        must.range("manifest_sei_description", 0, 3);
      },
    }),
    messageKind(Sei.PREFIX_INDICATION, seiPrefixIndication, {
      id: "hevc/sei-prefix-indication",
      clause: "D.3.46",
      summary: "An SEI prefix indication is for a payload type that the SEI manifest expects. " +
        "Its bits end at the end of a field of that type, and are padded with 1 bits.",
      check(must, fields, { sets: { sps }, history }): void {
        must.equal("byte_alignment_bit_equal_to_one", 1);
        const syntax = announced.find(({ payloadType }) => payloadType === fields.get("prefix_sei_payload_type"))
          ?.syntax;
        must.hold(
          "num_bits_in_prefix_indication_minus1",
          (_, i) => !syntax || isWholePrefix(fields.list("sei_prefix_data_bit", i), syntax, sps),
          "the index of the last bit of a syntax element of that type",
        );
        const manifest = history.inSequence(Sei.MANIFEST);
        if (!manifest) return;
        const listed = manifest.list("manifest_sei_payload_type");
        const isExpected = (type: number): boolean =>
          manifest.get("manifest_sei_description", listed.indexOf(type)) > 0;
        must.hold("prefix_sei_payload_type", isExpected, "a type that the SEI manifest expects");
      },
    }),
  ];
}
