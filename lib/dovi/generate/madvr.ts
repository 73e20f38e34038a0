// A madVR measurement file, all little-endian: "mvr+", a header of 32-bit words, three lists with a word for each
// scene, a record of 16-bit words for each frame and, if the flags are 3, a 16-bit target luminance for each frame.
import { hasPrefix } from "../../bits/bytes.ts";
import { type ByteSource, type Input, readFully, toSource } from "../../media/source.ts";
import { InputError } from "../../rule/input_error.ts";
import { MAX_FRAMES, type RpuJobOptions } from "../intact.ts";
import { MAX_PQ_CODE, nitsToPq, nitsToPqCode } from "../../media/pq.ts";
import type { MeasuredScene, Measurements } from "./config.ts";

const HAS_CUSTOM_TARGETS = 3;
const FRAMES_PER_READ = 512;
/** Histogram counts are in 1/640 of a percent. */
const UNITS_PER_PERCENT = 640;

/** Reads the measurements in one pass. With `useCustomTargets`, a file that has them gives a peak for each frame. */
export async function measureMadVr(
  input: Input,
  useCustomTargets: boolean,
  { onProgress }: RpuJobOptions = {},
): Promise<Measurements> {
  const file = new WordReader(toSource(input));
  const magic = new Uint8Array(4);
  file.position = await readFully(file.source, magic, 0);
  if (!hasPrefix(magic, "mvr+")) {
    throw new InputError('This is not a madVR measurement file: it must start with "mvr+".');
  }
  const [version, , sceneCount, frameCount, flags, maxCll] = await file.words(6, "header");
  const [maxFall = 0] = await file.words(version >= 6 ? 3 : version === 5 ? 2 : 0, "header");
  if (flags === 0) throw new InputError("The measurement is incomplete: madVR did not finish it.");
  if (frameCount === 0) throw new InputError("The file has no measured frames.");
  if (frameCount > MAX_FRAMES) throw new InputError(`The file has ${frameCount} frames; the limit is ${MAX_FRAMES}.`);
  if (sceneCount > frameCount) throw new InputError(`The file has ${sceneCount} scenes in ${frameCount} frames.`);
  const starts = await file.words(sceneCount, "scenes");
  const ends = await file.words(sceneCount, "scenes");
  const peaks = await file.words(sceneCount, "scenes");

  const averages = await frameAverages(file, version, frameCount, onProgress);
  const stored = flags === HAS_CUSTOM_TARGETS ? await file.view(2 * frameCount, "custom targets") : undefined;
  const targets = stored && useCustomTargets
    ? Uint16Array.from({ length: frameCount }, (_, i) => nitsToPqCode(stored.getUint16(2 * i, true)))
    : undefined;

  let covered = 0;
  const scenes = Array.from(starts, (start, i): MeasuredScene => {
    const end = ends[i];
    if (end <= start || end > frameCount) {
      throw new InputError(`Scene ${i} runs from frame ${start} to ${end - 1}, but the file has ${frameCount} frames.`);
    }
    covered += end - start;
    if (covered > frameCount) {
      throw new InputError(`The scenes overlap: scene ${i} takes them past ${frameCount} frames.`);
    }
    const average = averages.subarray(start, end).reduce((a, b) => Math.max(a, b));
    return { duration: end - start, max: nitsToPqCode(peaks[i]), average, frameMax: targets?.subarray(start, end) };
  });
  return { frameCount, scenes, maxCll, maxFall };
}

/** The average of each frame's luminance histogram, as a 12-bit PQ code. */
async function frameAverages(
  file: WordReader,
  version: number,
  count: number,
  onProgress: RpuJobOptions["onProgress"],
): Promise<Uint16Array> {
  const levels = binLevels(version);
  const peaksSize = version >= 6 ? 6 : 2;
  const recordSize = peaksSize + 2 * levels.length + (version >= 5 ? 2 * 31 : 0);
  const averages = new Uint16Array(count);
  for (let first = 0; first < count; first += FRAMES_PER_READ) {
    const batch = Math.min(FRAMES_PER_READ, count - first);
    const records = await file.view(batch * recordSize, "frames");
    for (let i = 0; i < batch; i++) {
      averages[first + i] = Math.round(histogramMean(records, i * recordSize + peaksSize, levels) * MAX_PQ_CODE);
    }
    onProgress?.(first, count);
  }
  return averages;
}

/** The PQ signal that dovi_tool counts each bin as. From version 5, 64 bins reach to 100 cd/m² and 192 lie above. */
function binLevels(version: number): Float64Array {
  const stride = (range: number, bins: number): number => range / bins + range / bins / 2;
  if (version < 5) return Float64Array.from({ length: 31 }, (_, i) => i * stride(1, 31));
  const sdrPeak = nitsToPq(100);
  const level = (i: number): number =>
    i <= 64 ? i * stride(sdrPeak, 64) : sdrPeak + (i - 63) * stride(1 - sdrPeak, 192);
  return Float64Array.from({ length: 256 }, (_, i) => level(i));
}

function histogramMean(records: DataView, at: number, levels: Float64Array): number {
  let weighted = 0;
  let total = 0;
  for (let bin = 0; bin < levels.length; bin++) {
    const percent = records.getUint16(at + 2 * bin, true) / UNITS_PER_PERCENT;
    weighted += levels[bin] * (percent / 100);
    total += percent;
  }
  return total === 0 ? 1 : Math.min(weighted * (100 / total), 1);
}

class WordReader {
  readonly source: ByteSource;
  position = 0;
  private buffer = new Uint8Array(0);

  constructor(source: ByteSource) {
    this.source = source;
  }

  /** The next `size` bytes, valid until the next call. */
  async view(size: number, part: string): Promise<DataView> {
    const cutShort = (): InputError => new InputError(`The file ends inside its ${part}.`);
    if (this.position + size > (this.source.size ?? Infinity)) throw cutShort();
    if (size > this.buffer.length) this.buffer = new Uint8Array(size);
    if (await readFully(this.source, this.buffer.subarray(0, size), this.position) < size) throw cutShort();
    this.position += size;
    return new DataView(this.buffer.buffer, 0, size);
  }

  async words(count: number, part: string): Promise<Uint32Array> {
    const view = await this.view(4 * count, part);
    return Uint32Array.from({ length: count }, (_, i) => view.getUint32(4 * i, true));
  }
}
