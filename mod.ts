/**
 * Checks HEVC, AV1, HDR10, HDR10+ and Dolby Vision against their standards, and edits their metadata.
 *
 * @example
 * ```ts
 * import { renderText, validate } from "./mod.ts";
 *
 * const path = "vectors/hevc/pattern.hevc";
 * const report = await validate(await Deno.readFile(path), { require: ["hdr10"] });
 * console.log(renderText([{ path, ...report }]));
 * ```
 *
 * @module
 */

export { validate } from "./lib/validate/validate.ts";
export { validateSegments } from "./lib/validate/segments.ts";
export { type ManifestOptions, validateManifest } from "./lib/manifest/validate.ts";
export { memoryOpener } from "./lib/manifest/memory.ts";
export { httpOpener } from "./lib/http/open.ts";
export { type StructDocument, validateStruct } from "./lib/validate/struct.ts";
export { RULES } from "./lib/validate/catalog.ts";
export { type TargetInfo, TARGETS } from "./lib/validate/targets/list.ts";
export { type DenoFile, type NodeFile, randomAccess } from "./lib/media/random_access.ts";
export { InputError } from "./lib/rule/input_error.ts";

export type { InputFormat, ManifestFormat } from "./lib/container/detect.ts";
export type { ContainerFormat } from "./lib/container/track.ts";
export type { TracedField } from "./lib/bits/tracer.ts";
export type { HttpOptions } from "./lib/http/client.ts";
export type { ByteRange, OpenResource, Resource } from "./lib/media/resource.ts";
export type { Series } from "./lib/media/series.ts";
export type { Destination, NodeWritable } from "./lib/media/sink.ts";
export type { ByteSink, ByteSource, Input, SeekableSink } from "./lib/media/source.ts";
export type { InspectedStruct, Inspector } from "./lib/media/struct_reader.ts";
export type { Colour, Ratio, VideoFormat } from "./lib/media/video_format.ts";
export type { Finding, FindingLocation, NotChecked } from "./lib/rule/findings.ts";
export type { ProfileVerdict } from "./lib/rule/profile.ts";
export type { Demand, RuleInfo, Severity } from "./lib/rule/rule.ts";
export type { PixelChecks, ValidateOptions } from "./lib/validate/options.ts";
export type { LadderValues, Rung } from "./lib/validate/ladder.ts";
export type {
  FileReport,
  PixelSummary,
  StreamChange,
  StreamReport,
  ValidationReport,
  Verdict,
} from "./lib/validate/report.ts";

// Each api.ts lists the public names of its folder.
export * from "./lib/hevc/api.ts";
export * from "./lib/av1/api.ts";
export * from "./lib/hdr10/api.ts";
export * from "./lib/hdr10plus/api.ts";
export * from "./lib/dovi/api.ts";
export * from "./lib/dovi/edit/api.ts";
export * from "./lib/pixels/api.ts";
export * from "./lib/rewrite/api.ts";
export * from "./lib/fix/api.ts";
export * from "./lib/plot/api.ts";
export * from "./lib/report/api.ts";
