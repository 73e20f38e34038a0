import type { Hdr10PlusPeakSource } from "../../hdr10plus/peak.ts";
import { type Destination, toSink } from "../../media/sink.ts";
import type { Input } from "../../media/source.ts";
import { InputError } from "../../rule/input_error.ts";
import { callback, checkOptions } from "../../text/options.ts";
import { anything, boolean, integer, oneOf, optional } from "../../text/shape.ts";
import type { ConfigWarningListener } from "../config_shapes.ts";
import { RPU_JOB_OPTIONS, type RpuJobOptions } from "../intact.ts";
import { type CheckedConfig, checkGeneratorConfig, planFromConfig, type RpuGeneratorConfig } from "./config.ts";
import { type Plan, type RpuGeneratorProfile, writePlan } from "./plan.ts";

/** Dolby Vision XML of version 2.0.5, 4.0.2 or 5.1.0. */
export interface RpuXmlSource {
  /** The XML. */
  xml: Input;
  /** The size of the coded picture, in pixels. Without it, level 5 has no bars. */
  canvas?: { width: number; height: number };
}

/** A generator config, with at most one kind of measurements for level 1. */
export interface RpuConfigSource {
  /** The config. */
  config: RpuGeneratorConfig;
  /** HDR10+ JSON. */
  hdr10plus?: Input;
  /** Where in it the peak of a scene is taken from. The default is `"histogram"`. */
  peakSource?: Hdr10PlusPeakSource;
  /** A madVR measurement file. */
  madvr?: Input;
  /** Takes the peak of each frame from the madVR file's custom targets, if it has them. */
  useCustomTargets?: boolean;
}

/** Options of `generateRpus`. */
export interface RpuGeneratorOptions extends RpuJobOptions {
  /** Overrides the config's profile. */
  profile?: RpuGeneratorProfile;
  /** Overrides the config's `long_play_mode`. */
  longPlayMode?: boolean;
  /** Is told of what has no effect. Without it, an unknown key in the config is an error. */
  onWarning?: ConfigWarningListener;
}

/**
 * Writes an RPU file as `dovi generate` does, and gives the number of frames.
 *
 * @example
 * ```ts
 * import { generateRpus } from "../../../mod.ts";
 *
 * const parts: Uint8Array[] = [];
 * const output = { write: (bytes: Uint8Array) => void parts.push(bytes.slice()) };
 * console.assert(await generateRpus({ config: { profile: "8.4", length: 24 } }, output) === 24);
 * ```
 */
export async function generateRpus(
  source: RpuXmlSource | RpuConfigSource,
  output: Destination,
  options: RpuGeneratorOptions = {},
): Promise<number> {
  checkOptions(options, { ...RPU_JOB_OPTIONS, profile: anything, longPlayMode: boolean, onWarning: callback });
  const plan = "xml" in source
    ? await xmlPlan(source, options)
    : await configPlan(checkGeneratorConfig(source.config, options.onWarning), source, options);
  return await writePlan(withOverrides(plan, options), toSink(output), options);
}

export async function xmlPlan({ xml, canvas }: RpuXmlSource, options: RpuGeneratorOptions): Promise<Plan> {
  for (const side of canvas ? ["width", "height"] as const : []) integer(0, 65535)(canvas?.[side], `canvas.${side}`);
  return await (await import("./xml.ts")).planFromXml(xml, canvas, options);
}

export async function configPlan(
  config: CheckedConfig,
  { hdr10plus, peakSource = "histogram", madvr, useCustomTargets = false }: Omit<RpuConfigSource, "config">,
  options: RpuJobOptions,
): Promise<Plan> {
  if (hdr10plus && madvr) throw new InputError("Give HDR10+ JSON or madVR measurements, not both.");
  const measured = hdr10plus
    ? await (await import("./hdr10plus.ts")).measureHdr10Plus(hdr10plus, peakSource, options)
    : madvr && await (await import("./madvr.ts")).measureMadVr(madvr, useCustomTargets, options);
  return planFromConfig(config, measured);
}

export function withOverrides(plan: Plan, options: RpuGeneratorOptions): Plan {
  const profile = optional(oneOf(["5", "8.1", "8.4"]), plan.profile)(options.profile, "profile");
  return { ...plan, profile, longPlay: options.longPlayMode ?? plan.longPlay };
}
