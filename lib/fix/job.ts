// The passes of `fix` over one file: survey, choose, write, and check what was written.
import type { InputFormat } from "../container/detect.ts";
import { MemorySink } from "../media/memory_sink.ts";
import { type ByteSource, type Input, type SeekableSink, toSource } from "../media/source.ts";
import { WrittenFile } from "../media/written_file.ts";
import type { Finding } from "../rule/findings.ts";
import { InputError, OtherMediaError } from "../rule/input_error.ts";
import { checkOptions } from "../text/options.ts";
import type { ValidationReport } from "../validate/report.ts";
import { parseTarget } from "../validate/targets/parse.ts";
import { validate } from "../validate/validate.ts";
import { Choice } from "./choice.ts";
import { readHdr10 } from "./hdr10_source.ts";
import { checkingOptions, FIX_OPTIONS, type FixOptions } from "./options.ts";
import { findingsOf, Outcome, refuseHarm } from "./outcome.ts";
import { runPass } from "./pass.ts";
import type { FixChange, FixReport } from "./report.ts";
import { type Survey, survey } from "./survey.ts";
import { TrackFacts } from "./track_facts.ts";
import { planTrack, type Request, type TrackPlan } from "./track_plan.ts";
import { parseValues } from "./values.ts";

/** Up to this size, a dry run writes the new file in memory and checks it. */
const MAX_REHEARSED_SIZE = 64 << 20;

const UNWRITABLE: Partial<Record<InputFormat, string>> = {
  "mpegts": "MPEG-TS can't be written. Copy the video into Matroska or MP4 first.",
  "rpu": 'This is an RPU file, not a video. "codeclint dovi editor" changes those.',
  "hdr10plus-json": 'This is HDR10+ JSON, not a video. "codeclint hdr10plus editor" changes that.',
  "struct": "This is JSON, not a video.",
};

/** The writer would frame such a file anew, and no change would say so. */
const MISFRAMED: readonly string[] = ["av1/temporal-delimiter", "av1/annexb-frame-unit"];

/** Checks the options, and reads the other file that they may name. */
export async function readRequest(options: FixOptions): Promise<Request> {
  checkOptions(options, FIX_OPTIONS);
  const [choice, values] = [new Choice(options), parseValues(options)];
  const borrowed = options.hdr10From ? await readHdr10(options.hdr10From) : {};
  return { choice, values, borrowed, hasTargets: Boolean(options.require?.length) };
}

export class FixJob {
  /** The tracks that will change. */
  private readonly changing: TrackPlan[] = [];
  private readonly outcome: Outcome;

  /** Finds what there is to fix. It throws an `InputError` for a file that it can't read or write. */
  static async open(input: Input, request: Request, options: FixOptions): Promise<FixJob> {
    const source = toSource(input);
    if (!source.seekable || source.size === undefined) {
      throw new InputError("fix reads its input more than once, so it needs a file, not a pipe or a stream.", {
        code: "input-not-seekable",
      });
    }
    const before = await survey(source, checkingOptions(options, "reading"));
    const { format, reason, code, otherMedia, streams } = before.report;
    if (format && UNWRITABLE[format]) throw new InputError(UNWRITABLE[format], { code: `unwritable-${format}` });
    // Without its samples, an init segment doesn't show what is right.
    if (code === "lone-segment" || (format === "mp4" && !reason && streams.every(({ pictures }) => pictures === 0))) {
      throw new InputError("This file has no pictures, or is one part of a stream in segments. Join the parts first.", {
        code: "unwritable-segment",
      });
    }
    if (reason !== undefined) {
      throw new (otherMedia ? OtherMediaError : InputError)(reason, { code: code ?? "unreadable" });
    }
    const job = new FixJob(source, before, request, options);
    for (const { track: { id } } of before.tracks) {
      const plan = await job.plan(source, before, id, request);
      if (plan.fixes.length === 0) continue;
      const steps = await runPass(source, plan.facts, plan.fixes, "first-change", options);
      if (steps.changedAny) job.changing.push(plan);
      else job.outcome.add(id, steps.logs);
    }
    const misframed = before.report.findings.find(({ rule }) => MISFRAMED.includes(rule));
    if (misframed && job.changesAnything) {
      throw new InputError(`The file's framing is damaged, so it can't be kept. ${misframed.message}`, {
        code: "damaged",
      });
    }
    return job;
  }

  private constructor(
    private readonly source: ByteSource,
    private readonly before: Survey,
    private readonly request: Request,
    private readonly options: FixOptions,
  ) {
    this.outcome = new Outcome(before.report, request.choice);
  }

  get format(): InputFormat {
    return this.before.report.format!;
  }

  get changesAnything(): boolean {
    return this.changing.length > 0;
  }

  /** Says what `write` would do. */
  async rehearse(): Promise<FixReport> {
    if (this.changesAnything && this.source.size! <= MAX_REHEARSED_SIZE) return await this.write(new MemorySink());
    for (const { facts, fixes } of this.changing) {
      this.outcome.add(
        facts.survey.track.id,
        (await runPass(this.source, facts, fixes, "all-changes", this.options)).logs,
      );
    }
    return this.outcome.report(this.changesAnything ? undefined : this.before.report, await this.unsafeChanges());
  }

  /**
   * Writes the fixed file and checks it. If this throws, what was written must be thrown away. Each track that changes
   * takes a pass of its own, and `scratch` holds the file between two of them.
   */
  async write(output: SeekableSink, scratch: () => SeekableSink = () => new MemorySink()): Promise<FixReport> {
    const { changing, options } = this;
    let source = this.source;
    if (changing.length === 0) await copy(source, output, options);
    for (const [index, planned] of changing.entries()) {
      const { id } = planned.facts.survey.track;
      // The pass before has moved the sample entries, which the survey knows by their offsets.
      const { facts, fixes } = index === 0
        ? planned
        : await this.plan(source, await survey(source, checkingOptions(options, "reading")), id, this.request);
      const file = new WrittenFile(index === changing.length - 1 ? output : scratch());
      this.outcome.add(id, (await runPass(source, facts, fixes, file, options)).logs);
      source = file;
    }
    const after = this.changesAnything
      ? await validate(source, checkingOptions(options, "checking"))
      : this.before.report;
    refuseHarm(this.before.report, after);
    return this.outcome.report(after, await this.unsafeChanges(after));
  }

  private plan(
    source: ByteSource,
    { report, tracks }: Survey,
    id: number | undefined,
    request: Request,
  ): Promise<TrackPlan> {
    const options = checkingOptions(this.options, "reading");
    const targets = (options.require ?? []).map((target) => parseTarget(target));
    const facts = new TrackFacts(tracks.find(({ track }) => track.id === id)!, targets, source, options);
    return planTrack(facts, findingsOf(report, id), request);
  }

  /** Tries the unsafe fixes without an output. */
  private async unsafeChanges({ findings }: ValidationReport = this.before.report): Promise<FixChange[]> {
    const { source, before, request, options } = this;
    const isHeldBack = (finding: Finding): boolean => request.choice.obstacle(finding, findings)?.reason === "unsafe";
    const held = findings.filter(isHeldBack);
    const outcome = new Outcome(before.report, request.choice);
    for (const { track: { id } } of before.tracks) {
      if (!held.some(({ at }) => at.track === id)) continue;
      const { facts, fixes } = await this.plan(source, before, id, { ...request, choice: request.choice.widened });
      // A file that can't be rewritten is no reason to fail a run that had nothing to write.
      const steps = await runPass(source, facts, fixes, "all-changes", options)
        .catch((error) => error instanceof InputError ? undefined : Promise.reject(error));
      outcome.add(id, steps?.logs.filter(({ chosen }) => chosen.fix.safety === "unsafe") ?? []);
    }
    return outcome.changes;
  }
}

async function copy(source: ByteSource, output: SeekableSink, { onProgress }: FixOptions): Promise<void> {
  const buffer = new Uint8Array(Math.min(1 << 20, source.size! + 1));
  for (let position = 0, count: number; (count = await source.read(buffer, position)) > 0; position += count) {
    await output.write(buffer.subarray(0, count));
    onProgress?.(position + count, "writing");
  }
}
