import { concatBytes } from "../../bits/bytes.ts";
import type { Coder } from "../../bits/coder.ts";
import { addEmulationPrevention } from "../../bits/emulation.ts";
import { BitReader } from "../../bits/reader.ts";
import { BitWriter } from "../../bits/writer.ts";

/** Bits whose syntax is not read, up to the trailing bits. They are kept so that they can be written back. */
export class ExtensionData {
  bits = 0;
  bytes: Uint8Array = new Uint8Array(0);
  /** The bits after the last whole byte. */
  rest = 0;
}

/** How many bits a reader has before the stop bit of its payload. Negative if it has passed it. */
export function bitsBeforeStopBit(io: Coder): number {
  return io instanceof BitReader ? io.lastOneBit() - io.position : 0;
}

export function extensionData(io: Coder, data: ExtensionData): void {
  if (io.reading) data.bits = Math.max(0, bitsBeforeStopBit(io));
  data.bytes = io.bytes("extension_data", data.bits >> 3, data.bytes);
  if (data.bits & 7) data.rest = io.u("extension_data", data.bits & 7, data.rest);
}

/** Writes a whole NAL unit of the base layer: its header, the structure, trailing bits and emulation prevention. */
export function writeNalUnit(type: number, syntax: (io: Coder) => void, temporalId: number = 0): Uint8Array {
  const writer = new BitWriter();
  syntax(writer);
  writer.flag("rbsp_stop_one_bit", 1);
  return nalUnitOf(type, writer.toBytes(), temporalId);
}

/** A NAL unit of the base layer around a finished payload. */
export function nalUnitOf(type: number, rbsp: Uint8Array, temporalId: number = 0): Uint8Array {
  return concatBytes([[type << 1, temporalId + 1], addEmulationPrevention(rbsp)]);
}
