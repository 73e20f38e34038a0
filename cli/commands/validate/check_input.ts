import type { ByteSource } from "../../../lib/media/source.ts";
import type { CheckedFile, SkippedFile } from "../../../lib/report/checked_file.ts";
import { InputError } from "../../../lib/rule/input_error.ts";
import type { ValidateOptions } from "../../../lib/validate/options.ts";
import { unreadable, type ValidationReport } from "../../../lib/validate/report.ts";
import { validate } from "../../../lib/validate/validate.ts";
import { withInput } from "../../host/input.ts";
import { progress } from "../../host/terminal.ts";

/** One thing to check. */
export interface InputSpec {
  path: string;
  /** The media segments that follow the init segment in `path`. */
  segments?: string[];
  /** The user named only its folder, so it may be any kind of file. */
  inFolder?: boolean;
  /** `path` is a folder that can't be read, for this reason. */
  fault?: string;
}

/** The options that can be sent to a worker. */
export type CheckOptions = Omit<ValidateOptions, "inspector" | "onProgress">;

export type Outcome = CheckedFile | { skipped: SkippedFile };

/** Checks one input. It never throws, so that one file can't end a run over many. */
export async function checkInput(input: InputSpec, options: CheckOptions, quiet: boolean = false): Promise<Outcome> {
  const { path, segments } = input;
  if (input.fault) return { path, ...unreadable(input.fault) };
  const check = (source: ByteSource): Promise<ValidationReport> =>
    validate(source, { ...options, onProgress: quiet ? undefined : progress(path, source.size) });
  try {
    const checking = segments
      ? (await import("./segmented.ts")).checkSegmented(path, segments, check)
      : withInput(path, async (source) => ({ path, ...await check(source) }));
    const file = await checking.catch((error): CheckedFile => {
      if (!(error instanceof InputError)) throw error;
      return { path, ...unreadable(error.message), code: error.code };
    });
    const foreign = input.inFolder && file.verdict === "unreadable" &&
      await (await import("./foreign.ts")).isForeign(file);
    return foreign ? { skipped: { path, reason: file.reason! } } : file;
  } catch (error) {
    return { path, ...unreadable(`codeclint itself failed, which is a bug: ${error}`) };
  }
}
