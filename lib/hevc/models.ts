import type { CheckContext } from "../media/checker.ts";
import type { Series } from "../media/series.ts";
import type { Unit } from "../media/unit.ts";
import type { ProfileVerdict } from "../rule/profile.ts";
import type { AccessUnit } from "./access_unit.ts";
import type { ActiveSets } from "./active_sets.ts";
import { DpbChecker } from "./dpb_checker.ts";
import { HrdChecker } from "./hrd/checker.ts";
import { LevelChecker } from "./level_checker.ts";
import { PictureRate } from "./picture_rate.ts";
import type { SliceHeader } from "./syntax/slice_header.ts";
import { RestrictionChecker } from "./vui_checker.ts";

/** Runs the models of Annexes A and C: the level's limits, and the buffers for coded and decoded pictures. */
export class StreamModels {
  readonly levels: LevelChecker;
  readonly dpb: DpbChecker;
  private readonly hrd: HrdChecker;
  private readonly restrictions: RestrictionChecker;
  private readonly rate: PictureRate;
  private wasOutOfBand = false;

  constructor(context: CheckContext) {
    this.levels = new LevelChecker(context);
    this.dpb = new DpbChecker(context);
    this.hrd = new HrdChecker(context, (sets, seconds) => this.levels.outputInterval(sets, seconds));
    this.rate = new PictureRate(context.frameRate);
    this.restrictions = new RestrictionChecker(context.findings);
  }

  /** Takes each unit of the base layer. */
  unit(unit: Unit): void {
    if (unit.outOfBand) this.hrd.outOfBandBytes = (this.wasOutOfBand ? this.hrd.outOfBandBytes : 0) + unit.size + 4;
    this.wasOutOfBand = unit.outOfBand;
  }

  /** Takes the parameter sets of each picture, before its first slice header is read. */
  activate(sets: ActiveSets): void {
    this.levels.activate(sets);
  }

  /** Takes each slice segment header that could be read, with the size of its NAL unit. */
  slice(header: SliceHeader, sets: ActiveSets, size: number): void {
    this.restrictions.slice(header, sets, size);
  }

  /** Takes each access unit once it is complete. */
  accessUnit(au: AccessUnit): void {
    const { place, sets } = au;
    if (sets) this.restrictions.accessUnit(au, sets);
    if (place?.joined) this.hrd.reset();
    const stored = this.dpb.stored?.picture.index === au.picture.index ? this.dpb.stored : undefined;
    const removal = sets && this.hrd.accessUnit(au, sets, stored);
    if (sets) this.levels.picture(au, removal);
    if (sets) this.rate.picture(au, sets);
    if (!sets || au.endsBitstream) this.hrd.reset();
  }

  end(): { verdict: Omit<ProfileVerdict, "conforms"> | undefined; series: Series[] } {
    this.hrd.end();
    this.rate.end();
    const verdict = this.levels.verdict();
    return { verdict, series: [...this.hrd.series(), ...this.levels.series(), ...this.dpb.series()] };
  }
}
