import { loadDemuxer } from "../container/demux.ts";
import { DETECT_SIZE, detectFormat, type InputFormat } from "../container/detect.ts";
import { type ContainerFormat, noTrackError, type Track, type TrackSink } from "../container/track.ts";
import { type ByteSource, type Input, peek, toSource } from "../media/source.ts";
import { type Inspector, StructReader } from "../media/struct_reader.ts";
import { Findings } from "../rule/findings.ts";
import { InputError, OtherMediaError, suggestion } from "../rule/input_error.ts";
import { checkOptions } from "../text/options.ts";
import { layerTracksInStep } from "./layer_tracks.ts";
import { parseFrameRate, ruleSettings, VALIDATE_OPTIONS, type ValidateOptions } from "./options.ts";
import { conclude, type StreamReport, unreadable, type ValidationReport } from "./report.ts";
import type { Target } from "./targets/target.ts";
import { supplementalCodecs } from "./supplemental_codecs.ts";
import { type Run, type RunHooks, TrackChecker } from "./track_checker.ts";
import { settleVerdicts } from "./verdicts.ts";

/**
 * Checks a stream, a container, a metadata file or a struct in JSON, in one pass. The format is told from the content.
 * An input that can't be checked gives the verdict "unreadable"; only a wrong option throws, with an `InputError`.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { validate } from "../../mod.ts";
 *
 * const file = await Deno.open("vectors/hevc/pattern.hevc");
 * const { verdict, streams, findings } = await validate(file.readable, { require: ["hevc:main10@5.1", "hdr10"] });
 * assert.equal(verdict, "pass");
 * assert.equal(streams[0].pictures, 24);
 * for (const { severity, rule, message } of findings) console.log(`${severity}[${rule}]: ${message}`);
 * ```
 */
export function validate(input: Input, options: ValidateOptions = {}): Promise<ValidationReport> {
  return validateWith({}, input, options);
}

/** `validate`, with others taking part in its pass. */
export async function validateWith(hooks: RunHooks, input: Input, options: ValidateOptions): Promise<ValidationReport> {
  checkOptions(options, VALIDATE_OPTIONS);
  const targets = await checkRequest(options);
  const run: Run = {
    ...hooks,
    ...options.decode?.start(options),
    options,
    targets,
    layers: [],
    settings: ruleSettings(options),
    frameRate: options.frameRate === undefined ? undefined : parseFrameRate(options.frameRate),
    structReader: await structReaders(options.inspector),
  };
  let format: InputFormat | undefined;
  try {
    const { head, source } = await peek(toSource(input), DETECT_SIZE);
    format = detectFormat(head);
    if (format === "struct") return await (await import("./struct.ts")).validateStructFile(source, options);
    run.settings.noFixes = hooks.inParts || ["rpu", "hdr10plus-json", "mpegts"].includes(format);
    if (format === "rpu" || format === "hdr10plus-json") return await validateSidecar(source, format, run);
    return await validateContainer(source, format, run);
  } catch (error) {
    if (error instanceof OtherMediaError) return { ...unreadable(error.message, format), otherMedia: true };
    if (!(error instanceof InputError) || error.code === "wrong-argument") throw error;
    return { ...unreadable(error.message, format), code: error.code };
  } finally {
    await run.close?.();
  }
}

/** Warns of rule ids that are not known, and reads the targets. */
export async function checkRequest(options: ValidateOptions): Promise<Target[]> {
  if (options.rules) await warnOfUnknownRules(options);
  return await loadTargets(options.require);
}

/** A rule id may be misspelt, or come from a later version. */
async function warnOfUnknownRules({ rules = {}, onWarning = console.warn }: ValidateOptions): Promise<void> {
  const ids = new Set((await import("./catalog.ts")).RULES.map(({ id }) => id));
  for (const id of Object.keys(rules).filter((id) => !ids.has(id))) {
    onWarning(`codeclint: the rule "${id}" is not known, and is ignored.${suggestion(id, ids)}`);
  }
}

async function loadTargets(names: readonly string[] = []): Promise<Target[]> {
  return names.length === 0 ? [] : names.map((await import("./targets/parse.ts")).parseTarget);
}

async function structReaders(inspector: Inspector | undefined): Promise<Run["structReader"]> {
  if (!inspector) return () => new StructReader();
  const { TracingReader } = await import("../bits/tracer.ts");
  return (track) =>
    new StructReader({
      tracer: new TracingReader(),
      inspector: track === undefined ? inspector : (struct) => inspector({ ...struct, track }),
    });
}

async function validateContainer(source: ByteSource, format: ContainerFormat, run: Run): Promise<ValidationReport> {
  const { options } = run;
  const findings = new Findings(run.settings);
  const offered: Track[] = [];
  const checks: TrackChecker[] = [];
  const demux = await loadDemuxer(format);
  await demux(source, {
    findings,
    structs: run.structReader(),
    wholeUnits: run.wholeUnits || (options.deep === true && format !== "hevc" && format !== "mpegts"),
    checkpoint: run.checkpoint ?? options.onProgress,
    async open(track: Track): Promise<TrackSink | undefined> {
      offered.push(track);
      if (options.track !== undefined && track.id !== undefined && track.id !== options.track) return;
      if (!track.codec) {
        return void findings.skip("other-codec", `track ${track.id}`, `It is ${track.codecName}, not HEVC or AV1.`);
      }
      checks.push(await TrackChecker.open(track, track.codec, run));
      return run.intercept?.(checks.at(-1)!, track) ?? checks.at(-1);
    },
  });
  await run.finish?.();
  findings.at(-1).check(layerTracksInStep, run.layers);
  for (const check of checks) {
    settleVerdicts(check.stream.profiles, [findings, check.findings], check.unchecked);
    const supplemental = supplementalCodecs(check.stream);
    if (supplemental) check.stream.supplementalCodecString = supplemental;
  }
  const outcome = conclude([findings, ...checks.map((check) => check.findings)]);
  // A file too damaged to show its tracks has failed; one that is sound but has nothing to check is unreadable.
  if (checks.length === 0 && (offered.length > 0 || outcome.verdict === "pass")) {
    throw noTrackError(offered, options.track);
  }
  return { format, streams: checks.map((check) => check.stream), ...outcome };
}

async function validateSidecar(
  source: ByteSource,
  format: "rpu" | "hdr10plus-json",
  run: Run,
): Promise<ValidationReport> {
  const check = format === "rpu"
    ? (await import("./rpu_file.ts")).checkRpuFile
    : (await import("./hdr10plus_json.ts")).checkHdr10PlusJson;
  const findings = new Findings(run.settings);
  const context = { findings, structs: run.structReader(), series: run.options.series === true };
  const { pictures, profiles, series, hdr } = await check(source, context);
  const codec = format === "rpu" ? "dovi" : "hdr10plus";
  const stream: StreamReport = { codec, pictures, profiles, hdr: hdr ? [hdr] : [] };
  if (context.series) stream.series = series;
  if (run.targets.length > 0) (await import("./targets/checker.ts")).checkSidecarTargets(run.targets, stream, findings);
  settleVerdicts(profiles, [findings]);
  return { format, streams: [stream], ...conclude([findings]) };
}
