import { SequenceHeader, sequenceHeader } from "../../av1/syntax/sequence_header.ts";
import { BitReader } from "../../bits/reader.ts";
import { readPartly } from "../../container/decoder_configuration.ts";
import { payloadStart } from "./obu.ts";

/** Reads a sequence header OBU as far as it goes. The fields after any damage keep their defaults. */
export function readSequenceHeader(obu: Uint8Array): SequenceHeader {
  const sequence = new SequenceHeader();
  readPartly(new BitReader(obu, Math.min(obu.length, payloadStart(obu, 0, obu.length))), sequenceHeader, sequence);
  return sequence;
}
