// Gives each stream vector that passes the MD5 of its pictures, or the reason why it has none.
import { inputBytes } from "../../conformance/builtin.ts";
import { type KnownFailure, parseKnownFailures } from "../../conformance/known_failures.ts";
import type { Vector, VectorInput } from "../../conformance/suite.ts";
import type { Codec } from "../../lib/media/unit.ts";
import { av1Decoding } from "./av1/decoding.ts";
import { demuxed, type DemuxedTrack } from "./container/demuxed.ts";
import { hevcDecoding } from "./hevc/encoder/decoding.ts";
import type { Decoding } from "./recipe.ts";

const STREAM_FORMATS = ["hevc", "obu", "av1-annexb", "ivf", "mp4", "matroska", "mpegts"];
const DECODINGS: Partial<Record<Codec, (track: DemuxedTrack) => Decoding>> = {
  av1: ({ units }) => av1Decoding(units),
  hevc: ({ allUnits }) => hevcDecoding(allUnits),
};

/** The first video track of a vector, if it is a stream. */
export async function videoOf(
  { format = "" }: VectorInput,
  read: () => Promise<Uint8Array>,
): Promise<DemuxedTrack | undefined> {
  return STREAM_FORMATS.includes(format) ? (await demuxed(await read(), { wholeUnits: true })).tracks[0] : undefined;
}

/** The recorded disagreements of other programs with the vectors. */
export const KNOWN_FAILURES: KnownFailure[] = ["./known_failures.json", "./av1/known_failures.json"]
  .flatMap((path) => parseKnownFailures(JSON.parse(Deno.readTextFileSync(new URL(path, import.meta.url)))));

/** Why a vector that has pictures doesn't decode everywhere. */
function refusal(id: string): string | undefined {
  const failures = KNOWN_FAILURES.filter(({ adapter, vectors }) =>
    adapter?.endsWith("-decode") && vectors.includes(id)
  );
  return failures.map(({ reason }) => reason).join(" ") || undefined;
}

/** `folder` is that of the vector's suite. What a recipe says of the decoding stands. */
export async function withPictures(vector: Vector, folder: string): Promise<Vector> {
  const { input, expect, undecodable } = vector;
  if (expect.md5 !== undefined || undecodable !== undefined || expect.verdict !== "pass") return vector;
  const track = await videoOf(input, () => inputBytes(input, (file) => Deno.readFile(`${folder}/${file}`)));
  // An HEVC file beside its suite is the work of another encoder, whose reconstruction is not known.
  if (track?.codec === "hevc" && input.file !== undefined) return vector;
  const decoding = track?.codec && DECODINGS[track.codec]?.(track);
  return {
    ...vector,
    expect: { ...expect, md5: decoding?.md5 },
    undecodable: decoding?.undecodable ?? refusal(vector.id),
  };
}
