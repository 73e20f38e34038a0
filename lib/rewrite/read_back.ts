// Checks of a file that was just written, against the file that it was made from.
import type { ByteSource } from "../media/source.ts";
import type { Finding } from "../rule/findings.ts";
import { InputError } from "../rule/input_error.ts";
import { validate } from "../validate/validate.ts";
import type { Warnings } from "./warnings.ts";

/** The rules that more bytes in a frame can break. */
const BUFFER_RULES: readonly string[] = [
  "hevc/cpb-underflow",
  "hevc/cpb-underflow-from-period",
  "hevc/cpb-overflow",
  "hevc/cpb-overflow-from-period",
  "hevc/cpb-initial-delay",
  "av1/smoothing-buffer-underflow",
  "av1/smoothing-buffer-overflow",
  "av1/display-frame-late",
];

/** Warns if the units that were added break the buffer model that the stream states. */
export async function warnOfOverrun(
  input: ByteSource,
  output: ByteSource,
  track: number | undefined,
  warnings: Warnings,
): Promise<void> {
  const isOverrun = ({ rule }: Finding): boolean => BUFFER_RULES.includes(rule);
  const [overrun] = await notInInput((await validate(output, { track })).findings.filter(isOverrun), input, track);
  if (!overrun) return;
  warnings.say(
    `With the added metadata, the stream no longer fits the buffer (HRD) that it states. ${overrun.message} ` +
      `Most players accept this, but a strict verifier reports ${overrun.rule}. ` +
      `To avoid it, give the metadata to the encoder.`,
  );
}

/** Refuses an output that can't be read, that has an error that is new, or that has fewer than `frames` frames. */
export async function checkWritten(
  input: ByteSource,
  output: ByteSource,
  { frames, onProgress }: { frames?: number; onProgress?: (position: number) => void } = {},
): Promise<void> {
  const report = await validate(output, { onProgress });
  const errors = report.findings.filter(({ rule, severity }) => severity === "error" && !BUFFER_RULES.includes(rule));
  const [fresh] = await notInInput(errors, input, undefined);
  const isWhole = frames === undefined || report.streams.some(({ pictures }) => (pictures ?? 0) >= frames);
  const fault = report.reason ?? (fresh && `It has a new error, ${fresh.rule}: ${fresh.message}`) ??
    (isWhole ? undefined : `It does not have all ${frames} frames.`);
  if (fault === undefined) return;
  throw new InputError(`The new file failed its check, so the input was not replaced. ${fault}`, { code: "read-back" });
}

async function notInInput(findings: Finding[], input: ByteSource, track: number | undefined): Promise<Finding[]> {
  if (findings.length === 0) return [];
  const before = (await validate(input, { track })).findings;
  return findings.filter(({ rule }) => !before.some((old) => old.rule === rule));
}
