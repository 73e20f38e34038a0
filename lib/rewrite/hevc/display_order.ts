/** No picture waits for more pictures than the largest decoded picture buffer holds (ISO/IEC 23008-2 A.4.2). */
const MAX_WAITING = 16;

/** Puts HEVC pictures in display order, with a window of bounded size. It does not trust what the SPS declares. */
export class DisplayOrder<T> {
  /** Sorted by order count, the next to be shown last. */
  private readonly waiting: T[] = [];
  private readonly counts: number[] = [];
  private last = NaN;

  constructor(private readonly show: (picture: T) => void) {}

  /** Takes the next picture in decoding order. Gives false if it comes too late for its place. */
  add(picture: T, poc: number): boolean {
    const { waiting, counts } = this;
    const late = poc < this.last;
    let at = counts.length;
    for (; at > 0 && counts[at - 1] <= poc; at--) {
      waiting[at] = waiting[at - 1];
      counts[at] = counts[at - 1];
    }
    waiting[at] = picture;
    counts[at] = poc;
    // No picture can come between two consecutive counts, so most streams need far less than the whole window.
    while (counts.length > MAX_WAITING || (counts.length > 0 && counts[counts.length - 1] === this.last + 1)) {
      this.last = counts.pop()!;
      this.show(waiting.pop()!);
    }
    return !late;
  }

  /** Shows every picture that waits. Call it before an IRAP picture, and at the end. */
  flush(): void {
    while (this.waiting.length > 0) this.show(this.waiting.pop()!);
    this.counts.length = 0;
    this.last = NaN;
  }
}
