import { asInteger } from "../media/numbers.ts";
import { isIdr, isIrap, isNonDiscardable, isRasl, Nal } from "./syntax/nal.ts";
import type { SliceHeader } from "./syntax/slice_header.ts";
import type { Sps } from "./syntax/sps.ts";

/** Where a picture stands in its coded video sequence. */
export interface PicturePlace {
  /** PicOrderCntVal. Pictures of one sequence are output in the order of this value. */
  poc: number;
  /** An IRAP picture with NoRaslOutputFlag 1, or the first picture of a stream that lacks one. */
  startsSequence: boolean;
  /** A CRA picture whose order count shows that another stream starts with it, though nothing says so. */
  joined: boolean;
  /** A RASL picture whose references came before the start of its sequence. It is neither decoded nor output. */
  skipped: boolean;
  /** PicOutputFlag. */
  output: boolean;
}

/** Derives the picture order count and the output flag of each picture (8.1.3, 8.3.1). */
export class PictureOrder {
  /** The next picture is the first of the stream, or follows an end of sequence. */
  atStart = true;
  private previousPoc = 0;
  private skipRasl = true;

  endOfSequence(): void {
    this.atStart = true;
  }

  /** Whether a picture of this type, coming next, would start a coded video sequence. */
  wouldStartSequence(nalType: number): boolean {
    return this.atStart || (isIrap(nalType) && nalType !== Nal.CRA);
  }

  /** Call once for each picture, with its first slice header. */
  next(nalType: number, temporalId: number, header: SliceHeader, sps: Sps): PicturePlace {
    const startsSequence = this.wouldStartSequence(nalType);
    this.atStart = false;
    if (isIrap(nalType) || startsSequence) this.skipRasl = startsSequence;

    let poc = isIdr(nalType) ? 0 : header.slice_pic_order_cnt_lsb;
    if (!startsSequence) {
      const period = sps.MaxPicOrderCntLsb;
      const previousMsb = Math.floor(this.previousPoc / period) * period;
      const step = poc - (this.previousPoc - previousMsb);
      poc = asInteger(poc + previousMsb + (step <= -period / 2 ? period : step > period / 2 ? -period : 0));
    }
    if (startsSequence || isNonDiscardable(nalType, temporalId)) this.previousPoc = poc;
    const skipped = isRasl(nalType) && this.skipRasl;
    return { poc, startsSequence, joined: false, skipped, output: !skipped && header.pic_output_flag === 1 };
  }
}
