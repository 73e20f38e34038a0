/** Removes emulation prevention bytes from NAL units, into one reused buffer. */
export class Unescaper {
  /** Holds the last result. It is overwritten by the next call. */
  bytes: Uint8Array = new Uint8Array(1024);

  /** Unescapes `source[start..end)` into `bytes` and returns the length. */
  unescape(source: Uint8Array, start: number, end: number): number {
    // The slack keeps a reader's four-byte window inside the array.
    if (end - start + 4 > this.bytes.length) this.bytes = new Uint8Array(2 * (end - start) + 4);
    const out = this.bytes;
    let length = 0;
    let zeros = 0;
    for (let i = start; i < end; i++) {
      const byte = source[i];
      if (zeros >= 2 && byte === 3) zeros = 0;
      else {
        out[length++] = byte;
        zeros = byte === 0 ? zeros + 1 : 0;
      }
    }
    return length;
  }
}

const shared = new Unescaper();

/** A copy of `escaped` without its emulation prevention bytes. */
export function removeEmulationPrevention(escaped: Uint8Array): Uint8Array {
  const length = shared.unescape(escaped, 0, escaped.length);
  return shared.bytes.slice(0, length);
}

/** A copy of `raw` with a 3 wherever two zeros are followed by 0 to 3, or end the data (ISO/IEC 23008-2 7.4.2). */
export function addEmulationPrevention(raw: Uint8Array): Uint8Array {
  const out = new Uint8Array(raw.length + (raw.length >> 1) + 1);
  let length = 0;
  let zeros = 0;
  for (let i = 0; i < raw.length; i++) {
    const byte = raw[i];
    if (zeros === 2 && byte <= 3) {
      out[length++] = 3;
      zeros = 0;
    }
    out[length++] = byte;
    zeros = byte === 0 ? zeros + 1 : 0;
  }
  if (zeros === 2) out[length++] = 3;
  return out.subarray(0, length);
}
