import type { RpuConversion } from "../dovi/edit/transform.ts";
import { type Destination, toSink } from "../media/sink.ts";
import type { Input } from "../media/source.ts";
import { InputError } from "../rule/input_error.ts";
import { boolean, integer } from "../text/shape.ts";
import { nothingCounted, stripEdit } from "./edits/strip.ts";
import { editMetadata, refuseContainer } from "./metadata_job.ts";
import { checked, CONVERSION, DOVI_REWRITE } from "./option_shapes.ts";
import type { DoviRewriteOptions } from "./options.ts";
import { inPart } from "./part_error.ts";
import type { Warnings } from "./warnings.ts";

/** Options of `muxDovi`. `track` and `onProgress` are about the base layer. */
export interface DoviMuxOptions extends DoviRewriteOptions, RpuConversion {
  /** The track to read from the enhancement layer's file. */
  enhancementTrack?: number;
  /** Put a new access unit delimiter before each picture, in place of any that the base layer has. Default: true. */
  addDelimiters?: boolean;
  /** Remove the end of sequence and end of bitstream units from both layers. */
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
  output: Destination,
  options: DoviMuxOptions = {},
): Promise<DoviMuxResult> {
  options = checked(options, {
    ...DOVI_REWRITE,
    ...CONVERSION,
    enhancementTrack: integer(0),
    addDelimiters: boolean,
    removeEndOfSequence: boolean,
    discardEnhancement: boolean,
    trimEnhancement: boolean,
  });
  refuseContainer(options, "muxDovi");
  const { addDelimiters = true, removeEndOfSequence: dropEndOfSequence } = options;
  const layer = nothingCounted();
  let enhancementFrames = 0;
  const { counts } = await editMetadata(base, {
    edit: { ...options, addDelimiters, dropEndOfSequence, dropRpus: true, dropEnhancement: true },
    output: toSink(output),
    layerInput: async (warnings) => ({
      input: enhancement,
      track: options.enhancementTrack,
      edit: await stripEdit("hevc", { conversion: options, dropEndOfSequence }, layer, warnings),
      discard: options.discardEnhancement === true,
      separate: true,
      judge(frames: number, layerFrames: number): void {
        judgeLengths(frames, enhancementFrames = layerFrames, options, warnings);
        if (layer.rpus === 0) warnings.say("The enhancement layer has no RPUs, so the output has none.");
      },
    }),
  });
  return { frames: counts.frames, enhancementFrames };
}

function judgeLengths(frames: number, layerFrames: number, options: DoviMuxOptions, warnings: Warnings): void {
  if (layerFrames === 0) throw inPart("enhancement", new InputError("It has no pictures."));
  const mismatch = `Mismatched BL/EL frame count. Expected ${frames} frames, got ${layerFrames} frames in EL.`;
  if (layerFrames > frames && !options.trimEnhancement) {
    throw new InputError(`${mismatch} With --trim-el, the EL is trimmed to the BL length.`);
  }
  if (layerFrames > frames) warnings.say(`${mismatch} The EL was trimmed to the BL length.`);
  if (layerFrames < frames) warnings.say(`${mismatch} The last ${frames - layerFrames} frames have no EL or RPU.`);
}
