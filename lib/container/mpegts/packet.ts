// The fields of a transport packet (ISO/IEC 13818-1). `at` is the index of its sync byte.

export const PACKET_SIZE = 188;
/** Of a packet without an adaptation field. */
export const PAYLOAD_SIZE = 184;
export const SYNC_BYTE = 0x47;
/** Timestamps count this many ticks in a second, and wrap at `CLOCK_RANGE`. */
export const CLOCK_RATE = 90000;
export const CLOCK_RANGE: number = 2 ** 33;

export function pidOf(bytes: Uint8Array, at: number): number {
  return (bytes[at + 1] & 0x1f) << 8 | bytes[at + 2];
}

/** transport_error_indicator */
export function isDamaged(bytes: Uint8Array, at: number): boolean {
  return (bytes[at + 1] & 0x80) !== 0;
}

/** payload_unit_start_indicator */
export function startsUnit(bytes: Uint8Array, at: number): boolean {
  return (bytes[at + 1] & 0x40) !== 0;
}

export function isScrambled(bytes: Uint8Array, at: number): boolean {
  return bytes[at + 3] >= 0x40;
}

export function hasPayload(bytes: Uint8Array, at: number): boolean {
  return (bytes[at + 3] & 0x10) !== 0;
}

/** discontinuity_indicator */
export function marksDiscontinuity(bytes: Uint8Array, at: number): boolean {
  return (bytes[at + 3] & 0x20) !== 0 && bytes[at + 4] > 0 && bytes[at + 5] >= 0x80;
}

/** The index after the header and the adaptation field. In a damaged packet it is past the packet's end. */
export function payloadStart(bytes: Uint8Array, at: number): number {
  return at + 4 + (bytes[at + 3] & 0x20 ? 1 + bytes[at + 4] : 0);
}

/** Whether a PES packet with the optional header, as video has, starts at `at`. */
export function isPesHeader(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === 0 && bytes[at + 1] === 0 && bytes[at + 2] === 1 && bytes[at + 6] >> 6 === 2;
}

/** The DTS of the PES header at `at`, or its PTS if it has no other; undefined if it has none before `end`. */
export function decodingTime(bytes: Uint8Array, at: number, end: number): number | undefined {
  const from = at + (bytes[at + 7] & 0x40 ? 14 : 9);
  if (from + 5 > end || (bytes[at + 7] & 0x80) === 0) return;
  return timestampAt(bytes, from);
}

/** The PTS of the PES header at `at`, which has a `decodingTime`. */
export function presentationTime(bytes: Uint8Array, at: number): number {
  return timestampAt(bytes, at + 9);
}

function timestampAt(bytes: Uint8Array, from: number): number {
  const low = bytes[from + 1] << 22 | bytes[from + 2] >> 1 << 15 | bytes[from + 3] << 7 | bytes[from + 4] >> 1;
  return (bytes[from] >> 1 & 7) * 2 ** 30 + low;
}

/** The first index from `from` on that starts three packets, or as many as `bytes[..end)` has room for; or `end`. */
export function findSync(bytes: Uint8Array, from: number, end: number, stride: number): number {
  const fits = (at: number): boolean => at >= end || bytes[at] === SYNC_BYTE;
  for (let at = from; at < end; at++) {
    if (bytes[at] === SYNC_BYTE && fits(at + stride) && fits(at + 2 * stride)) return at;
  }
  return end;
}
