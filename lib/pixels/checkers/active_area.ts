// Dolby Vision level 5 against the bars.
import type { Findings } from "../../rule/findings.ts";
import { areaHidesPicture, areaMissesBars } from "../../validate/pixel_rules.ts";
import { sampleSteps } from "../decode_run.ts";
import type { Frame } from "../frame.ts";
import { type ActiveArea, canBeBars, describeArea, inSamples, SIDES } from "../meter/bars.ts";

/** Fewer frames in a row may be a change of aspect ratio that is a little off. A shorter clip must be all such frames. */
const LEAST_HIDDEN = 12;
/** A dark shot may look as if it had bars. So they must be in the same place for this share of the frames. */
const BARRED_SHARE = 0.7;
const LEAST_BARRED = 48;
const AXES = [["left", "right"], ["top", "bottom"]] as const;

/** Frames in a row with the same offsets. */
interface Run {
  stated: ActiveArea;
  /** The frames whose picture has clear edges. */
  judged: number;
  /** The bars that most of them show, found by majority vote. */
  bars: { first: Frame; area: ActiveArea; votes: number; frames: number } | undefined;
}

export class ActiveAreaChecker {
  private run: Run | undefined;
  private hidden: { first: Frame; area: ActiveArea; frames: number } | undefined;
  /** The frames that have offsets and aren't black. */
  private frames = 0;

  constructor(private readonly findings: Findings) {}

  add(frame: Frame): void {
    const stated = frame.claims.dovi?.area;
    const margins = frame.summary?.margins;
    if (!stated || !margins) return;
    if (this.run && SIDES.some((side) => stated[side] !== this.run!.stated[side])) this.endRun(LEAST_BARRED);
    const run = this.run ??= { stated, judged: 0, bars: undefined };
    this.frames++;
    const { width, height } = frame.format;
    const [black, solid] = [inSamples(margins.black, width, height), inSamples(margins.solid, width, height)];
    const slack = slackOf(frame);

    if (SIDES.some((side) => solid[side] < stated[side] - slack[side])) {
      (this.hidden ??= { first: frame, area: black, frames: 0 }).frames++;
    } else this.endHidden(LEAST_HIDDEN);

    const bars = { ...stated };
    let [isClear, missesBars] = [true, false];
    for (const [one, other] of AXES) {
      const isSharp = solid[one] - black[one] <= slack[one] && solid[other] - black[other] <= slack[other];
      const isWider = black[one] > stated[one] + slack[one] && black[other] > stated[other] + slack[other];
      if (!isWider) continue;
      if (isSharp) [bars[one], bars[other], missesBars] = [black[one], black[other], true];
      else isClear = false;
    }
    if (!isClear && !missesBars) return;
    run.judged++;
    if (missesBars && canBeBars(margins.black)) vote(run, frame, bars, slack);
  }

  end(): void {
    const least = Math.ceil(BARRED_SHARE * this.frames);
    this.endHidden(Math.min(LEAST_HIDDEN, least));
    this.endRun(Math.min(LEAST_BARRED, least));
  }

  private endHidden(least: number): void {
    const { hidden } = this;
    this.hidden = undefined;
    if (!hidden || hidden.frames < least) return;
    const { first, area, frames } = hidden;
    const found = SIDES.some((side) => area[side] > 0) ? `its bars are only ${describeArea(area)}` : "it has no bars";
    const message = `The level 5 active area, ${describeArea(first.claims.dovi!.area!)}, hides a part of the picture ` +
      `for ${frames} frames from frame ${first.number}: ${found}.`;
    this.findings.at(first.offset, first.index).check(areaHidesPicture, { field: "active_area", message });
  }

  private endRun(least: number): void {
    const { run } = this;
    this.run = undefined;
    if (!run?.bars || run.bars.frames < Math.max(least, BARRED_SHARE * run.judged)) return;
    const { first, area, frames } = run.bars;
    const message = `The level 5 active area is ${describeArea(run.stated)}, but ${frames} frames from frame ` +
      `${first.number} have black bars of about ${describeArea(area)}.`;
    this.findings.at(first.offset, first.index).check(areaMissesBars, { field: "active_area", message });
  }
}

function vote(run: Run, frame: Frame, area: ActiveArea, slack: ActiveArea): void {
  const bars = run.bars?.votes ? run.bars : run.bars = { first: frame, area, votes: 0, frames: 0 };
  const agrees = SIDES.every((side) => Math.abs(area[side] - bars.area[side]) <= slack[side]);
  bars.votes += agrees ? 1 : -1;
  if (agrees) bars.frames++;
}

/** How far an offset may be from the bar. Honest ones are within two lines, and only some lines are measured. */
function slackOf({ format }: Frame): ActiveArea {
  const { across, down } = sampleSteps(format);
  const lines = Math.max(3, format.height / 270);
  return { left: lines + across, right: lines + across, top: lines + down, bottom: lines + down };
}
