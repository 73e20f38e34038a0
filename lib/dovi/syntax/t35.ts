// In AV1 an RPU travels in an ITU-T T.35 metadata OBU, inside an EMDF container (ETSI TS 102 366, Annex H).
import { hasPrefix } from "../../bits/bytes.ts";
import { BitstreamError, boundedCount, type Coder } from "../../bits/coder.ts";
import { BitReader } from "../../bits/reader.ts";
import { BitWriter } from "../../bits/writer.ts";
import { MAX_RPU_SIZE, RPU_PREFIX } from "./rpu.ts";

/** The country code of the United States, Dolby's provider code and the code for an RPU. */
const T35_PREFIX = [0xb5, 0x00, 0x3b, 0x00, 0x00, 0x08, 0x00];
const EXTENDED_PAYLOAD_ID = 31;
const MAX_VARIABLE_VALUE = 1 << 22;

/** A Dolby Vision T.35 message, from its country code on. */
export interface DoviT35 {
  itu_t_t35_country_code: number;
  itu_t_t35_terminal_provider_code: number;
  itu_t_t35_terminal_provider_oriented_code: number;
  emdf_version: number;
  key_id: number;
  emdf_payload_id: number;
  emdf_payload_id_ext: number;
  smploffste: number;
  duratione: number;
  groupide: number;
  codecdatae: number;
  discard_unknown_payload: number;
  /** The RPU without its prefix byte. Its length is `emdf_payload_size`. */
  emdf_payload: Uint8Array;
  /** The `emdf_payload_id` that ends the list of payloads. */
  emdf_payload_id_end: number;
  protection_length_primary: number;
  protection_length_secondary: number;
  protection_bits_primary: number;
}

/** A message around `emdf_payload`. Every other field has the one value that Dolby Vision uses. */
export function newDoviT35(emdf_payload: Uint8Array = new Uint8Array(0)): DoviT35 {
  return {
    itu_t_t35_country_code: 0xb5,
    itu_t_t35_terminal_provider_code: 0x3b,
    itu_t_t35_terminal_provider_oriented_code: 0x800,
    emdf_version: 0,
    key_id: 6,
    emdf_payload_id: EXTENDED_PAYLOAD_ID,
    emdf_payload_id_ext: 225,
    smploffste: 0,
    duratione: 0,
    groupide: 0,
    codecdatae: 0,
    discard_unknown_payload: 1,
    emdf_payload,
    emdf_payload_id_end: 0,
    protection_length_primary: 1,
    protection_length_secondary: 0,
    protection_bits_primary: 0,
  };
}

/** Whether the T.35 message in `bytes[start..end)`, from its country code on, is Dolby Vision. */
export function isDoviT35(bytes: Uint8Array, start: number = 0, end: number = bytes.length): boolean {
  return end - start >= T35_PREFIX.length && hasPrefix(bytes, T35_PREFIX, start);
}

/** Codes a message into or from `m`, and gives `m`. A reader leaves the padding and the OBU's trailing bits. */
export function doviT35(io: Coder, m: DoviT35 = newDoviT35()): DoviT35 {
  m.itu_t_t35_country_code = io.u("itu_t_t35_country_code", 8, m.itu_t_t35_country_code);
  m.itu_t_t35_terminal_provider_code = io.u("itu_t_t35_terminal_provider_code", 16, m.itu_t_t35_terminal_provider_code);
  m.itu_t_t35_terminal_provider_oriented_code = io.u(
    "itu_t_t35_terminal_provider_oriented_code",
    32,
    m.itu_t_t35_terminal_provider_oriented_code,
  );
  m.emdf_version = io.u("emdf_version", 2, m.emdf_version);
  m.key_id = io.u("key_id", 3, m.key_id);
  m.emdf_payload_id = io.u("emdf_payload_id", 5, m.emdf_payload_id);
  m.emdf_payload_id_ext = m.emdf_payload_id === EXTENDED_PAYLOAD_ID
    ? io.composite("emdf_payload_id_ext", m.emdf_payload_id_ext, payloadIdBits)
    : 0;
  m.smploffste = io.flag("smploffste", m.smploffste);
  m.duratione = io.flag("duratione", m.duratione);
  m.groupide = io.flag("groupide", m.groupide);
  m.codecdatae = io.flag("codecdatae", m.codecdatae);
  m.discard_unknown_payload = io.flag("discard_unknown_payload", m.discard_unknown_payload);
  const size = io.composite("emdf_payload_size", m.emdf_payload.length, payloadSizeBits);
  m.emdf_payload = io.bytes("emdf_payload", boundedCount(io, "emdf_payload_size", size, MAX_RPU_SIZE), m.emdf_payload);
  m.emdf_payload_id_end = io.u("emdf_payload_id_end", 5, m.emdf_payload_id_end);
  m.protection_length_primary = io.u("protection_length_primary", 2, m.protection_length_primary);
  m.protection_length_secondary = io.u("protection_length_secondary", 2, m.protection_length_secondary);
  m.protection_bits_primary = io.u("protection_bits_primary", 8, m.protection_bits_primary);
  if (!io.reading) io.u("padding", -io.position & 7, (1 << (-io.position & 7)) - 1);
  return m;
}

/** The T.35 message, from its country code on, for an unescaped RPU. The OBU's trailing bits are not included. */
export function payloadToT35(payload: Uint8Array, start: number = 0, end: number = payload.length): Uint8Array {
  while (end > start && payload[end - 1] === 0) end--;
  const writer = new BitWriter();
  doviT35(writer, newDoviT35(payload.subarray(start + 1, end)));
  return writer.toBytes();
}

/** The unescaped RPU, from its prefix byte on, in a T.35 message. Throws a BitstreamError if that is cut short. */
export function t35ToPayload(bytes: Uint8Array, start: number = 0, end: number = bytes.length): Uint8Array {
  const { emdf_payload } = doviT35(new BitReader(bytes, start, end));
  const payload = new Uint8Array(emdf_payload.length + 1);
  payload[0] = RPU_PREFIX;
  payload.set(emdf_payload, 1);
  return payload;
}

function payloadIdBits(io: Coder, value: number): number {
  return variableBits(io, "emdf_payload_id_ext", 5, value, 0);
}

function payloadSizeBits(io: Coder, value: number): number {
  return variableBits(io, "emdf_payload_size", 8, value, 0);
}

/** variable_bits(): groups of `bits` bits, each with a flag for more. Every further group adds an offset. */
function variableBits(io: Coder, name: string, bits: number, value: number, more: number): number {
  if (!io.reading) {
    if (value >> bits > 0) variableBits(io, name, bits, (value >> bits) - 1, 1);
    io.u(name, bits + 1, (value & ((1 << bits) - 1)) << 1 | more);
    return value;
  }
  for (let sum = 0; sum <= MAX_VARIABLE_VALUE;) {
    const group = io.u(name, bits + 1, 0);
    sum += group >> 1;
    if ((group & 1) === 0) return sum;
    sum = (sum + 1) << bits;
  }
  throw new BitstreamError(name, `${name} is more than ${MAX_VARIABLE_VALUE}.`);
}
