// Reading whole NAL units, for the fixes that change or move them.
import { BitstreamError, type Coder } from "../../bits/coder.ts";
import { removeEmulationPrevention } from "../../bits/emulation.ts";
import { BitReader } from "../../bits/reader.ts";
import { Nal, nalTypeAt } from "../syntax/nal.ts";
import { ProfileTierLevel, profileTierLevel } from "../syntax/profile_tier_level.ts";
import { type SeiMessage, seiMessages, writeSeiUnit } from "../syntax/sei.ts";

export const isParameterSet = (type: number): boolean => type >= Nal.VPS && type <= Nal.PPS;
export const isEnd = ({ type }: { type: number }): boolean => type === Nal.EOS || type === Nal.EOB;
export const typeOf = (unit: Uint8Array): number => nalTypeAt(unit);

export function isBaseLayer(bytes: Uint8Array, start: number = 0): boolean {
  return (bytes[start] & 1) === 0 && bytes[start + 1] < 8;
}

export function rbspOf(unit: Uint8Array): Uint8Array {
  return removeEmulationPrevention(unit.subarray(2));
}

/** Reads a unit's payload, and gives the reader. Undefined if it can't be read. */
export function readUnit(unit: Uint8Array, syntax: (io: Coder) => void): BitReader | undefined {
  const reader = new BitReader(rbspOf(unit));
  try {
    syntax(reader);
    return reader;
  } catch (error) {
    if (!(error instanceof BitstreamError)) throw error;
  }
}

/** None for a unit that is damaged, so that it is left as it is. */
export function messagesOf(unit: Uint8Array): SeiMessage[] {
  const messages: SeiMessage[] = [];
  return readUnit(unit, (io) => seiMessages(io, messages)) ? messages : [];
}

/** An SEI unit with the header of `unit`. */
export function withMessages(unit: Uint8Array, messages: SeiMessage[]): Uint8Array {
  const written = writeSeiUnit(messages);
  written.set(unit.subarray(0, 2));
  return written;
}

/** The type and the id of a parameter set as one number. A VPS sorts before an SPS, and that before a PPS. */
export function parameterSetKey(unit: Uint8Array): number {
  const type = typeOf(unit);
  let id = 0;
  readUnit(unit, (io) => {
    if (type === Nal.VPS) return void (id = io.u("vps_video_parameter_set_id", 4, 0));
    if (type === Nal.SPS) profileTierLevel(io, new ProfileTierLevel(), io.u("ids and flags", 8, 0) >> 1 & 7);
    id = io.ue("parameter_set_id", 0);
  });
  return type * 256 + Math.min(id, 255);
}
