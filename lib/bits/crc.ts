const POLYNOMIAL = 0x04c11db7;
const SLICES = 8;

/** Entry `256 * k + b` is the remainder of byte `b` followed by `k` zero bytes. It is filled on first use. */
const table = new Int32Array(256 * SLICES);

function fillTable(): void {
  for (let byte = 0; byte < 256; byte++) {
    let crc = byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ POLYNOMIAL : crc << 1;
    table[byte] = crc;
  }
  for (let i = 256; i < table.length; i++) table[i] = (table[i - 256] << 8) ^ table[table[i - 256] >>> 24];
}

/** Feeds `bytes[start..end)` to a CRC-32/MPEG-2 register, which is a signed 32-bit integer and starts at -1. */
export function updateCrc32Mpeg2(register: number, bytes: Uint8Array, start: number, end: number): number {
  if (table[1] === 0) fillTable();
  let crc = register | 0;
  let at = start;
  for (; at + SLICES <= end; at += SLICES) {
    crc = table[1792 + ((crc >>> 24) ^ bytes[at])] ^ table[1536 + (((crc >>> 16) & 255) ^ bytes[at + 1])] ^
      table[1280 + (((crc >>> 8) & 255) ^ bytes[at + 2])] ^ table[1024 + ((crc & 255) ^ bytes[at + 3])] ^
      table[768 + bytes[at + 4]] ^ table[512 + bytes[at + 5]] ^ table[256 + bytes[at + 6]] ^ table[bytes[at + 7]];
  }
  for (; at < end; at++) crc = (crc << 8) ^ table[(crc >>> 24) ^ bytes[at]];
  return crc;
}

/** The CRC-32 of MPEG-2 sections and Dolby Vision RPUs, over `bytes[start..end)`. */
export function crc32Mpeg2(bytes: Uint8Array, start: number = 0, end: number = bytes.length): number {
  return updateCrc32Mpeg2(-1, bytes, start, end) >>> 0;
}
