import { isSlice, isVcl, Nal, nalTypeAt, opensAccessUnit } from "../../hevc/syntax/nal.ts";
import type { Unit } from "../../media/unit.ts";

/** Follows where access units start, from NAL unit headers alone (ISO/IEC 23008-2 7.4.2.4.4). */
export class Boundaries {
  /** How many pictures of the base layer have started. */
  pictures = 0;
  /**
   * Units of the next access unit have come. A parameter set or a prefix SEI message may also stand between two slices
   * of one picture, so a later slice can take this back.
   */
  opened = false;

  // What the last unit was.
  type = 0;
  /** It is in the base layer. */
  base = true;
  /** It is the first of an access unit, as far as is known now. */
  opens = false;
  /** It is a slice segment. */
  slice = false;
  /** It is the first slice segment of a picture of the base layer. */
  startsPicture = false;

  private delimited = false;

  /** The index in decoding order of the picture that the last unit belongs to. */
  get picture(): number {
    return this.opened ? this.pictures : this.pictures - 1;
  }

  next({ bytes, start, end }: Unit): void {
    const type = this.type = end > start ? nalTypeAt(bytes, start) : Nal.FD;
    const base = this.base = end - start < 2 || ((bytes[start] & 1) === 0 && bytes[start + 1] < 8);
    const slice = this.slice = isSlice(type) && end - start > 2;
    const startsPicture = this.startsPicture = slice && base && bytes[start + 2] >= 0x80;
    // Decoders ignore the reserved VCL types, so those are kept with the next picture.
    const opener = startsPicture || (base && !slice && (opensAccessUnit(type) || isVcl(type)));
    this.opens = !this.opened && (opener || this.pictures === 0);
    if (this.opens) this.opened = true;
    if (startsPicture) this.pictures++;
    if (startsPicture || (slice && !this.delimited && this.pictures > 0)) this.opened = this.delimited = false;
    else if (type === Nal.AUD && base) this.delimited = true;
  }
}
