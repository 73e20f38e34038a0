import { TRACEABLE_FORMATS, traceHeaders } from "./ffmpeg_trace.ts";
import { FieldValues, parserOf, type Tool } from "./tool.ts";

/** The trace_headers filter. An input at which it gives up has failed. */
export const FFMPEG: Tool = {
  program: "ffmpeg",
  versionOption: "-version",
  skips: parserOf("hevc", "av1", "hdr10"),
  formats: TRACEABLE_FORMATS,
  async ask({ vector, path, seconds }) {
    const [{ units, error }] = await traceHeaders([{ path, format: vector.input.format! }], seconds);
    const values = new FieldValues();
    for (const { name, value } of units.flat()) values.add(name, value);
    return error ? { verdict: "fail", message: error } : { verdict: "pass", fields: values.fields };
  },
};
