// Opens the decoder configuration of a sample entry for the fixes, with the headers that it covers.
import { OBU_SEQUENCE_HEADER } from "../av1/syntax/obu.ts";
import { concatBytes, sameBytes } from "../bits/bytes.ts";
import { BitReader } from "../bits/reader.ts";
import { BitWriter } from "../bits/writer.ts";
import { obuType } from "../container/av1/framing.ts";
import { av1Configuration, hevcConfiguration, readPartly } from "../container/decoder_configuration.ts";
import { isBaseLayer, isParameterSet, parameterSetKey, typeOf } from "../hevc/fixes/units.ts";
import { Nal } from "../hevc/syntax/nal.ts";
import type { Av1Entry, EntryDraft, HevcEntry } from "../validate/carriage/fixes.ts";
import { openSequenceHeader } from "./av1_units.ts";
import { openSps } from "./hevc_units.ts";
import { type EntryUse, spsKey, type TrackSurvey } from "./survey.ts";

/** The record of either codec, or neither if it can't be read. */
export type EntryRecord = Pick<EntryDraft, "hevc" | "av1">;

/** A decoder configuration, with its units and the headers in its samples. */
export interface RecordSource {
  bytes: Uint8Array;
  units: Uint8Array[];
  inBand: Uint8Array[];
}

export function openRecord(source: RecordSource, use: EntryUse, survey: TrackSurvey): EntryRecord {
  return survey.codec === "hevc" ? { hevc: openHevc(source, use, survey) } : { av1: openAv1(source) };
}

export function recordBytes({ hevc, av1 }: EntryRecord): Uint8Array {
  const writer = new BitWriter();
  if (hevc) hevcConfiguration(writer, hevc.record);
  if (av1) av1Configuration(writer, av1.record);
  return concatBytes([writer.toBytes(), ...av1?.obus ?? []]);
}

function openHevc({ bytes, units, inBand }: RecordSource, use: EntryUse, survey: TrackSurvey): HevcEntry | undefined {
  const { value: record, error } = readPartly(new BitReader(bytes), hevcConfiguration);
  if (error) return undefined;
  const recorded = units.filter((unit) => isParameterSet(typeOf(unit)) && isBaseLayer(unit))
    .map((set) => set.subarray(0, set.findLastIndex(Boolean) + 1));
  // A set that is replaced before the first picture is never used.
  const byKey = new Map([...recorded, ...inBand.slice(0, use.early)].map((set) => [parameterSetKey(set), set]));
  const later = inBand.slice(use.early);
  const covered = [...byKey.values(), ...later];
  for (const set of later) if (!byKey.has(parameterSetKey(set))) byKey.set(parameterSetKey(set), set);
  const isSteady = !use.overflowed && inBand.every((set) => sameBytes(set, byKey.get(parameterSetKey(set))!));
  const sets = [...byKey].sort(([a], [b]) => a - b).map(([, set]) => set);
  const spsList = covered.filter((set) => typeOf(set) === Nal.SPS).flatMap((set) => openSps(set)?.value ?? []);
  const used = spsList.filter((sps) => survey.spsUses.has(spsKey(sps)));
  return {
    record,
    spsList: used.length > 0 ? used : spsList,
    sets: isSteady && new Set(sets.map(typeOf)).size === 3 ? sets : undefined,
    inBand: inBand.length > 0,
  };
}

function openAv1({ bytes, units: obus, inBand }: RecordSource): Av1Entry | undefined {
  const { value: record, error } = readPartly(new BitReader(bytes), av1Configuration);
  const sequenceObu = inBand[0] ?? obus.find((obu) => obuType(obu[0]) === OBU_SEQUENCE_HEADER);
  const sequence = sequenceObu && openSequenceHeader(sequenceObu)?.value;
  return error || !sequence ? undefined : { record, obus, sequence, sequenceObu };
}
