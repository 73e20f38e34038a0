import type { TrackSink } from "../container/track.ts";
import { InputError } from "../rule/input_error.ts";
import type { ByteQueue } from "./byte_queue.ts";
import type { VideoRewriteResult } from "./options.ts";

const MAX_HELD_SIZE = 512 << 20;
const MAX_HELD_FRAMES = 1 << 20;

/** An HEVC access unit or AV1 temporal unit that waits to be written. */
export interface HeldFrame {
  /** The finished unit or message to put into it. */
  metadata: Uint8Array | undefined;
  /** It needs metadata, and can't be written until it has been given some. */
  waiting: boolean;
}

/** Keeps the frames of a stream until they can be written. */
export interface HeldStream<Frame extends HeldFrame = HeldFrame> extends TrackSink {
  readonly counts: VideoRewriteResult;
  /** The bytes of the frames that are held. */
  readonly held: ByteQueue;
  /** The complete frames, in decoding order. The reader removes those that it has written. */
  readonly decoded: Frame[];
  /** The frames whose place in display order has become known, in that order. The reader empties it. */
  readonly displayed: Frame[];
  /** Moves a frame from `held` to `out`, with its metadata. Frames go in decoding order. */
  write(frame: Frame, out: ByteQueue): void;
}

/** Call it after writing all that can be written. */
export function refuseLongWait({ held, decoded }: HeldStream): void {
  if (held.size <= MAX_HELD_SIZE && decoded.length <= MAX_HELD_FRAMES) return;
  const limit = held.size > MAX_HELD_SIZE ? `${MAX_HELD_SIZE >> 20} MiB` : `${MAX_HELD_FRAMES} frames`;
  throw new InputError(`More than the limit of ${limit} of the stream passed before a frame could be written.`);
}
