import { isLeading, isStsa, isSubLayerNonReference, isTsa } from "./syntax/nal.ts";
import type { SliceHeader } from "./syntax/slice_header.ts";
import type { Sps } from "./syntax/sps.ts";

/** A picture as the decoded picture buffer knows it. */
export class DecodedPicture {
  /** It is still marked as used for reference. */
  referenced = true;
  longTerm = false;
  /** It precedes a TSA picture of its own or a lower sub-layer, or an STSA picture of its own. */
  beforeTsa = false;
  beforeStsa = false;
  /** It precedes a picture of a lower sub-layer. */
  beforeLower = false;

  /** `type` is -1 for a stand-in for a missing picture. `index` is in decoding order. */
  constructor(readonly poc: number, readonly type: number, readonly temporalId: number, readonly index: number) {}
}

/** One entry of a picture's reference picture set. */
export interface Reference {
  /** "low-bits" is a long-term entry whose `poc` has only the low bits of the order count. */
  kind: "short-term" | "long-term" | "low-bits";
  poc: number;
  /** The current picture refers to it, and doesn't just keep it. */
  used: boolean;
  /** Undefined for "no reference picture". */
  picture: DecodedPicture | undefined;
}

/** Follows which pictures are marked as used for reference (8.3.2). */
export class ReferencePictures {
  /** The pictures of the latest reference picture set. Each set has a list of its own. */
  pictures: DecodedPicture[] = [];
  /** The picture of that set. It is a reference picture too. */
  private latest: DecodedPicture | undefined;

  clear(): void {
    this.unmark();
    this.pictures = [];
    this.latest = undefined;
  }

  /**
   * `apply` for the usual trailing picture of sub-layer 0, whose set can break no rule: it has only short-term reference
   * pictures that are present and near, from `irap` on. For any other set it returns false, and changes nothing.
   */
  applyUsual(current: DecodedPicture, header: SliceHeader, irap: DecodedPicture): boolean {
    const deltas = header.st_ref_pic_set?.DeltaPoc;
    if (!deltas || header.long_term.length > 0 || Math.abs(current.poc) >= 2 ** 31) return false;
    const pictures = new Array<DecodedPicture>(deltas.length);
    for (let i = 0; i < deltas.length; i++) {
      const picture = this.shortTermPicture(current.poc + deltas[i]);
      if (!picture || Math.abs(deltas[i]) >= 2 ** 15 || picture.index < irap.index || picture.poc < irap.poc) {
        return false;
      }
      if (picture.temporalId > 0 || isSubLayerNonReference(picture.type) || isLeading(picture.type)) return false;
      pictures[i] = picture;
    }
    this.unmark();
    for (let i = 0; i < pictures.length; i++) pictures[i].referenced = true;
    this.pictures = pictures;
    return true;
  }

  /** Looks up the picture's reference picture set, and unmarks every picture that is not in it. */
  apply(current: DecodedPicture, header: SliceHeader, sps: Sps): Reference[] {
    const { long_term: { length: longTerm }, st_ref_pic_set: set } = header;
    const shortTerm = set ? set.DeltaPoc.length : 0;
    const references: Reference[] = longTerm > 0
      ? this.longTermReferences(current.poc, header, sps)
      : new Array(shortTerm);
    for (let i = 0; i < shortTerm; i++) {
      const poc = current.poc + set!.DeltaPoc[i];
      const picture = this.shortTermPicture(poc);
      references[longTerm + i] = { kind: "short-term", poc, used: set!.UsedByCurrPic[i] === 1, picture };
    }

    this.unmark();
    const pictures = new Array<DecodedPicture>(references.length);
    let count = 0;
    for (let i = 0; i < references.length; i++) {
      const { picture, poc, used } = references[i];
      if (picture ? picture.referenced : !used) continue;
      // A stand-in keeps one lost picture from being reported by every picture that refers to it.
      const kept = pictures[count++] = picture ?? new DecodedPicture(poc, -1, 0, current.index);
      kept.referenced = true;
      if (kept.temporalId >= current.temporalId) noteSwitch(kept, current);
    }
    if (count < pictures.length) pictures.length = count;
    this.pictures = pictures;
    return references;
  }

  /** Marks the picture whose set was applied last as used for reference. */
  add(current: DecodedPicture): void {
    this.latest = current;
  }

  private unmark(): void {
    const { pictures, latest } = this;
    for (let i = 0; i < pictures.length; i++) pictures[i].referenced = false;
    if (latest) latest.referenced = false;
  }

  /** Of several with that order count, the last. */
  private shortTermPicture(poc: number): DecodedPicture | undefined {
    const { pictures, latest } = this;
    if (latest !== undefined && latest.poc === poc && !latest.longTerm) return latest;
    for (let i = pictures.length - 1; i >= 0; i--) {
      if (pictures[i].poc === poc && !pictures[i].longTerm) return pictures[i];
    }
  }

  private longTermReferences(currentPoc: number, header: SliceHeader, sps: Sps): Reference[] {
    const period = sps.MaxPicOrderCntLsb;
    const lowBits = (poc: number): number => poc - Math.floor(poc / period) * period;
    const candidates = this.latest ? [...this.pictures, this.latest] : this.pictures;
    let cycle = 0;
    const references = header.long_term.map((entry, i): Reference => {
      cycle = entry.delta_poc_msb_cycle_lt + (i === header.num_long_term_sps ? 0 : cycle);
      const whole = entry.delta_poc_msb_present_flag === 1;
      const poc = entry.poc_lsb_lt + (whole ? currentPoc - cycle * period - lowBits(currentPoc) : 0);
      const picture = candidates.find((other) => (whole ? other.poc : lowBits(other.poc)) === poc);
      return { kind: whole ? "long-term" : "low-bits", poc, used: entry.used_by_curr_pic_lt_flag === 1, picture };
    });
    for (const { picture } of references) if (picture) picture.longTerm = true;
    return references;
  }
}

/** `kept` is in the sub-layer of `current` or a higher one. */
function noteSwitch(kept: DecodedPicture, { type, temporalId }: DecodedPicture): void {
  if (isTsa(type)) kept.beforeTsa = true;
  if (kept.temporalId > temporalId) kept.beforeLower = true;
  else if (isStsa(type)) kept.beforeStsa = true;
}
