import type { RpuConversion } from "../dovi/edit/transform.ts";
import { type Destination, toSink } from "../media/sink.ts";
import type { Input } from "../media/source.ts";
import { InputError } from "../rule/input_error.ts";
import { boolean } from "../text/shape.ts";
import { editMetadata, refuseContainer } from "./metadata_job.ts";
import { checked, CONVERSION, DOVI_REWRITE } from "./option_shapes.ts";
import type { DoviRewriteOptions, VideoRewriteResult } from "./options.ts";

/** Options of `convertDovi`. */
export interface DoviConvertOptions extends DoviRewriteOptions, RpuConversion {
  /** Discard the enhancement layer. */
  discardEnhancement?: boolean;
}

/** Options of `demuxDovi`. */
export interface DoviDemuxOptions extends DoviRewriteOptions, RpuConversion {}

/** Where `demuxDovi` writes. */
export interface DoviLayerSinks {
  /** Takes the base layer. Without it, only the enhancement layer is written. */
  base?: Destination;
  /** Takes the enhancement layer with the RPUs. */
  enhancement: Destination;
}

/**
 * Writes a video with each RPU converted. Without a mode, a crop or an edit config the RPUs are copied, and a damaged one
 * is a warning; otherwise it is an `InputError`.
 *
 * @example
 * ```ts
 * import { convertDovi, type Destination, type Input } from "../../mod.ts";
 *
 * async function profile7To81(video: Input, output: Destination): Promise<void> {
 *   const { rpus } = await convertDovi(video, output, { mode: 2, discardEnhancement: true });
 *   console.log(`${rpus} RPUs were converted.`);
 * }
 * ```
 */
export async function convertDovi(
  input: Input,
  output: Destination,
  options: DoviConvertOptions = {},
): Promise<VideoRewriteResult> {
  options = checked(options, { ...DOVI_REWRITE, ...CONVERSION, discardEnhancement: boolean });
  const edit = { ...options, conversion: options, dropEnhancement: options.discardEnhancement };
  const { counts, hint } = await editMetadata(input, { edit, output: toSink(output) });
  if (counts.rpus + counts.hdr10PlusRemoved === 0) options.onWarning?.(`The video has no RPUs to convert.${hint}`);
  return counts;
}

/** Splits an HEVC stream into its base layer and its enhancement layer. One without either part is an `InputError`. */
export async function demuxDovi(
  input: Input,
  sinks: DoviLayerSinks,
  options: DoviDemuxOptions = {},
): Promise<VideoRewriteResult> {
  options = checked(options, { ...DOVI_REWRITE, ...CONVERSION });
  refuseContainer(options, "demuxDovi");
  const [base, enhancement] = [sinks?.base ? toSink(sinks.base) : undefined, toSink(sinks?.enhancement)];
  const edit = { ...options, conversion: options, dropExtraRpus: true };
  const { counts, hint } = await editMetadata(input, { edit, output: base, layerOutput: enhancement });
  if (counts.rpus + counts.enhancementUnits === 0) {
    throw new InputError(`The video has no enhancement layer and no RPUs.${hint}`);
  }
  if (counts.enhancementUnits === 0) options.onWarning?.("The video has one layer, so the EL output holds only RPUs.");
  return counts;
}

/** Writes a video without its RPUs and its enhancement layer. */
export async function removeDovi(
  input: Input,
  output: Destination,
  options: DoviRewriteOptions = {},
): Promise<VideoRewriteResult> {
  options = checked(options, DOVI_REWRITE);
  const edit = { ...options, dropRpus: true, dropEnhancement: true };
  const { counts, hint } = await editMetadata(input, { edit, output: toSink(output) });
  if (counts.rpus + counts.enhancementUnits === 0) {
    options.onWarning?.(`The video has no Dolby Vision to remove.${hint}`);
  }
  return counts;
}
