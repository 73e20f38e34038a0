/** The longest stray run that reordering leaves: half of a 16-picture pyramid. */
const MAX_STRAY_RUN = 8;

/** Follows runs of equal metadata in constant memory, and counts those that stray into another scene. */
export class SceneRuns {
  frames = 0;
  cuts = 0;
  /** How often the values went back to those of the scene before, after a short run. */
  returns = 0;
  /** Where the first return was. */
  offset = -1;
  picture = -1;
  private current = NaN;
  private before = NaN;
  private length = 0;

  /** Takes the next frame, known by a hash of its values, and gives whether it repeats the one before. */
  add(hash: number, offset: number, picture: number): boolean {
    this.frames++;
    if (hash === this.current) {
      this.length++;
      return true;
    }
    if (this.frames > 1) this.cuts++;
    if (hash === this.before && this.length <= MAX_STRAY_RUN && this.returns++ === 0) {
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
