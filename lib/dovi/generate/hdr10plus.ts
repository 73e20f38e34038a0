import { scanHdr10PlusJson } from "../../hdr10plus/json/read.ts";
import { hdr10PlusPeak, type Hdr10PlusPeakSource } from "../../hdr10plus/peak.ts";
import { UNITS_PER_NIT } from "../../hdr10plus/syntax/metadata.ts";
import { type Input, toSource } from "../../media/source.ts";
import { InputError } from "../../rule/input_error.ts";
import { MAX_FRAMES, type RpuJobOptions } from "../intact.ts";
import { nitsToPqCode } from "../../media/pq.ts";
import type { MeasuredScene, Measurements } from "./config.ts";

/** Takes the luminance of each scene from its first frame. Without a scene summary, every change starts a scene. */
export async function measureHdr10Plus(
  input: Input,
  peakSource: Hdr10PlusPeakSource,
  { onProgress }: RpuJobOptions = {},
): Promise<Measurements> {
  const source = toSource(input);
  // The summary comes after the frames, so two numbers are kept for each. A missing peak is -1.
  const peaks: number[] = [];
  const averages: number[] = [];
  const { frameCount, sceneFirstFrameIndex, sceneFrameNumbers } = await scanHdr10PlusJson(source, ({ metadata }) => {
    if (peaks.length === MAX_FRAMES) throw new InputError(`There are more frames than the limit of ${MAX_FRAMES}.`);
    peaks.push(Math.round(hdr10PlusPeak(metadata, peakSource) ?? -1));
    averages.push(Math.round((metadata.windows[0]?.average_maxrgb ?? 0) / UNITS_PER_NIT));
  }, { onProgress: (position) => onProgress?.(position, source.size) });
  if (frameCount === 0) throw new InputError("The JSON has no HDR10+ frames.");

  // A cut from a longer film may keep that film's frame numbers.
  const stated = sceneFirstFrameIndex?.length && new Set(sceneFirstFrameIndex.map((n) => n - sceneFirstFrameIndex[0]));
  const starts: number[] = [];
  for (let i = 0; i < frameCount; i++) {
    if (stated ? stated.has(i) : peaks[i] !== peaks[i - 1] || averages[i] !== averages[i - 1]) starts.push(i);
  }
  const scenes = starts.map((first, i): MeasuredScene => {
    if (peaks[first] < 0) throw new InputError(`Frame ${first} has no values for the peak source ${peakSource}.`);
    const duration = (stated ? sceneFrameNumbers?.[i] : undefined) ?? (starts[i + 1] ?? frameCount) - first;
    return { duration, max: nitsToPqCode(peaks[first]), average: nitsToPqCode(averages[first]) };
  });
  return { frameCount, scenes };
}
