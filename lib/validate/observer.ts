import type { Av1Checker } from "../av1/checker.ts";
import type { Track, TrackSink } from "../container/track.ts";
import type { HevcChecker } from "../hevc/checker.ts";
import type { CheckContext } from "../media/checker.ts";
import type { PictureListener } from "../media/picture.ts";
import type { LayerTrack } from "./layer_tracks.ts";
import type { StreamReport } from "./report.ts";

/** What the rules that span standards can see of a track. `checker.codec` tells the two checkers apart. */
export interface TrackContext extends CheckContext {
  track: Track;
  checker: HevcChecker | Av1Checker;
  /** The other track of the file, if that may hold this one's Dolby Vision enhancement layer. */
  enhancementTrack(): LayerTrack | undefined;
}

/**
 * Follows a track for rules that span standards. It sees `unit` and `endSample` after the codec's checker, and
 * `picture` after the metadata checkers.
 */
export interface TrackObserver extends Partial<Omit<TrackSink, "end">>, Partial<PictureListener> {
  /** The track has ended, and `stream` holds all that the checkers found. The observer may add to it. */
  end(stream: StreamReport): void;
}
