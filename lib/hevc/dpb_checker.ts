import type { CheckContext } from "../media/checker.ts";
import { type Series, SeriesRecorder } from "../media/series.ts";
import type { AccessUnit } from "./access_unit.ts";
import { OutputModel } from "./output_model.ts";
import type { PicturePlace } from "./picture_order.ts";
import type { DecodedPicture } from "./reference_pictures.ts";
import { DPB_RULES } from "./rules/buffers.ts";
import type { Sps } from "./syntax/sps.ts";

/** Checks that each picture has room in the decoded picture buffer. */
export class DpbChecker {
  private readonly fullness?: SeriesRecorder;
  private models: OutputModel[] = [];

  constructor(private readonly context: CheckContext) {
    if (context.series) this.fullness = new SeriesRecorder("dpb-fullness", "Decoded picture buffer", "pictures");
  }

  /** Decoding starts again at an IRAP picture. */
  restart(sps: Sps): void {
    this.models = [];
    for (let i = sps.ordering.firstCoded; i <= sps.sps_max_sub_layers_minus1; i++) {
      this.models.push(new OutputModel(sps, i));
    }
  }

  /** Takes a picture at its first slice header. `references` are the pictures that its reference picture set keeps. */
  store(au: AccessUnit, current: DecodedPicture, place: PicturePlace, references: DecodedPicture[]): void {
    for (const model of this.models) {
      if (au.temporalId > model.demand.subLayer) continue;
      model.store(current, place.output, references);
      this.context.findings.checkAll(DPB_RULES, model.demand);
    }
    this.fullness?.add(current.index, this.models.at(-1)!.demand.buffers);
  }

  series(): Series[] {
    return this.fullness?.finish() ?? [];
  }
}
