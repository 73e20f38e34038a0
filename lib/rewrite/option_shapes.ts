// Checks the options that a library call was given.
import type { RpuConversion } from "../dovi/edit/transform.ts";
import { callback, checkOptions, type OptionShapes } from "../text/options.ts";
import { anything, boolean, integer, number, oneOf, record } from "../text/shape.ts";
import type { DoviRewriteOptions, VideoExtractOptions, VideoOptions, VideoRewriteOptions } from "./options.ts";

const VIDEO: OptionShapes<VideoOptions> = { track: integer(0), onProgress: callback, onWarning: callback };

export const EXTRACT: OptionShapes<VideoExtractOptions> = { ...VIDEO, limit: number };

export const REWRITE: OptionShapes<VideoRewriteOptions> = {
  ...VIDEO,
  av1Framing: oneOf(["ivf", "obu", "av1-annexb"]),
  keepContainer: boolean,
  replacesInput: boolean,
  crc32: callback,
};

export const DOVI_REWRITE: OptionShapes<DoviRewriteOptions> = {
  ...REWRITE,
  dropHdr10Plus: boolean,
  startCode: oneOf(["four", "annex-b"]),
};

export const CONVERSION: OptionShapes<RpuConversion> = {
  mode: integer(0, 5),
  crop: boolean,
  editConfig: record(anything),
};

/** The options that are known and have a value. So a key that is reported as ignored can't reach the edits. */
export function checked<T extends object>(options: T, shapes: OptionShapes<T>): T {
  checkOptions(options, shapes);
  return Object.fromEntries(Object.keys(shapes).map((key) => [key, options[key as keyof T] ?? undefined])) as T;
}
