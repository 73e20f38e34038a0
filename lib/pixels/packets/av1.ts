import { isFramePart, OBU_SEQUENCE_HEADER, OBU_TEMPORAL_DELIMITER, obuOf } from "../../av1/syntax/obu.ts";
import { concatBytes } from "../../bits/bytes.ts";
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
    const obu = withSize(type, unit.bytes.subarray(unit.start, unit.end));
    if (type === OBU_SEQUENCE_HEADER) this.sequenceHeader = obu;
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

/** A copy with obu_size, which Annex B and the last OBU of a sample may leave out. */
function withSize(type: number, obu: Uint8Array): Uint8Array {
  if (obu[0] & HAS_SIZE) return obu.slice();
  if (!(obu[0] & HAS_EXTENSION)) return obuOf(type, obu.subarray(1));
  return obuOf(type, obu.subarray(2), { obu_extension_flag: 1, temporal_id: obu[1] >> 5, spatial_id: obu[1] >> 3 & 3 });
}
