import type { LoadedVector } from "../../../conformance/load.ts";
import { OBU_TEMPORAL_DELIMITER } from "../../../lib/av1/syntax/obu.ts";
import { obuType } from "../../../lib/container/av1/framing.ts";
import { videoOf } from "../decoding.ts";
import { ivfFile, TEMPORAL_DELIMITER } from "./build.ts";

/** An MP4 or Matroska vector with its AV1 samples in an IVF file, for decoders that read no container. */
export async function rawVector(vector: LoadedVector): Promise<LoadedVector> {
  if (vector.input.format !== "mp4" && vector.input.format !== "matroska") return vector;
  const { units } = (await videoOf(vector.input, vector.bytes))!;
  const samples = Map.groupBy(
    units.filter(({ bytes }) => obuType(bytes[0]) !== OBU_TEMPORAL_DELIMITER),
    ({ times }) => times,
  );
  const file = ivfFile([...samples.values()].map((obus) => [TEMPORAL_DELIMITER, ...obus.map(({ bytes }) => bytes)]));
  return { ...vector, input: { format: "ivf" }, bytes: () => Promise.resolve(file) };
}
