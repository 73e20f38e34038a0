// One kind of dynamic metadata against the pictures: its timing, and its peaks.
import { PQ } from "../../hdr10/rules/signalling.ts";
import type { Findings } from "../../rule/findings.ts";
import type { Rule, Violation } from "../../rule/rule.ts";
import * as rules from "../../validate/pixel_rules.ts";
import type { BaseLayer, Claims, SceneClaim } from "../claims.ts";
import type { Frame, Place } from "../frame.ts";
import { inNits } from "../light_tally.ts";
import { SceneLight } from "./scene_light.ts";
import { correction, findStretches, type Stretch } from "./shift.ts";

export interface MetadataKind {
  name: string;
  claimOf(claims: Claims): (SceneClaim & { baseLayer?: BaseLayer }) | undefined;
  peak: { rule: Rule<Violation>; field: string; name: string };
  shiftRule: Rule<Violation>;
}

export const DOLBY_VISION: MetadataKind = {
  name: "Dolby Vision",
  claimOf: ({ dovi }) => dovi,
  peak: { rule: rules.doviPeak, field: "max_pq", name: "The Dolby Vision level 1 maximum" },
  shiftRule: rules.doviShift,
};

export const HDR10_PLUS: MetadataKind = {
  name: "HDR10+",
  claimOf: ({ hdr10Plus }) => hdr10Plus,
  peak: { rule: rules.hdr10PlusPeak, field: "maxscl", name: "The HDR10+ peak" },
  shiftRule: rules.hdr10PlusShift,
};

/** A cut of the pictures. */
export interface Cut extends Place {
  /** The frame's number in an extracted metadata file. */
  entry: number;
  number: number;
}

const WHY_NOT_COMPARABLE: Readonly<Partial<Record<BaseLayer, string>>> = {
  reshaped: "The RPUs reshape the base layer, and describe the result.",
  "full-layer": "They describe the picture with its full enhancement layer, and only the base layer is decoded.",
  ipt: "The pictures of profile 5 are IPT, so their light can't be measured without applying the RPUs.",
};
/** With more scenes to a frame than this, every shift fits. */
const MAX_SCENE_RATE = 0.3;
const MAX_LISTED = 3;

export class DynamicChecker {
  private readonly light = new SceneLight();
  /** The entries at which the metadata starts a scene. */
  private readonly cuts: number[] = [];
  private last: SceneClaim | undefined;
  private firstEntry: number | undefined;
  private frames = 0;
  private lastChange = -Infinity;
  /** How often it changed without a cut being kept for it. */
  private drifting = 0;
  /** Some frame has none, so an extracted file would be numbered in another way. */
  private hasGaps = false;

  constructor(private readonly kind: MetadataKind, private readonly findings: Findings) {}

  add(frame: Frame): void {
    const own = this.kind.claimOf(frame.claims);
    this.hasGaps ||= !own;
    // Metadata holds until the next.
    const claim = own ?? this.last;
    if (!claim) return;
    this.firstEntry ??= frame.entry;
    if (this.last && own && (own.flagged || (own.key ?? this.last.key) !== this.last.key)) this.mark(frame, own);
    // An RPU without display management data says nothing new.
    if (claim.key !== undefined || !this.last) this.last = claim;
    this.frames++;
    if (!frame.summary || !frame.shown || !own?.light) return;
    const why = WHY_NOT_COMPARABLE[own.baseLayer ?? "same"] ??
      (frame.signal.transfer === PQ && frame.summary.light ? undefined : "The pictures are not PQ.");
    if (why) this.findings.skip("not-comparable", `the ${this.kind.name} peaks against the pictures`, why);
    else this.light.add(frame, frame.summary.light!, own.light);
  }

  /** `entries` is the length of an extracted metadata file. */
  end(pictureCuts: readonly Cut[], entries: number): void {
    if (this.firstEntry === undefined) return;
    this.light.end();
    const stretches = this.stretches(pictureCuts, entries);
    const cutAt = (entry: number): Cut => pictureCuts.find((cut) => cut.entry === entry)!;
    if (stretches.some(({ shift }) => shift !== 0)) this.reportShift(stretches, cutAt, entries);

    // Metadata that is shifted is far from its pictures too, which says nothing new.
    const shifted = stretches.flatMap(({ shift }, k) => {
      const [before, after] = [stretches[k - 1], stretches[k + 1]];
      return shift === 0
        ? []
        : [[before ? cutAt(before.last).number : 0, after ? cutAt(after.first).number : Infinity]];
    });
    const far = this.light.far.filter(({ first, last }) => !shifted.some(([from, to]) => last >= from && first < to));
    const { rule, field, name } = this.kind.peak;
    for (const { index, offset, first, last, stated, measured } of far) {
      const message = `${name} of frames ${first} to ${last} is ${inNits(stated)}, but the pictures reach ` +
        `${measured < stated ? "only " : ""}${inNits(measured)}. ` +
        `The peak is far off in ${far.length} of ${this.light.scenes} scenes.`;
      this.findings.at(offset, index).check(rule, { field, message });
    }
  }

  /** Values that change on frame after frame are those of a dissolve, or follow each frame. Only a flag is a cut there. */
  private mark({ entry }: Frame, { flagged }: SceneClaim): void {
    const isSteady = entry - this.lastChange > 1;
    this.lastChange = entry;
    this.light.cut();
    if (!flagged && !isSteady) return void this.drifting++;
    // Too many to be scenes, so there is no use in keeping them.
    if (this.cuts.length > 1000 && this.cuts.length > MAX_SCENE_RATE * this.frames) this.drifting++;
    else this.cuts.push(entry);
  }

  private stretches(pictureCuts: readonly Cut[], entries: number): Stretch[] {
    const { cuts, frames } = this;
    const hasNoScenes = cuts.length > MAX_SCENE_RATE * frames || (cuts.length < 2 && this.drifting > 0);
    const why = hasNoScenes
      ? "It changes, or starts a scene, on nearly every frame."
      : pictureCuts.length === 0
      ? "The pictures have no scene cut."
      : undefined;
    const span = { first: this.firstEntry!, end: entries };
    const stretches = why ? [] : findStretches(pictureCuts.map(({ entry }) => entry), cuts, span);
    if (stretches.length > 0) return stretches;
    const what = `whether the ${this.kind.name} metadata is early or late`;
    this.findings.skip(
      "no-scenes",
      what,
      why ?? "Too few of its scenes fit the cuts of the pictures, at any distance.",
    );
    return [];
  }

  private reportShift(stretches: Stretch[], cutAt: (entry: number) => Cut, entries: number): void {
    const start = stretches.findIndex(({ shift }) => shift !== 0);
    const parts = stretches.slice(start, start + MAX_LISTED).map(({ shift, first, matches }, k) => {
      const frames = `${Math.abs(shift)} frame${Math.abs(shift) === 1 ? "" : "s"}`;
      const state = shift === 0 ? "in step" : `${frames} ${shift > 0 ? "late" : "early"}`;
      const { number } = cutAt(first);
      const cuts = `${matches} scene cut${matches === 1 ? "" : "s"}`;
      return start + k === 0
        ? `${state} from the start (at ${cuts}, the first at frame ${number})`
        : `${state} from frame ${number} (at ${cuts})`;
    });
    const more = stretches.length - start - parts.length;
    const config = this.hasGaps ? undefined : correction(stretches, entries);
    const message = `The ${this.kind.name} metadata is ${parts.join(", then ")}` +
      `${more > 0 ? `, with ${more} more changes` : ""}.` +
      (config ? ` This editor config corrects it: ${JSON.stringify(config)}` : "");
    const { index, offset } = cutAt(stretches[start].first);
    this.findings.at(offset, index).check(this.kind.shiftRule, {
      actual: stretches[start].shift,
      message,
      editorConfig: config,
    });
  }
}
