/** The longest stray run that reordering leaves: half of a 16-picture pyramid. */
const MAX_STRAY_RUN = 8;

/** Follows runs of equal metadata in constant memory, and counts the cuts at which two scenes interleave. */
export class SceneRuns {
  frames = 0;
  cuts = 0;
  /** How often the values went back to those of the scene before, after a short run. */
  returns = 0;
  /** How often two sets of values took turns in short runs: A, B, A, B. A flash, which is A, B, A, does not count. */
  flickers = 0;
  /** Where the first flicker was. */
  offset = -1;
  picture = -1;
  private current = NaN;
  private before = NaN;
  private length = 0;
  private returnsInARow = 0;

  /** Takes the next frame, known by a hash of its values, and gives whether it repeats the one before. */
  add(hash: number, offset: number, picture: number): boolean {
    this.frames++;
    if (hash === this.current) {
      this.length++;
      return true;
    }
    if (this.frames > 1) this.cuts++;
    this.returnsInARow = hash === this.before && this.length <= MAX_STRAY_RUN ? this.returnsInARow + 1 : 0;
    if (this.returnsInARow > 0) this.returns++;
    if (this.returnsInARow === 2 && this.flickers++ === 0) {
      this.offset = offset;
      this.picture = picture;
    }
    this.before = this.current;
    this.current = hash;
    this.length = 1;
    return false;
  }
}

/** FNV-1a over whole numbers, continuing from `hash`. */
export function hashOf(values: ArrayLike<number>, hash: number = 0x811c9dc5 | 0): number {
  for (let i = 0; i < values.length; i++) hash = Math.imul(hash ^ values[i], 0x01000193);
  return hash;
}

/** Room for more than the largest message. */
const hashedWords = new Int32Array(256);
const hashedBytes = new Uint8Array(hashedWords.buffer);

/** A hash of a message. It takes four bytes at a time, and mixes them more than `hashOf` needs to. */
export function hashOfBytes(bytes: Uint8Array): number {
  if (bytes.length >= hashedBytes.length) return hashOf(bytes);
  const last = bytes.length >> 2;
  hashedWords[last] = 0;
  hashedBytes.set(bytes);
  let hash = bytes.length;
  for (let i = 0; i <= last; i++) {
    hash = Math.imul(hash ^ hashedWords[i], 0x9e3779b1);
    hash ^= hash >>> 16;
  }
  return hash;
}
