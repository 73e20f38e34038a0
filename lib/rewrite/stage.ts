import type { TrackSink } from "../container/track.ts";
import type { Edit, EditNeeds } from "./edit.ts";
import type { Video } from "./read.ts";
import type { Warnings } from "./warnings.ts";
import type { Writer } from "./writers/writer.ts";

/** Takes the units of one codec through an edit to a writer. */
export interface Stage extends TrackSink {
  /** The frames so far. */
  readonly frames: number;
  drain(ended: boolean): Promise<void>;
}

/** What a stage is made of. */
export interface StageSetup {
  video: Video;
  edit: Edit;
  writer: Writer;
  needs: EditNeeds;
  warnings: Warnings;
}
