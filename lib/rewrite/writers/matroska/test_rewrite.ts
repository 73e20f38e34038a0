// For tests: runs the demuxer ahead of the writer, as an edit does.
import { demuxMatroska } from "../../../container/matroska/demux.ts";
import type { SampleEntry } from "../../../media/sample.ts";
import { type ByteSource, type SeekableSink, toSource } from "../../../media/source.ts";
import { StructReader } from "../../../media/struct_reader.ts";
import type { Codec } from "../../../media/unit.ts";
import { Findings } from "../../../rule/findings.ts";
import type { ContainerPlan, ContainerWriter, EntryPatch, KeptUnit, SamplePatch } from "../container.ts";
import { openMatroskaWriter } from "./writer.ts";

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

export async function rewritten(file: Uint8Array, edit: TestEdit = {}): Promise<Uint8Array> {
  let bytes = new Uint8Array(file.length);
  let size = 0;
  await rewriteTo(toSource(file), {
    write(part) {
      if (size + part.length > bytes.length) {
        const grown = new Uint8Array(2 * (size + part.length));
        grown.set(bytes);
        bytes = grown;
      }
      bytes.set(part, size);
      size += part.length;
    },
    writeAt: (part, position) => bytes.subarray(0, size).set(part, position),
    readAt: (into, position) => toSource(bytes.subarray(0, size)).read(into, position),
  }, edit);
  return bytes.subarray(0, size);
}
