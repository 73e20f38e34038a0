import { BitstreamError } from "../../bits/coder.ts";
import { Unescaper } from "../../bits/emulation.ts";
import { BitReader } from "../../bits/reader.ts";
import { isHdr10PlusT35 } from "../../hdr10plus/syntax/t35.ts";
import { Nal } from "../../hevc/syntax/nal.ts";
import { Sei, type SeiMessage, seiMessages, writeSeiUnit } from "../../hevc/syntax/sei.ts";
import type { Unit } from "../../media/unit.ts";
import { InputError } from "../../rule/input_error.ts";

const COUNTRY_CODE = 0xb5;
/** The NAL unit header, and a payloadType and payloadSize of one byte each. */
const FIRST_PAYLOAD = 4;

const unescaper = new Unescaper();
const isHdr10Plus = ({ payloadType, payload }: SeiMessage): boolean =>
  payloadType === Sei.T35 && isHdr10PlusT35(payload);

/** The first HDR10+ payload of a prefix SEI unit, as a copy. */
export function hdr10PlusPayload(unit: Unit): Uint8Array | undefined {
  if (!isLoneHdr10Plus(unit)) return messagesOf(unit)?.find(isHdr10Plus)?.payload;
  const size = unescaper.unescape(unit.bytes, unit.start + FIRST_PAYLOAD, unit.end);
  return unescaper.bytes.slice(0, size - 1);
}

/** What is left of a prefix SEI unit without its HDR10+ messages: null for nothing, undefined if it has none. */
export function withoutHdr10Plus(unit: Unit): Uint8Array | null | undefined {
  if (isLoneHdr10Plus(unit)) return null;
  const messages = messagesOf(unit);
  if (!messages?.some(isHdr10Plus)) return undefined;
  const others = messages.filter((message) => !isHdr10Plus(message));
  if (others.length === 0) return null;
  const rest = writeSeiUnit(others);
  rest.set(unit.bytes.subarray(unit.start, unit.start + 2));
  return rest;
}

/** A prefix SEI unit with one T.35 message. */
export function t35SeiUnit(payload: Uint8Array): Uint8Array {
  return writeSeiUnit([{ payloadType: Sei.T35, payload }], Nal.PREFIX_SEI);
}

/** The usual case, told without a copy: the unit is one HDR10+ message and its trailing bits. */
function isLoneHdr10Plus({ bytes, start, end }: Unit): boolean {
  if (bytes[start + 2] !== Sei.T35 || !isHdr10PlusT35(bytes, start + FIRST_PAYLOAD, end)) return false;
  let size = end - start - FIRST_PAYLOAD - 1;
  for (let i = start + FIRST_PAYLOAD + 2; i < end; i++) {
    if (bytes[i] === 3 && bytes[i - 1] === 0 && bytes[i - 2] === 0) size--;
  }
  return size === bytes[start + 3] && size < 255;
}

/** The messages of a unit that may hold HDR10+. Its identifying bytes have no room for emulation prevention. */
function messagesOf(unit: Unit): SeiMessage[] | undefined {
  const { bytes, start, end } = unit;
  let at = start + FIRST_PAYLOAD;
  while (at < end && !(bytes[at] === COUNTRY_CODE && isHdr10PlusT35(bytes, at, end))) at++;
  if (at >= end) return undefined;
  const messages: SeiMessage[] = [];
  const size = unescaper.unescape(bytes, start + 2, end);
  try {
    seiMessages(new BitReader(unescaper.bytes, 0, size), messages);
  } catch (error) {
    if (!(error instanceof BitstreamError)) throw error;
    throw new InputError(`The SEI unit with HDR10+ at byte ${unit.offset} is damaged. ${error.message}`);
  }
  return messages;
}
