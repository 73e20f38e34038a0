import type { CheckContext } from "../../media/checker.ts";
import type { SampleEntry } from "../../media/sample.ts";
import type { StructReader } from "../../media/struct_reader.ts";
import { RECORD_RULES, recordSize } from "../rules/record.ts";
import { DoviRecord, doviRecord, MIN_RECORD_SIZE } from "./record.ts";

/** The record of a sample entry, if it has one that can be read. */
export function readRecord({ dovi }: SampleEntry, structs: StructReader): DoviRecord | undefined {
  if (!dovi || dovi.bytes.length < MIN_RECORD_SIZE) return;
  const record = doviRecord(structs.open(dovi.bytes), new DoviRecord(), dovi.type === "descriptor");
  structs.close("DOVIDecoderConfigurationRecord", dovi.offset, record);
  return record;
}

/** Reads the record of a sample entry, and runs the rules that need no stream. */
export function checkRecord(entry: SampleEntry, { codec, findings, structs }: CheckContext): DoviRecord | undefined {
  if (!entry.dovi) return;
  findings.at(entry.dovi.offset).check(recordSize, entry.dovi.bytes.length);
  const record = readRecord(entry, structs);
  if (record) findings.checkAll(RECORD_RULES, { record, type: entry.dovi.type, codec, entryType: entry.type });
  return record;
}
