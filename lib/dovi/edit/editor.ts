import { type Destination, toSink } from "../../media/sink.ts";
import type { Input } from "../../media/source.ts";
import { InputError } from "../../rule/input_error.ts";
import { checkOptions } from "../../text/options.ts";
import { anything } from "../../text/shape.ts";
import { blockListOf, cmV40Marker } from "../defaults.ts";
import { IntactRpuFile, MAX_FRAMES, RPU_JOB_OPTIONS, type RpuJobOptions } from "../intact.ts";
import { RpuFileWriter } from "../rpu_file.ts";
import { RpuStore } from "../rpu_store.ts";
import type { RpuBlock } from "../syntax/block_types.ts";
import { listFor, type RpuDmData } from "../syntax/dm.ts";
import { RpuEncoder } from "../syntax/encode.ts";
import { CM_V40_LEVELS } from "../syntax/levels.ts";
import type { Rpu } from "../syntax/rpu.ts";
import { withBlock } from "./blocks.ts";
import { checkEditorConfig, type FrameRange, rangesOf, removedRanges, type RpuEditorConfig } from "./config.ts";
import { changeDm, frameEdit, presetBlocks, withSceneCut } from "./frame_edit.ts";
import { atFrame } from "./transform.ts";

/** Options of `editRpus`. */
export interface RpuEditorOptions extends RpuJobOptions {
  /** The RPU file from which the config's `rpu_levels` are copied. */
  sourceRpu?: Input;
}

/** What `editRpus` did. */
export interface RpuEditorResult {
  /** The frames of the input. */
  read: number;
  /** How many of them were left out. */
  removed: number;
  /** The frames of the output. */
  written: number;
}

/**
 * Edits an RPU file as `dovi editor` does. Nothing is written unless the whole config can be applied.
 *
 * @example
 * ```ts
 * import { defaultRpu, editRpus, encodeRpu } from "../../../mod.ts";
 *
 * const file = new Uint8Array([0, 0, 0, 1, ...encodeRpu(defaultRpu(), "escaped")]);
 * const config = { active_area: { crop: true }, duplicate: [{ source: 0, offset: 1, length: 23 }] };
 * const { written } = await editRpus(file, { write(_bytes) {} }, config);
 * console.assert(written === 24);
 * ```
 */
export async function editRpus(
  input: Input,
  output: Destination,
  config: RpuEditorConfig,
  options: RpuEditorOptions = {},
): Promise<RpuEditorResult> {
  checkOptions(options, { ...RPU_JOB_OPTIONS, sourceRpu: anything });
  const writer = new RpuFileWriter(toSink(output));
  config = checkEditorConfig(config);
  if (config.source_rpu !== undefined && !options.sourceRpu) {
    throw new InputError("The config names a source_rpu. Pass that file as the sourceRpu option.");
  }
  const { edited, read } = await editFrames(new IntactRpuFile(input, options), config, options.sourceRpu);
  if (edited.length === 0) throw new InputError(`The config removes all ${read} frames, so nothing is left to write.`);
  const order = withDuplicates(edited.length, config.duplicate ?? []);
  for (let i = 0; i < order.length; i++) {
    writer.add(edited.at(order[i]));
    if (writer.full) await writer.flush();
  }
  await writer.flush();
  return { read, removed: read - edited.length, written: order.length };
}

async function editFrames(
  file: IntactRpuFile,
  config: RpuEditorConfig,
  sourceRpu: Input | undefined,
): Promise<{ edited: RpuStore; read: number }> {
  const removals = removedRanges(config);
  const cuts = rangesOf(config.scene_cuts, "scene_cuts");
  const areas = rangesOf(config.active_area?.edits, "active_area.edits");
  const [removalAt, cutAt, areaAt] = [removals, cuts, areas].map(rangeLookup);
  const presets = presetBlocks(config.active_area?.presets);
  const everyFrame = frameEdit(config);
  const donor = sourceRpu && new Donor(sourceRpu, config);
  // Mode 0 alone keeps every byte, even the missing emulation prevention of some old files.
  const verbatim = !Object.values(config).some(Boolean) && config.min_pq === undefined && config.max_pq === undefined &&
    !donor;
  const encoder = new RpuEncoder();
  const edited = new RpuStore();

  while (await file.fill()) {
    while (file.next()) {
      const frame = file.index;
      if (removalAt(frame) >= 0) continue;
      const original = file.rpu();
      const given = donor && (donor.next() ?? await donor.fillAndNext());
      try {
        const cut = cutAt(frame);
        const area = areaAt(frame);
        let rpu = everyFrame(original);
        if (cut >= 0) rpu = changeDm(rpu, (dm) => withSceneCut(dm, cuts[cut].value));
        if (area >= 0) rpu = changeDm(rpu, (dm) => withBlock(dm, presets.get(areas[area].value)!));
        if (donor && given?.dm) rpu = changeDm(rpu, (dm) => donor.copy(given.dm!, dm));
        if (verbatim) edited.add(file.bytes, file.start, file.end);
        else edited.add(encoder.escaped(rpu));
      } catch (error) {
        throw atFrame(error, frame);
      }
    }
  }
  const read = file.index + 1;
  const tooFar = [...removals, ...cuts, ...areas].find(({ last }) => last >= read);
  if (tooFar) throw new InputError(`${tooFar.path} goes past the last frame, which is ${read - 1}.`);
  await donor?.checkLength(read, edited.length);
  return { edited, read };
}

/** Gives the index of the last range that holds a frame, or -1. */
function rangeLookup(ranges: readonly FrameRange[]): (frame: number) => number {
  const owner = new Int32Array(ranges.reduce((end, { last }) => Math.max(end, last + 1), 0));
  // From the last range back, and past the frames that are taken, so that overlaps cost no time.
  const skip = new Int32Array(owner.length + 1);
  const nextFree = (frame: number): number => {
    for (let next; (next = skip[frame]) > 0; frame = next) skip[frame] = skip[next] || next;
    return frame;
  };
  for (let i = ranges.length - 1; i >= 0; i--) {
    for (let frame = nextFree(ranges[i].first); frame <= ranges[i].last; frame = nextFree(frame + 1)) {
      owner[frame] = i + 1;
      skip[frame] = frame + 1;
    }
  }
  return (frame) => frame < owner.length ? owner[frame] - 1 : -1;
}

/** The frame that goes in each place of the output. The last offset is served first, so the others keep their place. */
function withDuplicates(count: number, duplicates: NonNullable<RpuEditorConfig["duplicate"]>): Int32Array {
  const total = duplicates.reduce((sum, { length }) => sum + length, count);
  if (total > Math.max(count, MAX_FRAMES)) {
    throw new InputError(`duplicate makes ${total} frames; the limit is ${MAX_FRAMES}.`);
  }
  const order = new Int32Array(total);
  // The output is built from its end: it is the first `head` frames, then `order` from `tail` on.
  let [head, tail] = [count, total];
  const keepDownTo = (offset: number): void => {
    while (head > offset) order[--tail] = --head;
  };
  const steps = duplicates.map((step, i) => ({ ...step, i })).sort((a, b) => a.offset - b.offset).reverse();
  for (const { source, offset, length, i } of steps) {
    if (source >= count) throw new InputError(`duplicate[${i}].source is ${source}; the last frame is ${count - 1}.`);
    if (offset > count) throw new InputError(`duplicate[${i}].offset is ${offset}; it must be at most ${count}.`);
    keepDownTo(offset);
    order.fill(source < head ? source : order[tail + source - head], tail - length, tail);
    tail -= length;
    count += length;
  }
  keepDownTo(0);
  return order;
}

/** The second RPU file, read in step with the frames that are kept. */
class Donor {
  private readonly file: IntactRpuFile;
  private readonly levels: readonly number[];
  private readonly addsCmV40: boolean;

  constructor(input: Input, config: RpuEditorConfig) {
    if (!config.rpu_levels?.length) throw new InputError("rpu_levels must list the levels to copy from source_rpu.");
    this.file = new IntactRpuFile(input);
    this.levels = [...new Set(config.rpu_levels)];
    this.addsCmV40 = config.allow_cmv4_transfer === true && this.levels.some((level) => CM_V40_LEVELS.includes(level));
  }

  next(): Rpu | undefined {
    try {
      return this.file.next() ? this.file.rpu() : undefined;
    } catch (error) {
      throw inSource(error);
    }
  }

  /** Gives nothing at the end of the file. */
  async fillAndNext(): Promise<Rpu | undefined> {
    while (await this.file.fill().catch((error) => Promise.reject(inSource(error)))) {
      const rpu = this.next();
      if (rpu) return rpu;
    }
  }

  copy(from: RpuDmData, to: RpuDmData): RpuDmData {
    if (this.addsCmV40 && from.cmv40 && !to.cmv40) to = { ...to, cmv40: blockListOf([cmV40Marker()]) };
    for (const level of this.levels) {
      const blocks: readonly RpuBlock[] = (level !== 0 && listFor(from, level)?.blocks) || [];
      for (const block of blocks) if (block.level === level) to = withBlock(to, block);
    }
    return to;
  }

  async checkLength(read: number, kept: number): Promise<void> {
    while (this.next() ?? await this.fillAndNext());
    const count = this.file.index + 1;
    if (count === read || count === kept) return;
    const after = kept === read ? "" : `, or ${kept} after remove`;
    throw new InputError(`source_rpu has ${count} frames, but the input has ${read}${after}.`);
  }
}

function inSource(error: unknown): unknown {
  return error instanceof InputError ? new InputError(`source_rpu: ${error.message}`) : error;
}
