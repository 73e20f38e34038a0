// Edits a damaged MP4 or Matroska file. The result must be a refusal, or a file that has lost nothing but metadata.
import { isDeepStrictEqual } from "node:util";
import { isVcl } from "../../lib/hevc/syntax/nal.ts";
import { numberedFrames, numberedRpuFile } from "../fixtures/metadata.ts";
import * as api from "../../mod.ts";
import { SparseFile } from "../films/sparse_file.ts";
import { demuxed, type DemuxedTrack } from "../vectors/container/demuxed.ts";
import { BadResult, type Case } from "./case.ts";

const RPUS = numberedRpuFile(3);
const HDR10PLUS = numberedFrames(3);
const OBU_METADATA = 5;

type Options = api.DoviConvertOptions;
type FilmEdit = (input: Uint8Array, output: SparseFile, options: Options) => Promise<api.VideoRewriteResult>;

const EDITS: readonly FilmEdit[] = [
  (input, output, options) => api.injectRpus(input, RPUS, output, options),
  (input, output, options) => api.injectHdr10Plus(input, HDR10PLUS, output, options),
  api.removeHdr10Plus,
  api.removeDovi,
  api.convertDovi,
];

export async function fuzzFilm(c: Case, format: "mp4" | "matroska", options: Options): Promise<unknown> {
  const input = c.mutated(`${format}-film`, `${format}-film`, format);
  const output = new SparseFile();
  const result = await c.pick(EDITS)(input, output, { ...options, keepContainer: true });
  const before = await demuxed(input, { wholeUnits: true });
  const after = await demuxed(output, { wholeUnits: true }).catch((error) => {
    throw new BadResult(`The output can't be read: ${error.message}`);
  });
  const fresh = after.findings.list.find(({ rule, severity }) => severity === "error" && !before.rules.includes(rule));
  if (fresh) throw new BadResult(`The output has a new error, ${fresh.rule}: ${fresh.message}`);

  const edited = before.tracks.find(({ codec }) => codec);
  for (const track of before.tracks) {
    const written = after.tracks.find((other) => other.id === track.id);
    // The track of an enhancement layer joins that of its base layer.
    if (!written && result.enhancementUnits > 0) continue;
    const isEdited = track.id === edited?.id;
    // A sample that held only metadata is empty now, and the demuxer may skip it.
    if (isEdited && written && written.samples.length < track.samples.length) {
      track.samples = track.samples.filter((old) =>
        written.samples.some((now) => isDeepStrictEqual(old.times, now.times))
      );
    }
    const [old, now] = [track, written].map((one) => one && contentOf(one, isEdited));
    if (!isDeepStrictEqual(old, now)) throw new BadResult(`Track ${track.id} has changed.`);
  }
  return result;
}

/** What must stay of a track: its times, and its units, but for the metadata of the edited one. */
function contentOf({ codec, samples, units }: DemuxedTrack, isEdited: boolean): unknown {
  const isPictureData = (first: number): boolean =>
    codec === "hevc" ? isVcl(first >> 1 & 63) : (first >> 3 & 15) !== OBU_METADATA;
  return {
    samples: samples.map(({ times, sync, size }) => [times, sync, isEdited || size]),
    units: units.map(({ bytes }) => bytes).filter((bytes) => !isEdited || isPictureData(bytes[0])),
  };
}
