import type { RpuConversion } from "../dovi/edit/transform.ts";
import type { ByteSink, Input } from "../media/source.ts";
import { InputError } from "../rule/input_error.ts";
import { refuseLongWait } from "./held_stream.ts";
import { HeldHevc } from "./hevc/held.ts";
import type { DoviRewriteOptions, StreamEdit, VideoOptions } from "./options.ts";
import { Output } from "./output.ts";
import { inPart } from "./part_error.ts";
import { readVideo } from "./read.ts";
import { handler, keptRpus, requireHevc } from "./rewrite.ts";
import { Warnings } from "./warnings.ts";

/** Options of `muxDovi`. `track` and `onProgress` are about the base layer. */
export interface DoviMuxOptions extends DoviRewriteOptions, RpuConversion {
  /** The track to read from the enhancement layer's file. */
  enhancementTrack?: number;
  /** Put a new access unit delimiter before each picture, in place of any that the base layer has. Default: true. */
  addDelimiters?: boolean;
  /** Leave the end of sequence and end of bitstream units of both layers out. */
  removeEndOfSequence?: boolean;
  /** Take only the RPUs of the enhancement layer. */
  discardEnhancement?: boolean;
  /** Cut an enhancement layer that is longer than the base layer. Otherwise that is an `InputError`. */
  trimEnhancement?: boolean;
}

/** The lengths of the two layers. */
export interface DoviMuxResult {
  /** The pictures of the base layer, and so of the output. */
  frames: number;
  /** The pictures of the enhancement layer. */
  enhancementFrames: number;
}

/** Interleaves two HEVC streams, a base layer and an enhancement layer with its RPUs, into one. */
export async function muxDovi(
  base: Input,
  enhancement: Input,
  output: ByteSink,
  options: DoviMuxOptions = {},
): Promise<DoviMuxResult> {
  const warnings = new Warnings(options.onWarning);
  const shared: StreamEdit = { startCode: options.startCode, dropEndOfSequence: options.removeEndOfSequence };
  const { addDelimiters = true, dropHdr10Plus, discardEnhancement } = options;
  const baseEdit = { ...shared, addDelimiters, dropHdr10Plus, dropRpus: true, dropEnhancement: true };
  const layerEdit = { ...shared, conversion: options, dropEnhancement: discardEnhancement };
  const first = new HeldHevc("base-layer", baseEdit, warnings);
  const second = new HeldHevc("enhancement-layer", layerEdit, warnings, await keptRpus(layerEdit, "hevc", warnings));
  const layer = new PausedReading((pause) =>
    readLayer(enhancement, second, { track: options.enhancementTrack }, warnings, pause)
  );
  const out = new Output(output);

  await readLayer(base, first, options, warnings, async () => {
    let taken = 0;
    for (const picture of first.decoded) {
      if (taken === second.decoded.length) {
        second.decoded.length = taken = 0;
        while (second.decoded.length === 0 && await layer.resume()) refuseLongWait(second);
      }
      first.write(picture, out);
      if (taken < second.decoded.length) second.write(second.decoded[taken++], out);
      if (out.due) await out.flush();
    }
    first.decoded.length = 0;
    second.decoded.splice(0, taken);
    refuseLongWait(first);
  });
  const { frames } = first.counts;
  if (frames === 0) throw new InputError("The base layer has no pictures, so there is nothing to write.");
  // The rest is read only to be counted.
  do {
    second.held.dropTo(second.held.end);
    second.decoded.length = 0;
  } while (await layer.resume());
  judgeLengths(frames, second, options, warnings);
  await out.flush();
  return { frames, enhancementFrames: second.counts.frames };
}

function judgeLengths(frames: number, { counts }: HeldHevc, options: DoviMuxOptions, warnings: Warnings): void {
  if (counts.frames === 0) throw inPart("enhancement", new InputError("It has no pictures."));
  const mismatch = `Mismatched BL/EL frame count. Expected ${frames} frames, got ${counts.frames} frames in EL.`;
  if (counts.frames > frames && !options.trimEnhancement) {
    throw new InputError(`${mismatch} With --trim-el, the EL is trimmed to the BL length.`);
  }
  if (counts.frames > frames) warnings.say(`${mismatch} The EL was trimmed to the BL length.`);
  if (counts.frames < frames) warnings.say(`${mismatch} The last ${frames - counts.frames} frames have no EL or RPU.`);
  if (counts.rpus === 0) warnings.say("The enhancement layer has no RPUs, so the output has none.");
}

function readLayer(
  input: Input,
  stream: HeldHevc,
  options: VideoOptions,
  warnings: Warnings,
  drain: () => Promise<void>,
): Promise<unknown> {
  return readVideo(input, {
    options,
    warnings,
    purpose: "rewrite",
    open(video) {
      requireHevc(video);
      return handler(video, stream, drain);
    },
  });
}

/** Runs the reading of the enhancement layer chunk by chunk, since a demuxer can't be pulled from. */
class PausedReading {
  private proceed: () => void;
  private report: { resolve(more: boolean): void; reject(error: unknown): void } | undefined;
  private ended = false;

  constructor(read: (pause: () => Promise<void>) => Promise<unknown>) {
    const pause = (): Promise<void> => {
      this.report!.resolve(true);
      return new Promise((resolve) => this.proceed = resolve);
    };
    this.proceed = () => {
      read(pause).then(() => {
        this.ended = true;
        this.report!.resolve(false);
      }, (error) => this.report!.reject(inPart("enhancement", error)));
    };
  }

  /** Reads on to the next pause. Gives false at the end. */
  resume(): Promise<boolean> {
    if (this.ended) return Promise.resolve(false);
    return new Promise((resolve, reject) => {
      this.report = { resolve, reject };
      this.proceed();
    });
  }
}
