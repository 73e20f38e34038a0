import type { CheckContext } from "../../media/checker.ts";
import { type Series, SeriesRecorder } from "../../media/series.ts";
import type { AccessUnit } from "../access_unit.ts";
import type { ActiveSets } from "../active_sets.ts";
import type { StoredPicture } from "../dpb_checker.ts";
import { DECODING_UNIT_RULES } from "../rules/hrd_units.ts";
import { picStructKeepsItsKind, timingMessagesPresent } from "../rules/sei_timing.ts";
import { HeldFindings } from "./held_findings.ts";
import { OperationPoint, type Removal } from "./operation_point.ts";

/** A delimiter with its start code. */
const DELIMITER_BYTES = 7;

/** Runs the hypothetical reference decoder of Annex C, for each sub-layer, on a stream that has its parameters. */
export class HrdChecker {
  private readonly context: CheckContext;
  private readonly onOutputInterval: (sets: ActiveSets, seconds: number) => void;
  /** The size of the parameter sets and SEI of the container's decoder configuration, with start codes. */
  outOfBandBytes = 0;
  private readonly fullness?: SeriesRecorder;
  /** For the lower sub-layers, timed by nested messages. */
  private nested: OperationPoint[] = [];
  /** For the whole stream: one for each sub-layer that may still prove to be its highest, from the lowest. */
  private whole: OperationPoint[] = [];
  private sets: ActiveSets | undefined;
  private parameters = "";
  private firstPicStruct: number | undefined;
  /** The lowest sub-layer that has a picture without nested timing. */
  private untimedSubLayer = Infinity;

  /** `onOutputInterval` is told for how many seconds each picture is the latest to be output. */
  constructor(context: CheckContext, onOutputInterval: (sets: ActiveSets, seconds: number) => void) {
    this.context = context;
    this.onOutputInterval = onOutputInterval;
    if (context.series) this.fullness = new SeriesRecorder("buffer-fullness", "Coded picture buffer", "%");
  }

  /** Gives when the access unit is removed, where the HRD knows that. */
  accessUnit(au: AccessUnit, sets: ActiveSets, stored: StoredPicture | undefined): Removal | undefined {
    const { findings } = this.context;
    if (sets.sps !== this.sets?.sps || sets.vps !== this.sets.vps) this.configure(sets);
    if (!sets.hrd && !sets.sps.vui.frame_field_info_present_flag && !au.picture.startsSequence) return undefined;
    const timing = au.timing[sets.sps.sps_max_sub_layers_minus1];
    if (!au.picture.metadataHidden) findings.check(timingMessagesPresent, { au, sets, timing });
    if (au.picture.startsSequence) this.firstPicStruct = undefined;
    if (timing?.picture && sets.sps.vui.frame_field_info_present_flag) {
      const now = timing.picture.pic_struct;
      findings.check(picStructKeepsItsKind, { first: this.firstPicStruct ??= now, now });
    }
    if (this.whole.length === 0) return undefined;
    if (timing && sets.hrd!.sub_pic_hrd_params_present_flag) findings.checkAll(DECODING_UNIT_RULES, { timing, sets });
    if (au.temporalId > this.whole[0].subLayer) this.reach(au.temporalId);

    // A muxer may take delimiters and parameter sets out of the samples, which leaves a constant rate too high.
    const dropped = au.inByteStream ? 0 : DELIMITER_BYTES + (au.picture.randomAccess ? this.outOfBandBytes : 0);
    const [current] = this.whole;
    for (const point of this.whole) {
      if (point.accessUnit(au, timing, stored, 8 * dropped)) continue;
      findings.skip(
        "cpb-without-sei",
        "the CPB, for some or all pictures",
        "They lack buffering period or picture timing SEI, or follow a fault in it.",
      );
    }
    for (const point of this.nested) {
      if (au.temporalId > point.subLayer || point.accessUnit(au, au.timing[point.subLayer], stored, 8 * dropped)) {
        continue;
      }
      this.untimedSubLayer = Math.min(this.untimedSubLayer, point.subLayer);
    }
    const { first } = current;
    if (first) this.fullness?.add(au.picture.index, 100 * (first.stopped && first.fullness <= 1 ? 0 : first.fullness));
    return current.removal;
  }

  /** The next access unit doesn't go on from the last: the bitstream has ended, or a picture is lost. */
  reset(): void {
    for (const point of [...this.whole, ...this.nested]) point.reset();
  }

  /** The stream has ended, or its parameters change. Now its highest sub-layer is known. */
  end(): void {
    if (this.whole.length === 0) return;
    this.reset();
    this.whole[0].findings.release();
    if (this.untimedSubLayer >= this.whole[0].subLayer) return;
    const why = "No scalable nesting SEI gives their timing.";
    this.context.findings.skip("cpb-of-sub-layers", "the CPB of the lower sub-layers", why);
  }

  series(): Series[] {
    return this.fullness?.finish() ?? [];
  }

  /** The stream has a picture of this sub-layer. */
  private reach(subLayer: number): void {
    while (this.whole.length > 1 && this.whole[0].subLayer < subLayer) this.whole.shift();
    if (this.whole.length === 1) this.whole[0].findings.release();
    for (const point of this.nested) if (point.subLayer <= subLayer) point.findings.release();
  }

  private configure(sets: ActiveSets): void {
    const { hrd, clock, sps } = this.sets = sets;
    const count = sps.sps_max_sub_layers_minus1 + 1;
    // The buffer carries over into a new sequence for as long as its parameters stay the same.
    const parameters = JSON.stringify([hrd, clock, count]);
    if (parameters === this.parameters) return;
    this.parameters = parameters;
    this.end();
    [this.whole, this.nested, this.untimedSubLayer] = [[], [], Infinity];
    if (!hrd?.CpbDpbDelaysPresentFlag || !clock) return;
    const held = (): HeldFindings => new HeldFindings(this.context.findings);
    for (let i = 0; i < count; i++) {
      if (i < count - 1) this.nested.push(new OperationPoint(hrd, clock, i, held()));
      this.whole.push(
        new OperationPoint(hrd, clock, i, held(), (sets, seconds) => {
          if (i === this.whole[0].subLayer) this.onOutputInterval(sets, seconds);
        }),
      );
    }
    this.reach(0);
  }
}
