// Checks that codeclint reads the same value as FFmpeg's trace_headers for each field of each stream in a folder.
// Usage: check_against_ffmpeg.ts [--verbose] FOLDER|FILE ...
import { filesBelow, isFolder, withInput } from "../cli/host/input.ts";
import { type Trace, TRACEABLE_FORMATS, traceHeaders, type TraceInput } from "../conformance/adapters/ffmpeg_trace.ts";
import { compareTraces, type Comparison, count, ownUnits } from "./compare_traces.ts";
import { NoAnswer } from "../conformance/run.ts";
import { DETECT_SIZE, detectFormat } from "../lib/container/detect.ts";
import { peek } from "../lib/media/source.ts";
import { InputError } from "../lib/rule/input_error.ts";
import { printable } from "../lib/text/printable.ts";

const SECONDS_PER_BATCH = 300;
/** How many streams share one FFmpeg process, and how large they may be together. */
const [BATCH_STREAMS, BATCH_BYTES] = [24, 8 << 20];
const verbose = Deno.args.includes("--verbose");
const SHOWN = verbose ? Infinity : 8;
const say = (line: string): void => console.log(printable(line));

interface Result {
  path: string;
  /** Why FFmpeg gave up. */
  error?: string;
  comparison?: Comparison;
}

/** The streams among `paths`, in batches. */
async function batchesOf(paths: string[]): Promise<TraceInput[][]> {
  const batches: TraceInput[][] = [];
  let bytes = Infinity;
  for (const path of paths) {
    const { head, source } = await withInput(path, (input) => peek(input, DETECT_SIZE));
    const format = await Promise.try(detectFormat, head).catch(() => "");
    if (!TRACEABLE_FORMATS.includes(format)) continue;
    bytes += source.size ?? 0;
    if (bytes > BATCH_BYTES || batches.at(-1)!.length === BATCH_STREAMS) {
      batches.push([]);
      bytes = source.size ?? 0;
    }
    batches.at(-1)!.push({ path, format });
  }
  return batches;
}

/** A stream that codeclint can't read has no units, which is a difference. */
async function compare(path: string, trace: Trace): Promise<Result> {
  if (trace.units.length === 0) return { path, error: trace.error };
  const own = await withInput(path, ownUnits).catch((error) => {
    if (error instanceof InputError) return [];
    throw error;
  });
  return { path, error: trace.error, comparison: compareTraces(own, trace) };
}

async function compareAll(operands: string[]): Promise<Result[]> {
  const batches = await batchesOf(operands.flatMap((operand) => isFolder(operand) ? filesBelow(operand) : [operand]));
  const results: Result[][] = batches.map(() => []);
  const queue = batches.entries();
  await Promise.all(Array.from({ length: navigator.hardwareConcurrency }, async () => {
    for (const [k, batch] of queue) {
      const traces = await traceHeaders(batch, SECONDS_PER_BATCH);
      for (const [i, { path }] of batch.entries()) results[k].push(await compare(path, traces[i]));
    }
  }));
  return results.flat();
}

const results = await compareAll(Deno.args.filter((arg) => arg !== "--verbose")).catch((error) => {
  if (!(error instanceof InputError || error instanceof NoAnswer)) throw error;
  console.error(printable(`error: ${error instanceof NoAnswer ? "FFmpeg: " : ""}${error.message}`));
  Deno.exit(2);
});
for (const { path, error, comparison } of results) {
  if (!comparison) say(`not traced: ${path}: ${error}`);
  else if (comparison.endsEarly) say(`partly traced: ${path}: ${error ?? "The trace ends before the stream does."}`);
  for (const difference of comparison?.differences.slice(0, SHOWN) ?? []) say(`DIFFERS ${path}: ${difference}`);
}
const compared = results.flatMap(({ comparison }) => comparison ?? []);

const HEADINGS = {
  ffmpegUnits: "units only in FFmpeg",
  ownUnits: "units only in codeclint",
  ffmpegFields: "fields only in FFmpeg",
  ownFields: "fields only in codeclint",
};
const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
for (const key of Object.keys(HEADINGS) as (keyof typeof HEADINGS)[]) {
  const counts = new Map<string, number>();
  for (const { unpaired } of compared) for (const [name, amount] of unpaired[key]) count(counts, name, amount);
  const names = [...counts].sort((a, b) => b[1] - a[1]).map(([name, amount]) => `${name} (${amount})`);
  const more = names.length > SHOWN ? ` and ${names.length - SHOWN} more` : "";
  say(
    `${sum([...counts.values()])} ${HEADINGS[key]}${names.length > 0 ? ": " : ""}${
      names.slice(0, SHOWN).join(", ")
    }${more}`,
  );
}
const fields = sum(compared.map((result) => result.fields));
const differences = sum(compared.map((result) => result.differences.length));
say(
  `${compared.length} streams: ${fields} fields compared in ${sum(compared.map(({ units }) => units))} units, ` +
    `${differences} differences`,
);
Deno.exit(differences > 0 ? 1 : fields === 0 ? 2 : 0);
