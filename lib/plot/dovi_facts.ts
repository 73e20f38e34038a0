import { nitsToPqCode, pqCodeToNits } from "../dovi/pq.ts";
import { cmVersion, enhancementLayerType, rpuProfile } from "../dovi/profile.ts";
import type { Rpu, RpuBlock, RpuLevel5, RpuLevel6 } from "../dovi/syntax/mod.ts";
import { grouped } from "./axis.ts";
import type { Note } from "./figure.ts";

/** The peaks of the preset target displays that are not of 100 cd/m², by `target_display_index`. */
const PRESET_NITS: Readonly<Record<number, number>> = {
  ...{ 16: 48, 18: 48, 21: 48, 42: 108, 24: 300, 25: 300 },
  ...{ 27: 600, 28: 600, 48: 1000, 49: 1000, 37: 2000, 38: 2000 },
};
const PRIMARIES = "DCI-P3 D65,BT.709,BT.2020,SMPTE-C,BT.601,DCI-P3,ACES,S-Gamut,S-Gamut-3.Cine".split(",");
const SIDES = ["top", "bottom", "left", "right"] as const;
const MAX_VARIANTS = 6;

/** Counts the frames of each value of something, for the first few values. */
class Variants {
  private readonly frames = new Map<number | string, { words: string; count: number }>();
  private more = false;

  add(key: number | string, describe: () => string = () => String(key)): void {
    const known = this.frames.get(key);
    if (known) known.count++;
    else if (this.frames.size < MAX_VARIANTS) this.frames.set(key, { words: describe(), count: 1 });
    else this.more = true;
  }

  has(key: number | string): boolean {
    return this.frames.has(key);
  }

  /** The values, with their counts unless all `total` frames agree. */
  words(total: number): string {
    const all = [...this.frames.values()].map(({ words, count }) =>
      count === total ? words : `${words} (${grouped(count)} ${count === 1 ? "frame" : "frames"})`
    );
    return [...all, ...(this.more ? ["others"] : [])].join("; ");
  }
}

/** What a run of RPUs has in common, for the notes above a plot. */
export class RpuFacts {
  private count = 0;
  private scenes = 0;
  private readonly profiles = new Variants();
  private readonly versions = new Variants();
  private readonly mastering = new Variants();
  private readonly level6 = new Variants();
  private readonly primaries = new Variants();
  private readonly bars = SIDES.map(() => ({ min: Infinity, max: -Infinity }));
  private readonly trimTargets = { 2: new Set<number>(), 8: new Set<number>() };
  private readonly customDisplays = new Map<number, number>();
  private readonly nominal = new Map<number, number>();

  get hasCmV40(): boolean {
    return this.versions.has("4.0");
  }

  /** Notes custom target displays, which later RPUs may use without describing them again. */
  learnDisplays({ dm }: Rpu): void {
    for (const block of dm?.cmv40?.blocks ?? []) {
      if (block.level === 10) this.customDisplays.set(block.target_display_index, block.target_max_pq);
    }
  }

  add(rpu: Rpu): void {
    const { dm } = rpu;
    const profile = rpuProfile(rpu.header);
    const layer = profile === 7 ? enhancementLayerType(rpu) : undefined;
    this.count++;
    this.profiles.add(layer ?? profile, () => layer ? `7 ${layer}` : String(profile || "unknown"));
    if (!dm) return;
    // A range may start inside a scene.
    if (dm.scene_refresh_flag === 1 || this.scenes === 0) this.scenes++;
    this.versions.add(cmVersion(rpu)!);
    if (dm.signal) {
      const { source_min_pq: min, source_max_pq: max } = dm.signal;
      this.mastering.add(min << 12 | max, () => `${pqCodeToNits(min).toFixed(4)} to ${this.nits(max)} nits`);
    }
    for (const block of dm.cmv29.blocks) this.addBlock(block);
    for (const block of dm.cmv40?.blocks ?? []) this.addBlock(block);
  }

  /** The peak, in cd/m², of the display that a level 2 or level 8 block is for. */
  targetOf(block: RpuBlock): number | undefined {
    if (block.level === 2) return this.nits(block.target_max_pq);
    if (block.level !== 8) return undefined;
    const custom = this.customDisplays.get(block.target_display_index);
    return custom === undefined ? PRESET_NITS[block.target_display_index] ?? 100 : this.nits(custom);
  }

  /** "100, 600 nits", or nothing. */
  targets(level: 2 | 8): string {
    const all = [...this.trimTargets[level]].sort((a, b) => a - b);
    const more = all.length > 2 * MAX_VARIANTS ? ", …" : "";
    return all.length === 0 ? "" : `${all.slice(0, 2 * MAX_VARIANTS).join(", ")}${more} nits`;
  }

  notes(): Note[] {
    const bars = this.bars.map(({ min, max }, k) => `${SIDES[k]} ${min === max ? min : `${min} to ${max}`}`);
    const notes: Note[] = [
      ["Scenes", grouped(this.scenes)],
      ["Profile", this.profiles.words(this.count)],
      ["CM version", this.versions.words(this.count)],
      ["Mastering display", this.mastering.words(this.count)],
      ["L9 primaries", this.primaries.words(this.count)],
      ["L2 trims", this.targets(2)],
      ["L8 trims", this.targets(8)],
      ["L5 offsets", this.bars[0].max < 0 ? "none" : bars.join(", ")],
      ["L6", this.level6.words(this.count) || "none"],
    ];
    return notes.filter(([, value]) => value !== "");
  }

  private addBlock(block: RpuBlock): void {
    if (block.level === 2 || block.level === 8) this.trimTargets[block.level].add(this.targetOf(block)!);
    else if (block.level === 5) this.addBars(block);
    else if (block.level === 6) this.addLevel6(block);
    else if (block.level === 9) this.primaries.add(PRIMARIES[block.source_primary_index] ?? "custom");
  }

  private addLevel6(block: RpuLevel6): void {
    const { min_display_mastering_luminance: min, max_display_mastering_luminance: max } = block;
    const { max_content_light_level: cll, max_frame_average_light_level: fall } = block;
    const key = String.fromCharCode(min, max, cll, fall);
    this.level6.add(key, () => `${min / 10000} to ${max} nits, MaxCLL ${cll}, MaxFALL ${fall}`);
  }

  private addBars(block: RpuLevel5): void {
    const { active_area_top_offset: top, active_area_bottom_offset: bottom } = block;
    [top, bottom, block.active_area_left_offset, block.active_area_right_offset].forEach((offset, k) => {
      this.bars[k].min = Math.min(this.bars[k].min, offset);
      this.bars[k].max = Math.max(this.bars[k].max, offset);
    });
  }

  /** The roundest luminance that a 12-bit code can stand for. Writers round differently, so it may be one code off. */
  private nits(code: number): number {
    if (!this.nominal.has(code)) {
      const candidates = [1, 2, 3, 4].map((digits) => Number(pqCodeToNits(code).toPrecision(digits)));
      this.nominal.set(code, candidates.find((nits) => Math.abs(nitsToPqCode(nits) - code) <= 1) ?? candidates[3]);
    }
    return this.nominal.get(code)!;
  }
}
