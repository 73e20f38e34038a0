import { MANIFEST_HEAD_SIZE, MANIFEST_NAMES, manifestFormat } from "../../../lib/container/detect.ts";
import type { HttpOptions } from "../../../lib/http/client.ts";
import { isRemote, shownUri } from "../../../lib/media/resource.ts";
import { peek } from "../../../lib/media/source.ts";
import type { CheckedFile, SkippedFile } from "../../../lib/report/checked_file.ts";
import { InputError } from "../../../lib/rule/input_error.ts";
import type { PixelChecks, ValidateOptions } from "../../../lib/validate/options.ts";
import { unreadable } from "../../../lib/validate/report.ts";
import { validate } from "../../../lib/validate/validate.ts";
import { unexpectedFailure } from "../../host/errors.ts";
import { refusing, resourceOpener } from "../../host/resources.ts";
import { runtime } from "../../host/runtime.ts";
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
export type CheckOptions = Omit<ValidateOptions, "inspector" | "onProgress" | "onWarning" | "decode"> & {
  http?: HttpOptions;
  /** A local manifest may name files on servers. */
  network?: boolean;
  /** The files that the run will write. A manifest may not name one. */
  outputs?: string[];
  /** The FFmpeg to decode with, for --decode. */
  ffmpeg?: string;
};

/** One for all the inputs, so that FFmpeg is asked only once what it can decode. */
const pixelChecksOf = new WeakMap<CheckOptions, Promise<PixelChecks>>();

export type Outcome = CheckedFile | { skipped: SkippedFile };

/** Checks one input. It never throws, so that one file can't end a run over many. */
export async function checkInput(input: InputSpec, options: CheckOptions, quiet: boolean = false): Promise<Outcome> {
  const path = shownUri(input.path);
  if (input.fault) return { path, ...unreadable(input.fault) };
  try {
    const file = await check(input, options, quiet).catch((error): CheckedFile => {
      if (!(error instanceof InputError)) throw error;
      return { path, ...unreadable(error.message), code: error.code };
    });
    if ("skipped" in file) return file;
    const foreign = input.inFolder && file.verdict === "unreadable" &&
      await (await import("./foreign_file.ts")).isForeignFile(file);
    return foreign ? { skipped: { path, reason: file.reason! } } : file;
  } catch (error) {
    return { path, ...unreadable(unexpectedFailure(error)) };
  }
}

async function check(input: InputSpec, given: CheckOptions, quiet: boolean): Promise<Outcome> {
  const { http, network, outputs, ffmpeg, ...options } = given;
  if (ffmpeg !== undefined && !pixelChecksOf.has(given)) {
    pixelChecksOf.set(given, loadPixelChecks(ffmpeg, http?.timeout));
  }
  const decode = await pixelChecksOf.get(given);
  const { path: uri, segments } = input;
  const path = shownUri(uri);
  const access = { ...http, origin: isRemote(uri) ? uri : undefined };
  const open = resourceOpener(access);
  const shown = (size?: number): ValidateOptions => ({
    ...options,
    decode,
    onProgress: quiet || !runtime.isTerminal("stderr") ? undefined : progress(path, size),
  });
  if (segments) {
    const { validateSegments } = await import("../../../lib/validate/segments.ts");
    const report = await validateSegments([uri, ...segments], open, shown());
    const findings = report.findings.map((finding) => ({ ...finding, segment: finding.at.source }));
    return { path, segments, ...report, findings };
  }
  const file = await open(uri);
  try {
    const { head, source } = await peek(file, MANIFEST_HEAD_SIZE);
    const manifest = manifestFormat(head);
    if (!manifest) return { path, ...await validate(source, shown(file.size)) };
    // The segments in a folder are checked as files, and must not count twice.
    if (input.inFolder) return { skipped: { path, reason: `This is ${MANIFEST_NAMES[manifest]}.`, manifest } };
    const { validateOpenManifest } = await import("../../../lib/manifest/validate.ts");
    let showProgress: ((done: number) => void) | undefined;
    const onSegment = quiet
      ? undefined
      : (done: number, total: number) => (showProgress ??= progress(path, total))(done);
    const opened = { size: source.size, seekable: source.seekable, read: source.read.bind(source), uri: file.uri };
    const settings = { ...options, decode, network, onSegment };
    return {
      path,
      ...await validateOpenManifest(uri, () => opened, refusing(outputs, resourceOpener(access, true)), settings),
    };
  } finally {
    file.close?.();
  }
}

async function loadPixelChecks(ffmpeg: string, timeout: number | undefined): Promise<PixelChecks> {
  const [{ pixelChecks }, { hostDecoder }] = await Promise.all([
    import("../../../lib/pixels/checker.ts"),
    import("../../host/ffmpeg.ts"),
  ]);
  return pixelChecks(hostDecoder(ffmpeg, timeout));
}
