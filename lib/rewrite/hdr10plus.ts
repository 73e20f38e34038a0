import { Hdr10PlusFrames } from "../hdr10plus/frames.ts";
import { newHdr10PlusMetadata } from "../hdr10plus/syntax/metadata.ts";
import { whyHdr10PlusToolRefuses } from "../hdr10plus/tool_refusal.ts";
import { type Destination, toSink } from "../media/sink.ts";
import type { Input } from "../media/source.ts";
import type { Codec } from "../media/unit.ts";
import { InputError } from "../rule/input_error.ts";
import { boolean } from "../text/shape.ts";
import type { MetadataFeed } from "./edits/inject.ts";
import { t35SeiUnit } from "./hevc/hdr10plus_sei.ts";
import { editMetadata } from "./metadata_job.ts";
import { checked, REWRITE } from "./option_shapes.ts";
import type { VideoInjectResult, VideoRewriteOptions, VideoRewriteResult } from "./options.ts";
import { PartError } from "./part_error.ts";

/** Options of `injectHdr10Plus`. */
export interface Hdr10PlusInjectOptions extends VideoRewriteOptions {
  /** Accept metadata that fits neither profile A nor B. */
  skipValidation?: boolean;
}

/**
 * Writes a video with `frames`, which are in display order, in place of any HDR10+ that it has. `readHdr10PlusJson` and
 * `extractHdr10Plus` give such frames.
 *
 * @example
 * ```ts
 * import { encodeHdr10Plus, Hdr10PlusFrames, injectHdr10Plus, newHdr10PlusMetadata } from "../../mod.ts";
 *
 * const video = Uint8Array.fromBase64("EgAKEAAAAAf4AfgB+ATwoSIBKIAyCBAAsgAAAACA"); // One frame of AV1.
 * const frames = new Hdr10PlusFrames();
 * frames.push(encodeHdr10Plus(newHdr10PlusMetadata()));
 * const parts: Uint8Array[] = [];
 * const output = { write: (bytes: Uint8Array) => void parts.push(bytes.slice()) };
 * const result = await injectHdr10Plus(video, frames, output, { skipValidation: true });
 * console.assert(result.frames === result.metadataFrames);
 * ```
 */
export async function injectHdr10Plus(
  input: Input,
  frames: Hdr10PlusFrames,
  output: Destination,
  options: Hdr10PlusInjectOptions = {},
): Promise<VideoInjectResult> {
  options = checked(options, { ...REWRITE, skipValidation: boolean });
  if (!(frames instanceof Hdr10PlusFrames)) {
    throw new InputError('The frames must be an Hdr10PlusFrames, as readHdr10PlusJson returns in its "frames".', {
      code: "wrong-argument",
    });
  }
  if (frames.length === 0) throw new InputError("There are no HDR10+ frames to inject.");
  const feed = new Hdr10PlusFeed(frames, options.skipValidation === true);
  const edit = { ...options, dropHdr10Plus: true };
  const { counts } = await editMetadata(input, { edit, output: toSink(output), feed });
  return { ...counts, metadataFrames: frames.length };
}

/** Writes a video without its HDR10+. Other SEI messages in the same NAL unit are kept. */
export async function removeHdr10Plus(
  input: Input,
  output: Destination,
  options: VideoRewriteOptions = {},
): Promise<VideoRewriteResult> {
  options = checked(options, REWRITE);
  const edit = { ...options, dropHdr10Plus: true };
  const { counts, hint } = await editMetadata(input, { edit, output: toSink(output) });
  if (counts.hdr10PlusRemoved === 0) options.onWarning?.(`The video has no HDR10+ to remove.${hint}`);
  return counts;
}

class Hdr10PlusFeed implements MetadataFeed {
  readonly kind = "hdr10plus";
  private readonly scratch = newHdr10PlusMetadata();
  private hevc = true;
  private index = 0;
  private last: Uint8Array | undefined;

  constructor(private readonly frames: Hdr10PlusFrames, private readonly skipValidation: boolean) {}

  open(codec: Codec): void {
    this.hevc = codec === "hevc";
  }

  next(): Uint8Array | undefined {
    const { frames } = this;
    const index = this.index++;
    if (index >= frames.length || frames.repeats(index)) return this.last;
    const refusal = !this.skipValidation && whyHdr10PlusToolRefuses(frames.metadata(index, this.scratch), "json");
    if (refusal) throw new PartError("metadata", `Frame ${index}: ${refusal} --skip-validation accepts it.`);
    return this.last = this.hevc ? t35SeiUnit(frames.payload(index)) : frames.payload(index);
  }
}
