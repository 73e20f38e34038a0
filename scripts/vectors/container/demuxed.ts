// For tests: what a demuxer delivers from a file.
import { loadDemuxer } from "../../../lib/container/demux.ts";
import { DETECT_SIZE, detectFormat } from "../../../lib/container/detect.ts";
import type { ContainerFormat, DemuxRequest, Track } from "../../../lib/container/track.ts";
import type { Sample, SampleEntry } from "../../../lib/media/sample.ts";
import { type Input, peek, toSource } from "../../../lib/media/source.ts";
import { StructReader } from "../../../lib/media/struct_reader.ts";
import type { Unit } from "../../../lib/media/unit.ts";
import { Findings } from "../../../lib/rule/findings.ts";

export interface DemuxedTrack extends Track {
  entries: SampleEntry[];
  samples: Sample[];
  /** Copies, whose `bytes` are only their own. Units of the decoder configuration are left out. */
  units: Unit[];
  /** With those of the decoder configuration, where they come into force. */
  allUnits: Unit[];
  ended: boolean;
}

/** Runs the demuxer of an input, and keeps all that it gives. */
export async function demuxed(
  input: Input,
  options: Partial<DemuxRequest> = {},
): Promise<{ tracks: DemuxedTrack[]; findings: Findings; rules: string[] }> {
  const { head, source } = await peek(toSource(input), DETECT_SIZE);
  const tracks: DemuxedTrack[] = [];
  const findings = new Findings();
  await (await loadDemuxer(detectFormat(head) as ContainerFormat))(source, {
    findings,
    structs: new StructReader(),
    wholeUnits: false,
    open(track) {
      const kept: DemuxedTrack = { ...track, entries: [], samples: [], units: [], allUnits: [], ended: false };
      tracks.push(kept);
      return {
        configure: (entry) => kept.entries.push(entry),
        beginSample: (sample) => kept.samples.push({ ...sample, encrypted: sample.encrypted?.slice() }),
        unit(unit): void {
          const copy = { ...unit, bytes: unit.bytes.slice(unit.start, unit.end) };
          kept.allUnits.push(copy);
          if (!unit.outOfBand) kept.units.push(copy);
        },
        end: () => kept.ended = true,
      };
    },
    ...options,
  });
  return { tracks, findings, rules: findings.list.map(({ rule }) => rule) };
}

/** Bytes as a pipe that gives `step` at a time. */
export function piped(bytes: Uint8Array, step: number = 97): ReadableStream<Uint8Array> {
  return ReadableStream.from(
    Array.from({ length: Math.ceil(bytes.length / step) }, (_, i) => bytes.subarray(i * step, (i + 1) * step)),
  );
}
