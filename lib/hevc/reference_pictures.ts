import { isStsa, isTsa } from "./syntax/nal.ts";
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
  /** The reference pictures. After `apply`, those of the current picture's set. */
  readonly pictures: DecodedPicture[] = [];

  clear(): void {
    // Popping keeps the list's room, which emptying it would give up.
    while (this.pictures.length > 0) this.pictures.pop()!.referenced = false;
  }

  /** Looks up the picture's reference picture set, and unmarks every picture that is not in it. */
  apply(current: DecodedPicture, header: SliceHeader, sps: Sps): Reference[] {
    const { long_term: { length: longTerm }, st_ref_pic_set: set } = header;
    const references: Reference[] = longTerm > 0
      ? this.longTermReferences(current.poc, header, sps)
      : new Array(set?.DeltaPoc.length ?? 0);
    for (let i = 0; set && i < set.DeltaPoc.length; i++) {
      const poc = current.poc + set.DeltaPoc[i];
      let picture: DecodedPicture | undefined;
      for (const candidate of this.pictures) if (candidate.poc === poc && !candidate.longTerm) picture = candidate;
      references[longTerm + i] = { kind: "short-term", poc, used: set.UsedByCurrPic[i] === 1, picture };
    }

    this.clear();
    for (const { picture, poc, used } of references) {
      // A stand-in keeps one lost picture from being reported by every picture that refers to it.
      const kept = picture ?? (used ? new DecodedPicture(poc, -1, 0, current.index) : undefined);
      if (!kept || (picture && picture.referenced)) continue;
      kept.referenced = true;
      if (isTsa(current.type) && kept.temporalId >= current.temporalId) kept.beforeTsa = true;
      if (isStsa(current.type) && kept.temporalId === current.temporalId) kept.beforeStsa = true;
      if (kept.temporalId > current.temporalId) kept.beforeLower = true;
      this.pictures.push(kept);
    }
    return references;
  }

  private longTermReferences(currentPoc: number, header: SliceHeader, sps: Sps): Reference[] {
    const period = sps.MaxPicOrderCntLsb;
    const lowBits = (poc: number): number => poc - Math.floor(poc / period) * period;
    let cycle = 0;
    const references = header.long_term.map((entry, i): Reference => {
      cycle = entry.delta_poc_msb_cycle_lt + (i === header.num_long_term_sps ? 0 : cycle);
      const whole = entry.delta_poc_msb_present_flag === 1;
      const poc = entry.poc_lsb_lt + (whole ? currentPoc - cycle * period - lowBits(currentPoc) : 0);
      const picture = this.pictures.find((other) => (whole ? other.poc : lowBits(other.poc)) === poc);
      return { kind: whole ? "long-term" : "low-bits", poc, used: entry.used_by_curr_pic_lt_flag === 1, picture };
    });
    for (const { picture } of references) if (picture) picture.longTerm = true;
    return references;
  }
}
