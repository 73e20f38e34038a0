// Matroska can keep the enhancement layer and the RPU of a picture beside its block, as NAL units with lengths.
import type { SampleEntry } from "./sample.ts";

const NAL_HEADER_SIZE = 2;
/** The byte of hvcC and hvcE that ends with lengthSizeMinusOne. */
const LENGTH_SIZE_BYTE = 21;

/** Calls `visit` for each NAL unit of `Sample.doviAddition`. Returns the first length that is wrong, if one is. */
export function forEachAddedUnit(
  bytes: Uint8Array,
  entry: SampleEntry | undefined,
  visit: (start: number, end: number) => void,
): { at: number; size: number; left: number } | undefined {
  const record = entry?.enhancementConfiguration ?? entry?.configuration;
  const lengthSize = ((record?.bytes[LENGTH_SIZE_BYTE] ?? 3) & 3) + 1;
  for (let at = 0; at < bytes.length;) {
    const start = at + lengthSize;
    const size = bytes.subarray(at, start).reduce((sum, byte) => sum * 256 + byte, 0);
    if (size < NAL_HEADER_SIZE || start + size > bytes.length) {
      return { at, size, left: Math.max(0, bytes.length - start) };
    }
    visit(start, at = start + size);
  }
}
