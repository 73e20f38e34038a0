// For tests: RPUs, RPU files and XML.
import { concatBytes, fromHex } from "../bits/bytes.ts";
import type { ByteSink } from "../media/source.ts";
import { type CompleteRpu, defaultRpu } from "./defaults.ts";
import type { RpuGeneratorConfig } from "./generate/config.ts";
import { encodeRpu, readRpus } from "./rpus.ts";
import { newBlock } from "./syntax/levels.ts";
import type { Rpu } from "./syntax/rpu.ts";

export const SAMPLE_CONFIG: RpuGeneratorConfig = {
  length: 1,
  level6: {
    max_display_mastering_luminance: 4000,
    min_display_mastering_luminance: 50,
    max_content_light_level: 900,
    max_frame_average_light_level: 200,
  },
  default_metadata_blocks: [{ Level1: { min_pq: 3, max_pq: 3000, avg_pq: 1500 } }],
};

/** What dovi_tool 2.3.1 generates from `SAMPLE_CONFIG`. */
export const SAMPLE_FILE: Uint8Array = fromHex(`
  0000000119080908406136506f003ff801ffc00fffd0000008000006800000400000340000030200000301a2566000035ea2
  566f9fceb1c256644ca00000100000030080000003008000000301c36224301860a5e308e0514000001a63e5affff0000003
  00000300000300060207dce01510300801ddc2ee0080500000030000030000030120c1f4000640708019044120050b011000
  007fc00040776c1fa180`);

export function rpuFileOf(rpus: readonly Rpu[]): Uint8Array {
  return concatBytes(rpus.flatMap((rpu) => [[0, 0, 0, 1], encodeRpu(rpu, "escaped")]));
}

/** RPUs whose level 1 `min_pq` is their frame number. Only the first starts a scene. */
export function numberedRpus(count: number, cm: "2.9" | "4.0" = "4.0"): CompleteRpu[] {
  return Array.from({ length: count }, (_, frame) => {
    const rpu = defaultRpu(cm);
    rpu.dm.scene_refresh_flag = frame === 0 ? 1 : 0;
    rpu.dm.cmv29.blocks[0] = newBlock(1, { min_pq: frame, max_pq: 3000, avg_pq: 1500 });
    return rpu;
  });
}

export async function bytesWritten(job: (output: ByteSink) => Promise<unknown>): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  await job({ write: (bytes) => void parts.push(bytes.slice()) });
  return concatBytes(parts);
}

export async function rpusWritten(job: (output: ByteSink) => Promise<unknown>): Promise<Rpu[]> {
  return await Array.fromAsync(readRpus(await bytesWritten(job)));
}

/** `bytes` as a stream of pieces of `size` bytes. */
export function inPieces(bytes: Uint8Array, size: number): ReadableStream<Uint8Array> {
  let at = 0;
  return new ReadableStream({
    pull: (stream) => at < bytes.length ? stream.enqueue(bytes.subarray(at, at += size)) : stream.close(),
  });
}
