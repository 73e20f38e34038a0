// SKELETON
import type { TrackContext, TrackObserver } from "../observer.ts";

export function observeCarriage(_context: TrackContext): TrackObserver {
  return { end(): void {} };
}
