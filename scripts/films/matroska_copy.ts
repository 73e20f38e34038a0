// For tests: runs the demuxer ahead of the writer, as an edit does.
import { demuxMatroska } from "../../lib/container/matroska/demux.ts";
import type { SampleEntry } from "../../lib/media/sample.ts";
import type { ByteSource, SeekableSink } from "../../lib/media/source.ts";
import { StructReader } from "../../lib/media/struct_reader.ts";
import type { Codec } from "../../lib/media/unit.ts";
import { Findings } from "../../lib/rule/findings.ts";
import type {
  ContainerPlan,
  ContainerWriter,
  EntryPatch,
  KeptUnit,
  SamplePatch,
} from "../../lib/rewrite/writers/container.ts";
import { openMatroskaWriter } from "../../lib/rewrite/writers/matroska/writer.ts";
import { SparseFile } from "./sparse_file.ts";

export interface TestEdit extends Partial<Omit<ContainerPlan, "entries">> {
  entry?: EntryPatch;
  sample?(units: KeptUnit[], index: number, presentation: number): Omit<SamplePatch, "offset"> | undefined;
}

/** Edits `edit.track`, or the first HEVC or AV1 track. */
export async function rewriteTo(source: ByteSource, sink: SeekableSink, edit: TestEdit = {}): Promise<void> {
  const entries = new Map<number, EntryPatch>();
  const patches: SamplePatch[] = [];
  let chosen: { track: number; codec: Codec } | undefined;
  let writer: ContainerWriter | undefined;
  const drain = async (): Promise<void> => {
    writer ??= await openMatroskaWriter(source, sink, { track: 1, codec: "hevc", ...edit, ...chosen, entries });
    for (const patch of patches.splice(0)) writer.add(patch);
    await writer.drain();
  };
  await demuxMatroska(source, {
    findings: new Findings(),
    structs: new StructReader(),
    wholeUnits: false,
    ignoresFrameRate: true,
    checkpoint: () => patches.length > 0 ? drain() : undefined,
    open({ id, codec }) {
      if (chosen || !codec || id !== (edit.track ?? id)) return;
      chosen = { track: id!, codec };
      let [index, offset, time, units] = [0, 0, 0, [] as KeptUnit[]];
      return {
        configure: (entry: SampleEntry) => edit.entry && entries.set(entry.offset, edit.entry),
        beginSample: (sample) => [offset, time, units] = [sample.offset, sample.times?.presentation ?? 0, []],
        unit: (unit) =>
          unit.outOfBand || units.push({ start: unit.offset - offset, size: unit.size + unit.trailingZeros }),
        endSample: () => patches.push({ offset, ...edit.sample?.(units, index++, time) }),
        end: () => {},
      };
    },
  });
  await drain();
  await writer!.end();
}

export async function rewritten(file: SparseFile, edit: TestEdit = {}): Promise<SparseFile> {
  const output = new SparseFile();
  await rewriteTo(file, output, edit);
  return output;
}
