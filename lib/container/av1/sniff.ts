import { OBU_SEQUENCE_HEADER, OBU_TEMPORAL_DELIMITER } from "../../av1/syntax/obu.ts";
import { hasSizeField, isUsualObuHeader, Length, obuExtent, obuType } from "./framing.ts";

/** Tells the two raw AV1 formats from their first bytes. */
export function sniffAv1(head: Uint8Array): "obu" | "av1-annexb" | undefined {
  if (startsTemporalUnit(head, 0, head.length)) return "obu";
  if (startsAnnexBUnit(head, 0, head.length)) return "av1-annexb";
  return lacksFirstDelimiter(head) ? "obu" : undefined;
}

/** Whether a low-overhead temporal unit starts at `at`: a temporal delimiter, then the end or another OBU. */
export function startsTemporalUnit(bytes: Uint8Array, at: number, limit: number): boolean {
  if (obuType(bytes[at]) !== OBU_TEMPORAL_DELIMITER || !hasSizeField(bytes[at])) return false;
  const size = obuExtent(bytes, at, limit, 0);
  if (size < 0 || at + size > limit) return false;
  // A delimiter that is plainly empty leaves no doubt at the start of a file, whatever follows it.
  if (at === 0 && size === 2 && bytes[0] === 0x12) return true;
  return bytes[at] < 0x80 && at + size < limit && isSizedObu(bytes[at + size]) && isEmptyPayload(bytes, at, at + size);
}

/** Whether the OBU in `bytes[start..end)` holds nothing but trailing bits. */
function isEmptyPayload(bytes: Uint8Array, start: number, end: number): boolean {
  const length = new Length();
  length.read(bytes, start + (bytes[start] & 4 ? 2 : 1), end);
  return length.value === 0 || bytes[length.end] === 0x80;
}

/** Whether an Annex B temporal unit starts at `at`: three lengths that nest, around a temporal delimiter. */
export function startsAnnexBUnit(bytes: Uint8Array, at: number, limit: number): boolean {
  const length = new Length();
  let end = Infinity;
  for (let depth = 0; depth < 3; depth++) {
    if (!length.read(bytes, at, limit) || length.value === 0 || length.end + length.value > end) return false;
    at = length.end;
    end = at + length.value;
  }
  if (end > limit || !isUsualObuHeader(bytes[at]) || obuType(bytes[at]) !== OBU_TEMPORAL_DELIMITER) return false;
  if (hasSizeField(bytes[at])) return obuExtent(bytes, at, end, 0) === end - at && isEmptyPayload(bytes, at, end);
  const payload = at + (bytes[at] & 4 ? 2 : 1);
  return payload === end || (payload < end && bytes[payload] === 0x80);
}

/** A stream that was taken out of a container as it was: a sequence header, and OBUs that follow on from it. */
function lacksFirstDelimiter(head: Uint8Array): boolean {
  // Text that opens with a line feed has this first byte too: in UTF-16 before a zero, in UTF-8 with no control byte.
  if (obuType(head[0]) !== OBU_SEQUENCE_HEADER || head[1] === 0 || head.subarray(0, 32).every((byte) => byte >= 9)) {
    return false;
  }
  let at = 0;
  for (let count = 0; count < 3; count++) {
    if (at >= head.length) return count === 2;
    const size = isSizedObu(head[at]) ? obuExtent(head, at, head.length, 0) : -1;
    if (size < 0) return false;
    at += size;
  }
  return true;
}

function isSizedObu(firstByte: number): boolean {
  return isUsualObuHeader(firstByte) && hasSizeField(firstByte);
}
