import type { CheckContext } from "../../media/checker.ts";
import { type Series, SeriesRecorder } from "../../media/series.ts";
import type { AccessUnit } from "../access_unit.ts";
import type { ActiveSets } from "../active_sets.ts";
import { timingMessagesPresent } from "../rules/sei.ts";
import { OperationPoint } from "./operation_point.ts";

/** A delimiter with its start code. */
const DELIMITER_BYTES = 7;

/** Runs the hypothetical reference decoder of Annex C, for each sub-layer, on a stream that has its parameters. */
export class HrdChecker {
  /** The size of the parameter sets and SEI of the container's decoder configuration, with start codes. */
  outOfBandBytes = 0;
  private readonly fullness?: SeriesRecorder;
  private points: OperationPoint[] = [];
  private sets: ActiveSets | undefined;
  private parameters = "";

  constructor(private readonly context: CheckContext) {
    if (context.series) this.fullness = new SeriesRecorder("buffer-fullness", "Coded picture buffer", "%");
  }

  /** Gives the seconds since the removal of the access unit before, where the HRD knows them. */
  accessUnit(au: AccessUnit, sets: ActiveSets): number | undefined {
    const { findings } = this.context;
    if (sets.sps !== this.sets?.sps || sets.vps !== this.sets.vps) this.configure(sets);
    const highest = sets.sps.sps_max_sub_layers_minus1;
    if (!au.picture.metadataHidden) findings.check(timingMessagesPresent, { au, sets, timing: au.timing[highest] });
    if (this.points.length === 0) return undefined;

    // A muxer may take delimiters and parameter sets out of the samples, which leaves a constant rate too high.
    const dropped = au.inByteStream ? 0 : DELIMITER_BYTES + (au.picture.randomAccess ? this.outOfBandBytes : 0);
    for (const point of this.points) {
      if (au.temporalId > point.subLayer || point.accessUnit(au, 8 * dropped)) continue;
      if (point.subLayer === highest) {
        findings.skip(
          "cpb-without-sei",
          "the CPB, for some or all pictures",
          "They lack buffering period or picture timing SEI.",
        );
      } else {findings.skip(
          "cpb-of-sub-layers",
          "the CPB of the lower sub-layers",
          "No scalable nesting SEI gives their timing.",
        );}
    }
    const { first, interval } = this.points[highest];
    if (first) this.fullness?.add(au.picture.index, 100 * (first.stopped && first.fullness <= 1 ? 0 : first.fullness));
    return interval;
  }

  /** The next access unit doesn't go on from the last: the bitstream has ended, or a picture is lost. */
  reset(): void {
    for (const point of this.points) point.reset();
  }

  series(): Series[] {
    return this.fullness?.finish() ?? [];
  }

  private configure(sets: ActiveSets): void {
    const { hrd, clock, sps } = this.sets = sets;
    const count = sps.sps_max_sub_layers_minus1 + 1;
    // The buffer carries over into a new sequence for as long as its parameters stay the same.
    const parameters = JSON.stringify([hrd, clock, count]);
    if (parameters === this.parameters) return;
    this.parameters = parameters;
    this.points = !hrd?.CpbDpbDelaysPresentFlag || !clock
      ? []
      : Array.from({ length: count }, (_, i) => new OperationPoint(hrd, clock, i, count > 1, this.context.findings));
  }
}
