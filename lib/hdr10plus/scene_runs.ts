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

/** A hash of bytes, which takes four at a time. */
export function hashOfBytes(bytes: Uint8Array): number {
  let hash = bytes.length;
  let i = 0;
  for (; i + 4 <= bytes.length; i += 4) {
    hash = mixed(hash ^ (bytes[i] << 24 | bytes[i + 1] << 16 | bytes[i + 2] << 8 | bytes[i + 3]));
  }
  for (; i < bytes.length; i++) hash = mixed(hash ^ bytes[i]);
  return hash;
}

function mixed(word: number): number {
  const product = Math.imul(word, 0x9e3779b1);
  return product ^ product >>> 16;
}
