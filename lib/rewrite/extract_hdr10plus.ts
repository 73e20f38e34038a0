import { Hdr10PlusFrames } from "../hdr10plus/frames.ts";
import { newHdr10PlusMetadata } from "../hdr10plus/syntax/metadata.ts";
import { T35_HEADER_SIZE } from "../hdr10plus/syntax/t35.ts";
import { whyHdr10PlusToolRefuses } from "../hdr10plus/tool_refusal.ts";
import type { Input } from "../media/source.ts";
import { InputError } from "../rule/input_error.ts";
import { boolean } from "../text/shape.ts";
import { checked, EXTRACT } from "./option_shapes.ts";
import type { VideoExtractOptions } from "./options.ts";
import { otherTracksHint } from "./read.ts";
import { type Extractor, type ScannedFrame, scanVideo } from "./scan.ts";
import { UnseenEntries } from "./unseen.ts";
import { Warnings } from "./warnings.ts";

/** `verifyHdr10Plus` gives up once it has passed both of these, so that it answers at once on a whole film. */
const VERIFY_FRAMES = 500;
const VERIFY_SIZE = 1 << 20;
const OPTIONS = { ...EXTRACT, skipReorder: boolean, skipValidation: boolean };
const NO_METADATA = "File doesn't contain dynamic metadata";

/** Options of `extractHdr10Plus` and `verifyHdr10Plus`. */
export interface Hdr10PlusExtractOptions extends VideoExtractOptions {
  /** Keep the frames in decoding order, for a stream whose metadata was attached in that order by mistake. */
  skipReorder?: boolean;
  /** Accept application version 0, and metadata that fits neither profile A nor B. */
  skipValidation?: boolean;
}

/** The HDR10+ of a video. */
export interface Hdr10PlusExtractResult {
  /** One entry for each frame. `writeHdr10PlusJson` writes them. */
  frames: Hdr10PlusFrames;
  /** How many frames had no message, and were given that of the frame before them in decoding order. */
  gaps: number;
}

/**
 * Reads the HDR10+ of a video, in display order. Throws an `InputError` if it has none.
 *
 * @example
 * ```ts
 * import { type ByteSink, extractHdr10Plus, type Input, writeHdr10PlusJson } from "../../mod.ts";
 *
 * async function toJson(video: Input, json: ByteSink): Promise<void> {
 *   const { frames } = await extractHdr10Plus(video);
 *   await writeHdr10PlusJson(frames, json);
 * }
 * ```
 */
export async function extractHdr10Plus(
  input: Input,
  options: Hdr10PlusExtractOptions = {},
): Promise<Hdr10PlusExtractResult> {
  options = checked(options, OPTIONS);
  const warnings = new Warnings(options.onWarning);
  const versions = new VersionFilter(options);
  const list = new FrameList(options);
  const others = await scanVideo(
    input,
    {
      kind: "hdr10plus",
      accepts: (payload) => versions.accepts(payload),
      decoded(frame: ScannedFrame): void {
        list.fillGap(frame);
        if (options.skipReorder) list.add(frame);
      },
      displayed: options.skipReorder ? undefined : (frame) => list.add(frame),
    },
    options,
    warnings,
  );
  if (list.frames.length === 0) {
    const why = versions.accepted > 0 ? "The stream has HDR10+, but no picture to which it belongs" : NO_METADATA;
    throw new InputError(`${why}.${versions.refusals()}${otherTracksHint(others)}`);
  }
  if (versions.refusals()) warnings.say(`Some metadata was ignored.${versions.refusals()}`);
  if (list.leadingGaps > 0) {
    warnings.say(`The first ${list.leadingGaps} frames have no HDR10+. They were given the first message.`);
  }
  list.unseen.warn("hdr10plus", warnings);
  return { frames: list.frames, gaps: list.gaps };
}

/**
 * Reads up to the first HDR10+ message, and throws an `InputError` if there is none. Without `limit`, it gives up once
 * it has read 500 frames and 1 MiB.
 */
export async function verifyHdr10Plus(input: Input, options: Hdr10PlusExtractOptions = {}): Promise<void> {
  options = checked(options, OPTIONS);
  const versions = new VersionFilter(options);
  let frames = 0;
  let gaveUp = false;
  const extractor: Extractor = {
    kind: "hdr10plus",
    accepts: (payload) => versions.accepts(payload),
    decoded: () => void frames++,
    drain(ended: boolean, position: number): boolean {
      gaveUp ||= !ended && options.limit === undefined && frames >= VERIFY_FRAMES && position >= VERIFY_SIZE;
      return gaveUp || versions.accepted > 0;
    },
  };
  const others = await scanVideo(input, extractor, options, new Warnings(options.onWarning));
  if (versions.accepted > 0) return;
  const where = gaveUp ? ` in its first ${frames} frames` : "";
  throw new InputError(`${NO_METADATA}${where}.${versions.refusals()}${otherTracksHint(others)}`);
}

/** Passes over the application versions that hdr10plus_tool passes over. */
class VersionFilter {
  accepted = 0;
  private refused: number | undefined;

  constructor(private readonly options: Hdr10PlusExtractOptions) {}

  accepts(payload: Uint8Array): boolean {
    const version: number | undefined = payload[T35_HEADER_SIZE];
    if (version === 1 || (version === 0 && this.options.skipValidation)) return ++this.accepted > 0;
    this.refused ??= version;
    return false;
  }

  refusals(): string {
    if (this.refused === undefined) return "";
    const remedy = this.refused === 0 ? "which --skip-validation accepts" : "which no standard defines";
    return ` It has HDR10+ of application_version ${this.refused}, ${remedy}.`;
  }
}

class FrameList {
  readonly frames = new Hdr10PlusFrames();
  readonly unseen = new UnseenEntries();
  gaps = 0;
  leadingGaps = 0;
  private readonly scratch = newHdr10PlusMetadata();
  private first: Uint8Array | undefined;
  private last: Uint8Array | undefined;
  /** Frames that were added before any message had come. */
  private owed = 0;

  constructor(private readonly options: Hdr10PlusExtractOptions) {}

  /** A message stays in force in decoding order, as it does in FFmpeg. */
  fillGap(frame: ScannedFrame): void {
    if (!frame.metadata) this.gaps++;
    this.last = frame.metadata ??= this.last;
    this.first ??= this.last;
    if (!this.first) this.leadingGaps++;
  }

  add({ metadata = this.first, unseen }: ScannedFrame): void {
    this.unseen.add(unseen);
    if (!metadata) return void this.owed++;
    for (; this.owed > 0; this.owed--) this.push(this.first!);
    this.push(metadata);
  }

  private push(payload: Uint8Array): void {
    const { frames } = this;
    const index = frames.length;
    frames.push(payload);
    if (this.options.skipValidation || frames.repeats(index)) return;
    const refusal = whyHdr10PlusToolRefuses(frames.metadata(index, this.scratch));
    if (refusal) throw new InputError(`Frame ${index}: ${refusal} --skip-validation accepts it.`);
  }
}
