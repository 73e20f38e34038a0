// Runs FFmpeg's trace_headers filter, and reads its log as units with fields.
import { runProcess } from "./process.ts";

export interface TracedUnit {
  /** It comes from the decoder configuration, which FFmpeg also makes up for a raw stream. */
  extradata: boolean;
  /** FFmpeg's own names, with subscripts. */
  fields: { name: string; value: number }[];
}

export interface Trace {
  units: TracedUnit[];
  /** Why FFmpeg gave up. Units after the one at fault are left out. */
  error?: string;
}

const DEMUXERS = new Map(Object.entries({
  hevc: "hevc",
  obu: "obu",
  "av1-annexb": "av1",
  ivf: "ivf",
  mp4: "mov",
  matroska: "matroska",
  mpegts: "mpegts",
}));

export const TRACEABLE_FORMATS: readonly string[] = [...DEMUXERS.keys()];

const LINE = /^(?:\[(\S+) @ \S+\] )*\[(\w+)\] (.*)$/gm;
const FIELD = /^\d+ +(\S+) +[01]* = (-?\d+)\r?$/;
const FIRST_FIELDS = ["forbidden_zero_bit", "obu_forbidden_bit"];

/** Traces the first video track of a file. `format` is codeclint's name for the file's format. */
export async function traceHeaders(path: string, format: string, seconds: number): Promise<Trace> {
  const { status, stderr } = await runProcess("ffmpeg", [
    ...["-hide_banner", "-nostdin", "-nostats", "-loglevel", "repeat+level+info"],
    // Probing decodes pictures, which would take most of the time.
    ...["-skip_frame", "all", "-analyzeduration", "1", "-fpsprobesize", "0"],
    ...["-f", DEMUXERS.get(format)!, "-i", `file:${path}`],
    ...["-map", "0:v:0", "-c", "copy", "-copyinkf", "-bsf:v", "trace_headers", "-f", "null", "-"],
  ], seconds);
  return parseTrace(stderr, status);
}

export function parseTrace(log: string, status: number): Trace {
  const units: TracedUnit[] = [];
  let extradata = false;
  let lastError: string | undefined;
  for (const [, source, level, text] of log.matchAll(LINE)) {
    const failure = level === "error" || level === "fatal";
    if (failure) lastError = text.trim();
    if (source !== "trace_headers") continue;
    if (failure) return { units, error: lastError };
    const [, name, value] = FIELD.exec(text) ?? [];
    if (name === undefined) {
      if (/^(Extradata|Packet:)/.test(text)) extradata = text[0] === "E";
      continue;
    }
    if (FIRST_FIELDS.includes(name)) units.push({ extradata, fields: [] });
    units.at(-1)?.fields.push({ name, value: Number(value) });
  }
  return status === 0 && units.length > 0 ? { units } : { units, error: lastError ?? "It found no unit." };
}
