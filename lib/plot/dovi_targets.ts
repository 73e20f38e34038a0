import { nitsToPqCode, pqCodeToNits } from "../media/pq.ts";
import { targetNits } from "../dovi/primaries.ts";
import type { RpuBlock, RpuDmData } from "../dovi/syntax/mod.ts";

const MAX_LISTED = 12;

/** The roundest luminance that a 12-bit code can stand for. Writers round differently, so it may be one code off. */
export function nominalNits(code: number): number {
  const candidates = [1, 2, 3, 4].map((digits) => Number(pqCodeToNits(code).toPrecision(digits)));
  return candidates.find((nits) => Math.abs(nitsToPqCode(nits) - code) <= 1) ?? candidates[3];
}

/** Tells which display each trim is for, and remembers those that were seen. */
export class TrimTargets {
  private readonly seen = { 2: new Set<number>(), 8: new Set<number>() };
  private readonly customDisplays = new Map<number, number>();
  private readonly nitsByCode = new Map<number, number>();

  /** Notes custom displays, which later RPUs may use without describing them again. */
  learn(dm: RpuDmData | undefined): void {
    for (const block of dm?.cmv40?.blocks ?? []) {
      if (block.level === 10) this.customDisplays.set(block.target_display_index, block.target_max_pq);
    }
  }

  add(dm: RpuDmData | undefined): void {
    for (const block of dm?.cmv29.blocks ?? []) if (block.level === 2) this.seen[2].add(this.peakOf(block)!);
    for (const block of dm?.cmv40?.blocks ?? []) if (block.level === 8) this.seen[8].add(this.peakOf(block)!);
  }

  /** The peak, in cd/m², of the display that a level 2 or level 8 block is for. */
  peakOf(block: RpuBlock): number | undefined {
    if (block.level === 2) return this.nits(block.target_max_pq);
    if (block.level !== 8) return undefined;
    const custom = this.customDisplays.get(block.target_display_index);
    return custom === undefined ? targetNits(block.target_display_index) : this.nits(custom);
  }

  /** "100, 600 nits", or nothing. */
  listed(level: 2 | 8): string {
    const all = [...this.seen[level]].sort((a, b) => a - b);
    return all.length === 0 ? "" : `${all.slice(0, MAX_LISTED).join(", ")}${all.length > MAX_LISTED ? ", …" : ""} nits`;
  }

  private nits(code: number): number {
    if (!this.nitsByCode.has(code)) this.nitsByCode.set(code, nominalNits(code));
    return this.nitsByCode.get(code)!;
  }
}
