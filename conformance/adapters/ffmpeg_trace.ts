// Runs FFmpeg's trace_headers filter, and reads its log as units with fields.
import { type Field, ourFields, type TraceLine } from "./ffmpeg_names.ts";
import { runProcess } from "./process.ts";

export interface Trace {
  /** The fields of each NAL unit or OBU, under codeclint's names. */
  units: Field[][];
  /** Why FFmpeg gave up. Units after the one at fault are left out. */
  error?: string;
}

export interface TraceInput {
  path: string;
  /** codeclint's name for the file's format. */
  format: string;
}

export const DEMUXERS = new Map(Object.entries({
  hevc: "hevc",
  obu: "obu",
  "av1-annexb": "av1",
  ivf: "ivf",
  mp4: "mov",
  matroska: "matroska",
  mpegts: "mpegts",
}));

/** The demuxers of these formats write each OBU anew before it is traced, which may change these fields. */
const REWRITTEN = new Map([["obu", ["obu_size"]], ["av1-annexb", ["obu_size", "obu_has_size_field"]]]);

export const TRACEABLE_FORMATS: readonly string[] = [...DEMUXERS.keys()];

const LINE = /^(?:\[(\S+) @ (\S+)\] )*\[(\w+)\] (.*)$/gm;
const FIELD = /^\d+ +(\S+) +([01]*) = (-?\d+)$/;
const FIRST_FIELDS = ["forbidden_zero_bit", "obu_forbidden_bit"];

/** Traces the first video track of each file. They share one process, since FFmpeg takes longer to start than to trace. */
export async function traceHeaders(inputs: readonly TraceInput[], seconds: number): Promise<Trace[]> {
  const { status, stderr } = await runProcess("ffmpeg", [
    ...["-hide_banner", "-nostdin", "-nostats", "-loglevel", "repeat+level+info"],
    // Probing would decode pictures, and repeat the parameter sets of a raw stream.
    ...inputs.flatMap(({ path, format }) => [
      ...["-nofind_stream_info", "-f", DEMUXERS.get(format)!],
      // With an edit list FFmpeg drops or repeats samples, and we read each of them once.
      ...format === "mp4" ? ["-ignore_editlist", "1"] : [],
      ...["-i", `file:${path}`],
    ]),
    ...inputs.flatMap((_, k) => [
      // The time stamp tells whose packets a filter traces. The last filter drops them.
      ...["-map", `${k}:v:0`, "-c", "copy", "-copyinkf", "-bsf:v", `setts=ts=${k},trace_headers,noise=dropamount=1`],
      // This muxer starts without a picture size.
      ...["-f", "mpegts", "-"],
    ]),
  ], seconds);
  const { traces, error } = parseLog(stderr);
  inputs.forEach(({ format }, k) => {
    const [trace, rewritten] = [traces.get(k), REWRITTEN.get(format)];
    if (trace && rewritten) {
      trace.units = trace.units.map((unit) => unit.filter(({ name }) => !rewritten.includes(name)));
    }
  });
  if (inputs.length === 1) {
    const [trace = { units: [] }] = traces.values();
    const complete = status === 0 && trace.units.length > 0;
    return [complete ? trace : { ...trace, error: trace.error ?? error ?? "It found no unit." }];
  }
  if (status === 0 && inputs.every((_, k) => traces.get(k)?.units.length)) return inputs.map((_, k) => traces.get(k)!);
  // One input that FFmpeg can't open stops all.
  const half = inputs.length >> 1;
  return [...await traceHeaders(inputs.slice(0, half), seconds), ...await traceHeaders(inputs.slice(half), seconds)];
}

/** The trace of each filter by the time stamp of its packets, and the first error from any other part of FFmpeg. */
export function parseLog(log: string): { traces: Map<number | undefined, Trace>; error?: string } {
  const filters = new Map<string, { stamp?: number; units: TraceLine[][]; error?: string }>();
  let error: string | undefined;
  for (const [, source, address, level, text] of log.matchAll(LINE)) {
    const failure = level === "error" || level === "fatal" ? text.trim() : undefined;
    if (source !== "trace_headers") {
      error ??= failure;
      continue;
    }
    if (!filters.has(address)) filters.set(address, { units: [] });
    const filter = filters.get(address)!;
    filter.error ??= failure;
    const field = FIELD.exec(text);
    if (!field) filter.stamp ??= /^Packet: .* pts (\d+)/.exec(text)?.map(Number)[1];
    if (!field || filter.error !== undefined) continue;
    if (FIRST_FIELDS.includes(field[1])) filter.units.push([]);
    filter.units.at(-1)?.push({ name: field[1], bits: field[2], value: Number(field[3]) });
  }
  const traces = [...filters.values()].map(({ stamp, units, error }) =>
    [stamp, { units: units.map(ourFields), error }] as const
  );
  return { traces: new Map(traces), error };
}
