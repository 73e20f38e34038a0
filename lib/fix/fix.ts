import { MemorySink } from "../media/memory_sink.ts";
import { type Destination, isSeekable, toSink } from "../media/sink.ts";
import type { Input } from "../media/source.ts";
import { FixJob, readRequest } from "./job.ts";
import type { FixOptions } from "./options.ts";
import type { FixReport } from "./report.ts";

/**
 * Repairs what `validate` finds in raw HEVC, AV1, MP4 or Matroska, and leaves the pictures as they are. The output has
 * the input's format. With nothing to fix, it has the input's bytes. Without an output, this is a dry run.
 *
 * The input must be seekable: bytes, a Blob, or a file from `randomAccess`. The new file is validated, and a new error
 * throws an `InputError` with the code "read-back". An output from `randomAccess` is written directly, so throw it away
 * after any error. Any other output gets the file only once it has passed, and until then the file is held in memory.
 *
 * @example
 * ```ts
 * import { fix } from "../../mod.ts";
 *
 * const parts: Uint8Array[] = [];
 * const output = { write: (bytes: Uint8Array) => void parts.push(bytes.slice()) };
 * const { changes } = await fix(await Deno.readFile("vectors/hevc/pattern.hevc"), output, { maxCll: "1000,400" });
 * for (const { field, from, to, count } of changes) console.log(`${field}: ${from} to ${to}, ${count} times`);
 * ```
 */
export async function fix(input: Input, output: Destination | undefined, options: FixOptions = {}): Promise<FixReport> {
  const sink = output === undefined || output === null ? undefined : toSink(output);
  const job = await FixJob.open(input, await readRequest(options), options);
  if (!sink) return await job.rehearse();
  if (isSeekable(sink)) return await job.write(sink);
  const file = new MemorySink();
  const report = await job.write(file);
  await sink.write(file.bytes);
  return report;
}
