// Gives each stream vector that passes the MD5 of its pictures, or the reason why it has none.
import { inputBytes } from "../../conformance/builtin.ts";
import type { Vector } from "../../conformance/suite.ts";
import type { Codec, Unit } from "../../lib/media/unit.ts";
import { av1Decoding } from "./av1/decoding.ts";
import { demuxed } from "./container/demuxed.ts";
import type { Decoding } from "./recipe.ts";

const STREAM_FORMATS = ["hevc", "obu", "av1-annexb", "ivf", "mp4", "matroska", "mpegts"];
const DECODINGS: Partial<Record<Codec, (units: readonly Unit[]) => Decoding>> = { av1: av1Decoding };

/** `folder` is that of the vector's suite. What a recipe says of the decoding stands. */
export async function withPictures(vector: Vector, folder: string): Promise<Vector> {
  const { input, expect, undecodable } = vector;
  const stated = expect.md5 !== undefined || undecodable !== undefined;
  if (stated || expect.verdict !== "pass" || !STREAM_FORMATS.includes(input.format ?? "")) return vector;
  const bytes = await inputBytes(input, (file) => Deno.readFile(`${folder}/${file}`));
  const [track] = (await demuxed(bytes, { wholeUnits: true })).tracks;
  const decoding = track?.codec && DECODINGS[track.codec]?.(track.units);
  return { ...vector, expect: { ...expect, md5: decoding?.md5 }, undecodable: decoding?.undecodable };
}
