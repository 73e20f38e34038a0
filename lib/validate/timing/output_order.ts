import type { Picture } from "../../media/picture.ts";
import type { Findings } from "../../rule/findings.ts";
import { DeferredViolation, type Violation } from "../../rule/rule.ts";
import { fragmentStartTime, presentationOrder } from "./rules.ts";
import { secondsText } from "./words.ts";

/** More than can wait for their output. */
const RECENT = 64;

/** The indices of the latest pictures of some kind. */
class RecentPictures {
  private readonly indices = new Float64Array(RECENT).fill(-1);
  private count = 0;

  add(index: number): void {
    this.indices[this.count++ % RECENT] = index;
  }

  /** Whether one comes after `from` in decoding order, and no later than `to`. */
  hasAfter(from: number, to: number): boolean {
    return this.indices.some((index) => index > from && index <= to);
  }
}

/** Checks that presentation times rise in the order in which the bitstream outputs its pictures. */
export class OutputOrder {
  private readonly restarts = new RecentPictures();
  private readonly randomAccess = new RecentPictures();
  private readonly fragmentStarts = new RecentPictures();
  private last: Picture | undefined;

  /** `explain` gives a sentence on the cause, if it is known. */
  constructor(private readonly findings: Findings, private readonly explain: () => string) {}

  /** Takes a picture in decoding order. `restarts` says that the times jump at it, which is judged elsewhere. */
  picture(picture: Picture, restarts: boolean, startsFragment: boolean): void {
    if (restarts) this.restarts.add(picture.index);
    if (picture.randomAccess) this.randomAccess.add(picture.index);
    if (picture.randomAccess && startsFragment) this.fragmentStarts.add(picture.index);
  }

  output(picture: Picture): void {
    const { last } = this;
    const { times } = picture;
    if (times?.presentation === undefined || !times.shown || !picture.checked) return;
    this.last = picture;
    if (!last || times.presentation >= last.times!.presentation!) return;
    if (this.restarts.hasAfter(Math.min(last.index, picture.index), Math.max(last.index, picture.index))) return;
    // A picture that is output after a later random access point shows a fault of the bitstream, such as a bad cut.
    if (this.randomAccess.hasAfter(picture.index, last.index)) return;
    const rule = this.fragmentStarts.hasAfter(picture.index - 1, picture.index) && last.index > picture.index
      ? fragmentStartTime
      : presentationOrder;
    this.findings.at(picture.offset, picture.index).check(rule, this.violation(picture, last));
  }

  private violation(picture: Picture, before: Picture): Violation {
    const time = ({ times }: Picture): string => secondsText(times!.presentation!, times!.timescale);
    return new DeferredViolation("presentation time", () => ({
      message: `The bitstream outputs picture ${picture.index} after picture ${before.index}, but its presentation ` +
        `time is earlier: ${time(picture)} against ${time(before)}.${this.explain()}`,
    }));
  }
}
