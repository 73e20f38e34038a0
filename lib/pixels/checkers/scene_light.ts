// The peaks that dynamic metadata states, against the pictures of their scene.
import { nitsToPqCode } from "../../media/pq.ts";
import type { SceneClaim } from "../claims.ts";
import type { Frame, Place } from "../frame.ts";
import type { FrameLight } from "../meter/frame_meter.ts";

// In 12-bit PQ codes, of which 300 are about a factor of two. Honest metadata is within 200 of a smoothed peak.
const TOO_LOW = 450;
/** Wider, since the metadata may be that of a brighter master, or of a spark that coding has dulled. */
const TOO_HIGH = 750;
/** Analysers state no less than this, in cd/m², and below it no display maps tones. */
const FLOOR = 100;
/** Metadata on black frames is often a default. */
const BLACK = 1;
/** Shorter scenes are joined, since metadata that changes on every frame may be smoothed over time. */
const LEAST_FRAMES = 8;
const MAX_KEPT = 4096;

/** A scene whose stated peak is far from the measured one. Both are in cd/m². */
export interface FarScene extends Place {
  first: number;
  last: number;
  stated: number;
  measured: number;
}

interface Scene extends Place {
  first: number;
  last: number;
  frames: number;
  peak: number;
  leastStated: number;
  /** How many frames are far brighter than stated, and the brightest of them. */
  tooBright: number;
  worst: Pick<FarScene, "stated" | "measured">;
}

export class SceneLight {
  readonly far: FarScene[] = [];
  scenes = 0;
  private scene: Scene | undefined;

  /** A scene of the metadata starts. */
  cut(): void {
    if (this.scene && this.scene.frames >= LEAST_FRAMES) this.close();
  }

  add(frame: Frame, light: FrameLight, claim: NonNullable<SceneClaim["light"]>): void {
    const scene = this.scene ??= newScene(frame);
    scene.last = frame.number;
    scene.frames++;
    scene.peak = Math.max(scene.peak, light.peak);
    scene.leastStated = Math.min(scene.leastStated, claim.leastPeak);
    const measured = claim.isPercentile ? light.bright : light.highlights;
    if (codesBetween(Math.max(FLOOR, claim.peak), measured) <= TOO_LOW) return;
    scene.tooBright++;
    if (measured > scene.worst.measured) scene.worst = { stated: claim.peak, measured };
  }

  end(): void {
    if (this.scene && (this.scenes === 0 || this.scene.frames >= LEAST_FRAMES)) this.close();
  }

  private close(): void {
    const { index, offset, first, last, frames, peak, leastStated, tooBright, worst } = this.scene!;
    this.scene = undefined;
    this.scenes++;
    const isTooHigh = peak > BLACK && codesBetween(Math.max(FLOOR, peak), leastStated) > TOO_HIGH;
    const values = tooBright > frames / 2 ? worst : isTooHigh ? { stated: leastStated, measured: peak } : undefined;
    if (values && this.far.length < MAX_KEPT) this.far.push({ index, offset, first, last, ...values });
  }
}

function newScene({ index, offset, number }: Frame): Scene {
  const worst = { stated: 0, measured: 0 };
  return { index, offset, first: number, last: number, frames: 0, peak: 0, leastStated: Infinity, tooBright: 0, worst };
}

function codesBetween(low: number, high: number): number {
  return nitsToPqCode(high) - nitsToPqCode(low);
}
