import type { Track, TrackSink } from "../container/track.ts";
import type { Input } from "../media/source.ts";
import type { Codec } from "../media/unit.ts";
import { InputError } from "../rule/input_error.ts";
import type { VideoExtractOptions } from "./options.ts";
import { readVideo, type VideoHandler } from "./read.ts";
import type { Unseen } from "./unseen.ts";
import type { Warnings } from "./warnings.ts";

/** A frame, with the metadata that it carries. */
export interface ScannedFrame {
  /** An HDR10+ or AV1 Dolby Vision T.35 message, or an HEVC NAL unit with an RPU. It is a copy. */
  metadata: Uint8Array | undefined;
  /** Offset in the file of the unit that holds the metadata. */
  offset: number;
  unseen: Unseen | undefined;
}

/** Takes one kind of metadata out of a stream. */
export interface Extractor {
  readonly kind: "hdr10plus" | "rpu";
  /** Called before any frame. */
  open?(codec: Codec): Promise<void>;
  /** Whether a message counts. It is asked as soon as the message is read. */
  accepts?(metadata: Uint8Array): boolean;
  /** Called for each frame in decoding order. */
  decoded?(frame: ScannedFrame): void;
  /** Called for each frame in display order, after `decoded`. */
  displayed?(frame: ScannedFrame): void;
  drain?: VideoHandler["drain"];
}

/** Finds the frames of one codec. It ignores all after `limit` frames. */
export interface Scanner extends TrackSink {
  /** The limit was reached. */
  readonly done: boolean;
}

/** Passes the frames of a video to `extractor`, without reading picture data. Gives the tracks that it passed over. */
export function scanVideo(
  input: Input,
  extractor: Extractor,
  options: VideoExtractOptions,
  warnings: Warnings,
): Promise<Track[]> {
  const limit = options.limit ?? Infinity;
  if (!(limit >= 1)) throw new InputError(`The limit is ${limit} frames, which leaves nothing to extract.`);
  return readVideo(input, {
    options,
    warnings,
    purpose: "extract",
    async open({ codec }): Promise<VideoHandler> {
      await extractor.open?.(codec);
      const scanner: Scanner = codec === "hevc"
        ? new (await import("./hevc/scanner.ts")).HevcScanner(extractor, limit, warnings)
        : new (await import("./av1/scanner.ts")).Av1Scanner(extractor, limit, warnings);
      const drain: VideoHandler["drain"] = async (ended, position) =>
        await extractor.drain?.(ended, position) || scanner.done;
      return { units: scanner, drain };
    },
  });
}
