import type { CheckContext } from "../media/checker.ts";
import { type Series, SeriesRecorder } from "../media/series.ts";
import type { AccessUnit } from "./access_unit.ts";
import { OutputModel } from "./output_model.ts";
import type { PicturePlace } from "./picture_order.ts";
import type { DecodedPicture } from "./reference_pictures.ts";
import { DPB_RULES, pocSpan } from "./rules/dpb.ts";
import { isNonDiscardable } from "./syntax/nal.ts";
import type { Sps } from "./syntax/sps.ts";

/** A picture as it entered the DPB. */
export interface StoredPicture {
  picture: DecodedPicture;
  /** The other pictures that are marked as used for reference, until the next picture comes. */
  references: readonly DecodedPicture[];
  /** The order counts in use (C.4), apart from those of pictures that wait for their output time. */
  lowestPoc: number;
  highestPoc: number;
  sps: Sps;
}

/** Checks that each picture has room in the decoded picture buffer. */
export class DpbChecker {
  /** The latest picture that was decoded. */
  stored: StoredPicture | undefined;
  private readonly fullness?: SeriesRecorder;
  private models: OutputModel[] = [];
  /** The order count of the latest picture that can't be discarded. */
  private anchorPoc: number | undefined;

  constructor(private readonly context: CheckContext) {
    if (context.series) this.fullness = new SeriesRecorder("dpb-fullness", "Decoded picture buffer", "pictures");
  }

  /** Decoding starts again at an IRAP picture. */
  restart(sps: Sps): void {
    this.models = [];
    this.anchorPoc = undefined;
    for (let i = sps.ordering.firstCoded; i <= sps.sps_max_sub_layers_minus1; i++) {
      this.models.push(new OutputModel(sps, i));
    }
  }

  /** Takes a picture at its first slice header. `references` are the pictures that its reference picture set keeps. */
  store(au: AccessUnit, current: DecodedPicture, place: PicturePlace, references: DecodedPicture[]): void {
    for (let i = 0; i < this.models.length; i++) {
      const model = this.models[i];
      if (au.temporalId > model.demand.subLayer) continue;
      model.store(current, place.output, references);
      this.context.findings.checkAll(DPB_RULES, model.demand);
    }
    this.fullness?.add(current.index, this.models.at(-1)!.demand.buffers);

    const anchor = this.anchorPoc ?? current.poc;
    let lowestPoc = Math.min(anchor, current.poc);
    let highestPoc = Math.max(anchor, current.poc);
    for (let i = 0; i < references.length; i++) {
      const { poc, longTerm, type } = references[i];
      if (longTerm || type < 0) continue;
      lowestPoc = Math.min(lowestPoc, poc);
      highestPoc = Math.max(highestPoc, poc);
    }
    this.stored = { picture: current, references, lowestPoc, highestPoc, sps: au.sets!.sps };
    this.context.findings.check(pocSpan, this.stored);
    if (isNonDiscardable(au.nalType, au.temporalId)) this.anchorPoc = current.poc;
  }

  series(): Series[] {
    return this.fullness?.finish() ?? [];
  }
}
