export { pixelChecks } from "./checker.ts";
export type { DecodeJob, Decoder, DecodeSession, PictureLayout } from "./decoder.ts";
export { ffmpegDecoder, type FfmpegOptions, type StartFfmpeg } from "./ffmpeg/decoder.ts";
export type { RunningProgram } from "./ffmpeg/process.ts";
export type { TimeRange } from "./frame.ts";
export type { LightLevels } from "./light_tally.ts";
export { measure, type MeasureOptions } from "./measure.ts";
export type { Measurement } from "./measurement.ts";
export type { ActiveArea } from "./meter/bars.ts";
