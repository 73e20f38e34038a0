import type { Unit } from "../../media/unit.ts";

/** Of the zeros after an RPU, this many stay with it when it is converted or extracted. */
const MAX_RPU_PADDING = 1024;

/** The end of an RPU with the zeros after it, which dovi_tool keeps. */
export function paddedEnd({ bytes, end, trailingZeros }: Unit): number {
  const limit = end + Math.min(trailingZeros, MAX_RPU_PADDING);
  while (end < limit && bytes[end] === 0) end++;
  return end;
}
