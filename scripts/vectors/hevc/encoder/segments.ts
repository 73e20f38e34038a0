// Puts a slice segment's header and data together: its entry points, and padding to a given size.
import { concatBytes } from "../../../../lib/bits/bytes.ts";
import type { SliceHeader } from "../../../../lib/hevc/syntax/slice_header.ts";
import type { SegmentData } from "./slice_data.ts";

/** A cabac_zero_word, with its emulation prevention byte. */
const ZERO_WORD = [0, 0, 3];
const FILLER = 0xaa;
/** The flush of the arithmetic encoder alone writes nine bits. */
export const MIN_DATA_SIZE = 2;

const sizeOf = (data: SegmentData): number => data.reduce((size, { length }) => size + length, 0);

/** Whether cabac_zero_words can bring the data to exactly this size. */
export function padsTo(data: SegmentData, size: number): boolean {
  return size >= sizeOf(data) && (size - sizeOf(data)) % ZERO_WORD.length === 0;
}

/** The data of a segment in `size` bytes. Where it doesn't pad to that size, it is replaced by filler. */
export function padded(data: SegmentData | undefined, size: number = data ? sizeOf(data) : 4): Uint8Array {
  const bytes = new Uint8Array(size);
  if (!data || !padsTo(data, size)) return bytes.fill(FILLER);
  bytes.set(concatBytes(data));
  for (let at = sizeOf(data) + 2; at < size; at += ZERO_WORD.length) bytes[at] = ZERO_WORD[2];
  return bytes;
}

/** Whether a segment's data, as a stream has it, is `data` and then only cabac_zero_words. */
export function holds(bytes: Uint8Array, data: SegmentData): boolean {
  return padsTo(data, bytes.length) && padded(data, bytes.length).every((byte, i) => byte === bytes[i]);
}

/** The true values of entry_point_offset_minus1. */
export function entryOffsets(data: SegmentData): number[] {
  return data.slice(0, -1).map(({ length }) => length - 1);
}

export type EntryPoints =
  & Partial<Pick<SliceHeader, "num_entry_point_offsets" | "offset_len_minus1">>
  & Pick<SliceHeader, "entry_point_offset_minus1">;

/** Gives a header the true entry points, but for what its recipe has set. An entry point too many is a byte further. */
export function setEntryPoints(header: SliceHeader, data: SegmentData, given: EntryPoints): void {
  const offsets = given.entry_point_offset_minus1.length > 0 ? given.entry_point_offset_minus1 : entryOffsets(data);
  const length = header.num_entry_point_offsets = given.num_entry_point_offsets ?? offsets.length;
  header.entry_point_offset_minus1 = Array.from({ length }, (_, i) => offsets[i] ?? 0);
  header.offset_len_minus1 = given.offset_len_minus1 ??
    31 - Math.clz32(offsets.reduce((all, offset) => all | offset, 1));
}
