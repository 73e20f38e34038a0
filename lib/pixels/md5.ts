// RFC 1321. Web Crypto has no MD5.
const SINES = Int32Array.from({ length: 64 }, (_, i) => Math.floor(Math.abs(Math.sin(i + 1)) * 2 ** 32));
const BLOCK = 64;

export function md5(bytes: Uint8Array): Uint8Array {
  const state = Int32Array.of(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476);
  const whole = bytes.length - bytes.length % BLOCK;
  absorb(state, new DataView(bytes.buffer, bytes.byteOffset, whole));

  const left = bytes.length - whole;
  const tail = new Uint8Array(left + 9 > BLOCK ? 2 * BLOCK : BLOCK);
  tail.set(bytes.subarray(whole));
  tail[left] = 0x80;
  const view = new DataView(tail.buffer);
  view.setBigUint64(tail.length - 8, BigInt(bytes.length) * 8n, true);
  absorb(state, view);
  state.forEach((word, k) => view.setInt32(4 * k, word, true));
  return tail.subarray(0, 16);
}

function rotate(value: number, bits: number): number {
  return value << bits | value >>> 32 - bits;
}

function absorb(state: Int32Array, blocks: DataView): void {
  const words = new Int32Array(16);
  const input = (step: number, word: number): number => SINES[step] + words[word & 15] | 0;
  for (let at = 0, end = blocks.byteLength; at < end; at += BLOCK) {
    for (let k = 0; k < 16; k++) words[k] = blocks.getInt32(at + 4 * k, true);
    let a = state[0], b = state[1], c = state[2], d = state[3];
    for (let i = 0; i < 16; i += 4) {
      a = b + rotate(a + input(i, i) + (d ^ b & (c ^ d)) | 0, 7) | 0;
      d = a + rotate(d + input(i + 1, i + 1) + (c ^ a & (b ^ c)) | 0, 12) | 0;
      c = d + rotate(c + input(i + 2, i + 2) + (b ^ d & (a ^ b)) | 0, 17) | 0;
      b = c + rotate(b + input(i + 3, i + 3) + (a ^ c & (d ^ a)) | 0, 22) | 0;
    }
    for (let i = 16; i < 32; i += 4) {
      a = b + rotate(a + input(i, 5 * i + 1) + (c & ~d) + (b & d) | 0, 5) | 0;
      d = a + rotate(d + input(i + 1, 5 * i + 6) + (b & ~c) + (a & c) | 0, 9) | 0;
      c = d + rotate(c + input(i + 2, 5 * i + 11) + (a & ~b) + (d & b) | 0, 14) | 0;
      b = c + rotate(b + input(i + 3, 5 * i) + (d & ~a) + (c & a) | 0, 20) | 0;
    }
    for (let i = 32; i < 48; i += 4) {
      a = b + rotate(a + input(i, 3 * i + 5) + (c ^ d ^ b) | 0, 4) | 0;
      d = a + rotate(d + input(i + 1, 3 * i + 8) + (b ^ c ^ a) | 0, 11) | 0;
      c = d + rotate(c + input(i + 2, 3 * i + 11) + (a ^ b ^ d) | 0, 16) | 0;
      b = c + rotate(b + input(i + 3, 3 * i + 14) + (d ^ a ^ c) | 0, 23) | 0;
    }
    for (let i = 48; i < 64; i += 4) {
      a = b + rotate(a + input(i, 7 * i) + (c ^ (b | ~d)) | 0, 6) | 0;
      d = a + rotate(d + input(i + 1, 7 * i + 7) + (b ^ (a | ~c)) | 0, 10) | 0;
      c = d + rotate(c + input(i + 2, 7 * i + 14) + (a ^ (d | ~b)) | 0, 15) | 0;
      b = c + rotate(b + input(i + 3, 7 * i + 21) + (d ^ (c | ~a)) | 0, 21) | 0;
    }
    state[0] += a;
    state[1] += b;
    state[2] += c;
    state[3] += d;
  }
}
