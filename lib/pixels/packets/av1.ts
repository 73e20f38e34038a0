import { MC_IDENTITY } from "../../av1/syntax/color_config.ts";
import {
  isFramePart,
  OBU_SEQUENCE_HEADER,
  OBU_TEMPORAL_DELIMITER,
  ObuHeader,
  obuHeader,
  obuOf,
  writeObu,
} from "../../av1/syntax/obu.ts";
import { SequenceHeader, sequenceHeader } from "../../av1/syntax/sequence_header.ts";
import { concatBytes } from "../../bits/bytes.ts";
import { BitstreamError } from "../../bits/coder.ts";
import { BitReader } from "../../bits/reader.ts";
import { UNSPECIFIED } from "../../hdr10/rules/signalling.ts";
import type { Picture } from "../../media/picture.ts";
import type { Unit } from "../../media/unit.ts";
import type { Packer, Packet } from "./packer.ts";

const DELIMITER = obuOf(OBU_TEMPORAL_DELIMITER, []);
const [HAS_SIZE, HAS_EXTENSION] = [2, 4];

export class Av1Packer implements Packer {
  encrypted = false;
  private sequenceHeader: Uint8Array | undefined;
  private hasSequenceHeader = false;
  private obus: Uint8Array[] = [];

  unit(unit: Unit): void {
    const type = unit.bytes[unit.start] >> 3 & 15;
    if (type !== OBU_SEQUENCE_HEADER && !isFramePart(type)) return;
    this.encrypted ||= unit.encrypted;
    let obu = withSize(type, unit.bytes.subarray(unit.start, unit.end));
    if (type === OBU_SEQUENCE_HEADER) this.sequenceHeader = obu = withoutColour(obu);
    if (unit.outOfBand) return;
    this.hasSequenceHeader ||= type === OBU_SEQUENCE_HEADER;
    this.obus.push(obu);
  }

  unsupportedTool(): undefined {}

  pack({ randomAccess }: Picture): Packet {
    const start = randomAccess && !this.hasSequenceHeader ? this.sequenceHeader : undefined;
    return { bytes: concatBytes([DELIMITER, start ?? [], ...this.obus]) };
  }

  clear(): void {
    this.obus = [];
    this.encrypted = this.hasSequenceHeader = false;
  }
}

/** The filters of FFmpeg 8 refuse colour values that they don't know. Only the identity matrix bears on decoding. */
function withoutColour(obu: Uint8Array): Uint8Array {
  const header = new SequenceHeader();
  try {
    const reader = new BitReader().reset(obu, 0, obu.length);
    obuHeader(reader, new ObuHeader());
    sequenceHeader(reader, header);
  } catch (error) {
    if (error instanceof BitstreamError) return obu;
    throw error;
  }
  const colour = header.color_config;
  const isIdentity = colour.matrix_coefficients === MC_IDENTITY;
  // The syntax of sRGB is shorter.
  if (isIdentity && colour.color_primaries === 1 && colour.transfer_characteristics === 13) return obu;
  colour.color_primaries = colour.transfer_characteristics = UNSPECIFIED;
  if (!isIdentity) colour.matrix_coefficients = UNSPECIFIED;
  return writeObu(OBU_SEQUENCE_HEADER, (io) => sequenceHeader(io, header));
}

/** A copy with obu_size, which Annex B and the last OBU of a sample may leave out. */
function withSize(type: number, obu: Uint8Array): Uint8Array {
  if (obu[0] & HAS_SIZE) return obu.slice();
  if (!(obu[0] & HAS_EXTENSION)) return obuOf(type, obu.subarray(1));
  return obuOf(type, obu.subarray(2), { obu_extension_flag: 1, temporal_id: obu[1] >> 5, spatial_id: obu[1] >> 3 & 3 });
}
