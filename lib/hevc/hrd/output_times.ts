import type { AccessUnit } from "../access_unit.ts";
import type { ActiveSets } from "../active_sets.ts";
import type { StoredPicture } from "../dpb_checker.ts";
import { displayPeriods } from "../format.ts";
import { pocSpan } from "../rules/dpb.ts";
import * as rules from "../rules/hrd_output.ts";
import type { Output } from "../rules/hrd_output.ts";
import { Nal } from "../syntax/nal.ts";
import type { Reporter } from "./held_findings.ts";

/** Four times the largest DPB. Past this many waiting pictures the earliest is forgotten. */
const MAX_WAITING = 64;

/** The DPB by output time (C.3), for the sub-layers up to one. */
export class OutputTimes {
  private readonly subLayer: number;
  private readonly findings: Reporter;
  private readonly onInterval: (sets: ActiveSets, ticks: number) => void;
  /** By output time. */
  private waiting: Output[] = [];
  private last: Output | undefined;
  private sequence = 0;

  /** `onInterval` is told for how many ticks a picture with these parameter sets was the latest to be output. */
  constructor(subLayer: number, findings: Reporter, onInterval: (sets: ActiveSets, ticks: number) => void) {
    this.subLayer = subLayer;
    this.findings = findings;
    this.onInterval = onInterval;
  }

  /** Takes a picture that is removed from the CPB at tick `removal`, `late` ticks after its nominal time. */
  picture(au: AccessUnit, stored: StoredPicture | undefined, removal: number, late: number, delay: number): void {
    const sets = au.sets!;
    if (au.picture.startsSequence) this.sequence++;
    else if (stored) this.checkPocSpan(stored, removal, sets);
    this.outputUntil(removal);
    const discards = au.picture.startsSequence && (au.nalType === Nal.CRA || au.header?.no_output_of_prior_pics_flag);
    if (discards && this.waiting.length > 0) [this.waiting, this.last] = [[], undefined];
    if (stored) this.checkFullness(stored, sets);
    if (!au.place?.output) return;

    const { waiting, sequence } = this;
    const ticks = removal + delay;
    const periods = displayPeriods(au.timing.at(-1)?.picture?.pic_struct);
    const output = {
      poc: au.place.poc,
      sequence,
      ticks,
      nominal: ticks - late,
      periods,
      sets,
      decoded: stored?.picture,
    };
    let misplaced = this.last && !inOrder(output, this.last) ? this.last : undefined;
    for (const other of waiting) if (!inOrder(output, other)) misplaced = other;
    if (misplaced) {
      const rule = misplaced.sequence === sequence ? rules.outputTimesInOrder : rules.sequencesOutputInOrder;
      this.findings.check(rule, { output, other: misplaced });
    }
    let at = waiting.length;
    for (; at > 0 && waiting[at - 1].ticks > ticks; at--) waiting[at] = waiting[at - 1];
    waiting[at] = output;
    if (waiting.length > MAX_WAITING) this.output(waiting.shift()!, false);
    this.outputUntil(removal);
  }

  /** The time line ends. */
  flush(): void {
    for (const next of this.waiting) this.output(next, false);
    [this.waiting, this.last] = [[], undefined];
  }

  private outputUntil(ticks: number): void {
    while (this.waiting.length > 0 && this.waiting[0].ticks <= ticks) this.output(this.waiting.shift()!, true);
  }

  /** Unless the order is `certain`, pictures that were cut off may belong between the last and this one. */
  private output(next: Output, certain: boolean): void {
    const { last, subLayer } = this;
    this.last = next;
    if (!last || !inOrder(next, last) || next.ticks < last.ticks) return;
    this.onInterval(last.sets, next.ticks - last.ticks);
    const step = { last, next, subLayer, adjacent: certain || next.poc === last.poc + 1 };
    this.findings.check(rules.fixedPictureRate, step);
    this.findings.check(rules.pocProportionalToTime, step);
  }

  private checkFullness({ picture, references }: StoredPicture, { sps }: ActiveSets): void {
    const { subLayer } = this;
    let held = 0;
    for (const other of references) if (other.temporalId <= subLayer && other.type >= 0) held++;
    const referenced = held;
    for (const { decoded } of this.waiting) if (!decoded?.referenced) held++;
    const room = sps.ordering.max_dec_pic_buffering_minus1[subLayer];
    // Too many reference pictures are a fault whatever the times, and reported as that.
    if (held > referenced) this.findings.check(rules.dpbFullnessByTime, { subLayer, poc: picture.poc, held, room });
  }

  private checkPocSpan(stored: StoredPicture, removal: number, { sps }: ActiveSets): void {
    let { lowestPoc, highestPoc } = stored;
    for (const { poc, sequence, ticks } of this.waiting) {
      if (sequence !== this.sequence || ticks < removal) continue;
      lowestPoc = Math.min(lowestPoc, poc);
      highestPoc = Math.max(highestPoc, poc);
    }
    if (highestPoc - lowestPoc === stored.highestPoc - stored.lowestPoc) return;
    this.findings.check(pocSpan, { lowestPoc, highestPoc, sps });
  }
}

function inOrder(a: Output, b: Output): boolean {
  const order = a.sequence - b.sequence || a.poc - b.poc;
  return order === 0 || (a.nominal - b.nominal) * order > 0;
}
