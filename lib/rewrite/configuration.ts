// The units inside hvcC and av1C. The bytes around them are copied, so reserved bits stay as they are.
import { concatBytes } from "../bits/bytes.ts";
import { obuExtent, obuType } from "../container/av1/framing.ts";
import { AV1_CONFIGURATION_HEAD, HEVC_CONFIGURATION_HEAD } from "../container/decoder_configuration.ts";
import { nalTypeAt } from "../hevc/syntax/nal.ts";
import type { SampleEntry } from "../media/sample.ts";
import { type Codec, Unit } from "../media/unit.ts";
import { InputError } from "../rule/input_error.ts";
import type { UnitChange } from "./edit.ts";

const ARRAY_HEADER_SIZE = 3;
const MAX_NAL_UNIT_LENGTH = 0xffff;

/** Shows each unit of a decoder configuration to `change`, and returns the new configuration if any was changed. */
export function editConfiguration(
  codec: Codec,
  { configuration }: SampleEntry,
  change: (unit: Unit, type: number) => UnitChange,
): Uint8Array | undefined {
  if (!configuration) return undefined;
  const { bytes, offset } = configuration;
  const unit = Object.assign(new Unit(), { bytes, outOfBand: true });
  let changed = false;
  const visit: Visit = (start, end, type) => {
    Object.assign(unit, { start, end, size: end - start, offset: offset + start });
    const result = end > start ? change(unit, type) : undefined;
    changed ||= result !== undefined;
    return result === undefined ? bytes.subarray(start, end) : result?.slice();
  };
  const parts = codec === "hevc" ? hevcParts(bytes, visit) : av1Parts(bytes, visit);
  return changed && parts ? concatBytes(parts) : undefined;
}

/** Returns what the unit becomes, or undefined if it is dropped. */
type Visit = (start: number, end: number, type: number) => Uint8Array | undefined;

/** Undefined for a record that is cut short. The demuxer reports that. */
function hevcParts(bytes: Uint8Array, visit: Visit): ArrayLike<number>[] | undefined {
  if (bytes.length < HEVC_CONFIGURATION_HEAD) return undefined;
  const arrays: Uint8Array[] = [];
  let at = HEVC_CONFIGURATION_HEAD;
  for (let left = bytes[at - 1]; left > 0; left--) {
    if (at + ARRAY_HEADER_SIZE > bytes.length) return undefined;
    const [kind, count] = [bytes[at], bytes[at + 1] << 8 | bytes[at + 2]];
    const units: Uint8Array[] = [];
    at += ARRAY_HEADER_SIZE;
    for (let i = 0; i < count; i++) {
      const start = at + 2;
      at = start + (bytes[at] << 8 | bytes[at + 1]);
      if (at > bytes.length) return undefined;
      const unit = visit(start, at, nalTypeAt(bytes, start));
      if (unit) units.push(concatBytes([uint16(unit.length), unit]));
    }
    if (units.length > 0 || count === 0) arrays.push(concatBytes([[kind], uint16(units.length), ...units]));
  }
  return [bytes.subarray(0, HEVC_CONFIGURATION_HEAD - 1), [arrays.length], ...arrays, bytes.subarray(at)];
}

function av1Parts(bytes: Uint8Array, visit: Visit): ArrayLike<number>[] | undefined {
  const parts = [bytes.subarray(0, AV1_CONFIGURATION_HEAD)];
  for (let at = AV1_CONFIGURATION_HEAD; at < bytes.length;) {
    const size = obuExtent(bytes, at, bytes.length, bytes.length - at);
    if (size < 0 || at + size > bytes.length) return undefined;
    const obu = visit(at, at + size, obuType(bytes[at]));
    if (obu) parts.push(obu);
    at += size;
  }
  return parts;
}

function uint16(value: number): number[] {
  if (value <= MAX_NAL_UNIT_LENGTH) return [value >> 8, value & 255];
  throw new InputError(`A NAL unit of ${value} bytes does not fit into the hvcC record.`, { code: "limit" });
}
