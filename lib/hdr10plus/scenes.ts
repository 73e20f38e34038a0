import type { Hdr10PlusFrames } from "./frames.ts";
import { curveProfile, type Hdr10PlusProfile, sameNumbers } from "./profile.ts";
import { type Hdr10PlusMetadata, type Hdr10PlusWindow, newHdr10PlusMetadata } from "./syntax/metadata.ts";

/** The scenes and the profile of a list of frames, as hdr10plus_tool works them out. */
export interface Hdr10PlusScenes {
  /** The profile that every frame has by its curve and target luminance, or else "N/A". */
  profile: Hdr10PlusProfile;
  /** The first frame of each scene. */
  firstFrames: number[];
}

/** Finds the scenes: one starts wherever the statistics or the target change, and in profile B also the curve. */
export function findHdr10PlusScenes(frames: Hdr10PlusFrames): Hdr10PlusScenes {
  let current = newHdr10PlusMetadata();
  let before = newHdr10PlusMetadata();
  let profile: Hdr10PlusProfile | undefined;
  const firstFrames: number[] = [];
  const curveChanges: number[] = [];
  for (let i = 0; i < frames.length; i++) {
    if (frames.repeats(i)) continue;
    const spare = before;
    before = current;
    current = frames.metadata(i, spare);
    const own = curveProfile(current);
    profile = (profile ?? own) === own ? own : "N/A";
    if (i === 0 || !sameStatistics(current, before)) firstFrames.push(i);
    else if (own === "B" && !sameCurve(current.windows[0], before.windows[0])) curveChanges.push(i);
  }
  if (profile !== "B" || curveChanges.length === 0) return { profile: profile ?? "N/A", firstFrames };
  return { profile, firstFrames: firstFrames.concat(curveChanges).sort((a, b) => a - b) };
}

function sameStatistics(a: Hdr10PlusMetadata, b: Hdr10PlusMetadata): boolean {
  if (a.num_windows !== b.num_windows) return false;
  if (a.targeted_system_display_maximum_luminance !== b.targeted_system_display_maximum_luminance) return false;
  for (let w = 0; w < a.num_windows; w++) {
    const p = a.windows[w];
    const q = b.windows[w];
    const same = p.average_maxrgb === q.average_maxrgb && sameNumbers(p.maxscl, q.maxscl) &&
      sameNumbers(p.distribution_maxrgb_percentiles, q.distribution_maxrgb_percentiles) &&
      sameNumbers(p.distribution_maxrgb_percentages, q.distribution_maxrgb_percentages);
    if (!same) return false;
  }
  return true;
}

function sameCurve(p: Hdr10PlusWindow, q: Hdr10PlusWindow): boolean {
  return p.knee_point_x === q.knee_point_x && p.knee_point_y === q.knee_point_y &&
    sameNumbers(p.bezier_curve_anchors, q.bezier_curve_anchors);
}
