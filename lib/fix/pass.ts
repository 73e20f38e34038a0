// One pass of the fixes over one track, with or without an output.
import { LEADING_BYTES } from "../media/fix_points.ts";
import type { SampleEntry } from "../media/sample.ts";
import type { ByteSink, ByteSource } from "../media/source.ts";
import type { Video } from "../rewrite/read.ts";
import { rewrite, type RewriteJob, writerFor } from "../rewrite/rewrite.ts";
import { Warnings } from "../rewrite/warnings.ts";
import { beforeFirstUnit } from "../rewrite/writers/annexb.ts";
import type { Writer } from "../rewrite/writers/writer.ts";
import { RecordFix } from "./dovi_record.ts";
import { editNeeds, FixEdit } from "./edit.ts";
import type { FixOptions } from "./options.ts";
import { type ChosenFix, Steps } from "./steps.ts";
import type { TrackFacts } from "./track_facts.ts";

/** A sink to write to, or how far to go without one. */
export type PassGoal = ByteSink | "first-change" | "all-changes";

/** Runs `fixes`, and gives what they did. */
export async function runPass(
  source: ByteSource,
  facts: TrackFacts,
  fixes: readonly ChosenFix[],
  goal: PassGoal,
  { crc32, onProgress, onWarning }: FixOptions,
): Promise<Steps> {
  const steps = await Steps.start(fixes);
  const { survey } = facts;
  const { id: track, container } = survey.track;
  const writes = typeof goal !== "string";
  let edit!: FixEdit;
  const job: RewriteJob = {
    options: {
      track,
      crc32,
      keepContainer: container === "mp4" || container === "matroska",
      onProgress: (position) => onProgress?.(position, writes ? "writing" : "reading"),
    },
    warnings: new Warnings(writes ? onWarning : undefined),
    needs: editNeeds(steps),
    edit: (video) =>
      edit = new FixEdit(survey, facts.editor(steps), steps, RecordFix.open(steps, video, survey, job.warnings)),
    writer(video: Video): Promise<Writer> | Writer {
      const head = container === "hevc" ? fixedHead(video.head, steps) : video.head;
      if (writes) return writerFor(job, { ...video, head }, edit, goal);
      return new NoWriter(video, edit, () => goal === "first-change" && steps.changedAny);
    },
  };
  await rewrite(source, job).catch((error) => error === ENOUGH || Promise.reject(error));
  return steps;
}

/** The writer of raw HEVC copies what the first bytes of the file have before their first start code. */
function fixedHead(head: Uint8Array, steps: Steps): Uint8Array {
  const leading = { bytes: beforeFirstUnit(head) };
  const { length } = leading.bytes;
  steps.run(LEADING_BYTES, leading);
  return head.subarray(length - leading.bytes.length);
}

const ENOUGH = Symbol("enough");

/** Asks the edit all that a writer would, and writes nothing. */
class NoWriter implements Writer {
  readonly empty = false;
  readonly keepsSamples: boolean;
  readonly keepsIvfFrames: boolean;
  private readonly entries: SampleEntry[];

  constructor(video: Video, private readonly edit: FixEdit, private readonly isEnough: () => boolean) {
    this.keepsSamples = video.id !== undefined;
    this.keepsIvfFrames = video.container === "ivf";
    this.entries = [...video.entries ?? []];
  }

  configure(entry: SampleEntry): void {
    this.entries.push(entry);
  }

  write(): void {}

  drain(ended: boolean): Promise<void> {
    if (ended || !this.edit.undecided()) { for (const entry of this.entries.splice(0)) this.edit.entry(entry); }
    return this.isEnough() ? Promise.reject(ENOUGH) : Promise.resolve();
  }
}
