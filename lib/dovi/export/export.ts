import { type Destination, toSink } from "../../media/sink.ts";
import type { Input } from "../../media/source.ts";
import { InputError } from "../../rule/input_error.ts";
import { checkOptions } from "../../text/options.ts";
import type { RpuAreaPreset } from "../edit/config.ts";
import { IntactRpuFile, RPU_JOB_OPTIONS, type RpuJobOptions } from "../intact.ts";
import { findBlock } from "../syntax/dm.ts";
import { NEUTRAL_BLOCKS } from "../syntax/levels.ts";
import type { Rpu } from "../syntax/rpu.ts";
import { rpuJsonWriter } from "./json.ts";

/** How much JSON is gathered before it is written. Larger strings would outlive the young generation of the heap. */
const BATCH_SIZE = 96 << 10;

/** Where `exportRpus` writes each kind of data. Only those that are given are made. */
export interface RpuExportSinks {
  /** A JSON list of every RPU. */
  all?: Destination;
  /** The number of each frame that starts a scene, one on a line. */
  scenes?: Destination;
  /** The active areas, as the `active_area` of an editor config. */
  level5?: Destination;
}

/**
 * Exports an RPU file as `dovi export` does, in one pass, and gives the number of frames. Asking for the scenes of a
 * file that marks none is an InputError.
 *
 * @example
 * ```ts
 * import { defaultRpu, exportRpus, encodeRpu } from "../../../mod.ts";
 *
 * const file = new Uint8Array([0, 0, 0, 1, ...encodeRpu(defaultRpu(), "escaped")]);
 * await exportRpus(file, { level5: { write: (bytes) => console.log(new TextDecoder().decode(bytes)) } });
 * ```
 */
export async function exportRpus(input: Input, outputs: RpuExportSinks, options: RpuJobOptions = {}): Promise<number> {
  checkOptions(options, RPU_JOB_OPTIONS);
  const file = new IntactRpuFile(input, options);
  const toJson = rpuJsonWriter();
  const scenes: number[] = [];
  const areas = outputs.level5 && new AreaRuns();
  const encoder = new TextEncoder();
  let buffer = new Uint8Array(0);
  const write = async (output: Destination | undefined, ascii: string): Promise<void> => {
    if (ascii.length > buffer.length) buffer = new Uint8Array(2 * ascii.length);
    if (output) await toSink(output).write(buffer.subarray(0, encoder.encodeInto(ascii, buffer).written));
  };

  let json = "";
  while (await file.fill()) {
    while (file.next()) {
      const rpu = file.rpu();
      if (outputs.scenes && rpu.dm?.scene_refresh_flag === 1) scenes.push(file.index);
      areas?.add(rpu, file.index);
      if (!outputs.all) continue;
      json += (file.index === 0 ? "[" : ",") + toJson(rpu);
      if (json.length < BATCH_SIZE) continue;
      await write(outputs.all, json);
      json = "";
    }
  }
  if (outputs.scenes && scenes.length === 0) throw new InputError("No frame is marked as the start of a scene.");
  await write(outputs.all, `${json}]`);
  await write(outputs.scenes, `${scenes.join("\n")}\n`);
  if (areas) await write(outputs.level5, areas.json(file.index));
  return file.index + 1;
}

const MAX_AREA_RUNS = 500_000;

/** The runs of frames that have the same active area. A frame without level 5 has no bars. */
class AreaRuns {
  private readonly presets = new Map<number, RpuAreaPreset>();
  private readonly runs: { first: number; id: number }[] = [];
  private last = -1;

  add(rpu: Rpu, frame: number): void {
    const {
      active_area_left_offset: left,
      active_area_right_offset: right,
      active_area_top_offset: top,
      active_area_bottom_offset: bottom,
    } = findBlock(rpu.dm, 5) ?? NEUTRAL_BLOCKS[5];
    const key = (left << 13 | right) * 2 ** 26 + (top << 13 | bottom);
    if (key === this.last) return;
    if (this.runs.length === MAX_AREA_RUNS) {
      throw new InputError(`The active area changes more often than the limit of ${MAX_AREA_RUNS} times.`);
    }
    this.last = key;
    if (!this.presets.has(key)) this.presets.set(key, { id: this.presets.size, left, right, top, bottom });
    this.runs.push({ first: frame, id: this.presets.get(key)!.id });
  }

  json(lastFrame: number): string {
    const { runs } = this;
    const edits = runs.map((
      { first, id },
      i,
    ) => [`${first}-${i + 1 < runs.length ? runs[i + 1].first - 1 : lastFrame}`, id]);
    return JSON.stringify(
      { crop: true, presets: [...this.presets.values()], edits: Object.fromEntries(edits) },
      null,
      2,
    );
  }
}
