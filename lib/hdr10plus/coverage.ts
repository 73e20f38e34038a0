import type { Picture } from "../media/picture.ts";

/** Which pictures have an HDR10+ message, in output order. */
export class Coverage {
  pictures = 0;
  covered = 0;
  /** Pictures before the first message, and after the last. */
  leading = 0;
  trailing = 0;
  /** The first picture without a message. */
  offset = -1;
  picture = -1;
  /** The writer repeats a message on the next picture, so it does not leave out unchanged ones. */
  private repeats = false;
  private sequenceAfterLast = false;

  /** Takes the next picture; `repeated` tells that its message equals the one before. */
  add(picture: Picture, repeated: boolean): void {
    this.pictures++;
    if (picture.hasHdr10Plus) {
      this.repeats ||= repeated && this.trailing === 0 && !picture.randomAccess;
      this.covered++;
      this.trailing = 0;
      this.sequenceAfterLast = false;
      return;
    }
    if (this.picture < 0) [this.offset, this.picture] = [picture.offset, picture.index];
    if (this.covered === 0) this.leading++;
    else this.trailing++;
    this.sequenceAfterLast ||= picture.startsSequence;
  }

  /** The first pictures have none, and then the messages run without a gap. */
  get startsLate(): boolean {
    return this.leading > 0 && this.gapless && this.covered > 1;
  }

  /** The messages end for good, and not just because the values stopped changing. */
  get stopsEarly(): boolean {
    return this.trailing > 0 && (this.sequenceAfterLast || (this.repeats && this.gapless));
  }

  private get gapless(): boolean {
    return this.leading + this.covered + this.trailing === this.pictures;
  }
}
