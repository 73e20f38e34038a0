// The mfra box, which lists the sync samples of a fragmented file.
import { concatBytes } from "../../../bits/bytes.ts";
import type { ContainerPlan } from "../container.ts";
import { type Box, bytesOf, childrenOf, openTree, removeChildren, sizeOf } from "./boxes.ts";
import { entryCount, MAX_UINT32, setUint, uint, versionedSize } from "./fields.ts";
import type { FragmentLog } from "./fragment_log.ts";
import type { OffsetMap } from "./offset_map.ts";
import { unsupported } from "./refusals.ts";

const ENTRIES_AT = 16;

/** The new bytes of a mfra box. All the fragments before it are written. */
export function placeRandomAccess(mfra: Box, map: OffsetMap, log: FragmentLog, plan: ContainerPlan): Uint8Array {
  removeChildren(openTree(mfra), (box) => box.type === "tfra" && uint(box, 4) === plan.dropTrack);
  for (const tfra of childrenOf(mfra, "tfra")) placeTable(tfra, map, log, uint(tfra, 4) === plan.track);
  const growth = sizeOf(mfra) - (mfra.end - mfra.offset);
  if (growth !== 0) { for (const mfro of childrenOf(mfra, "mfro")) setUint(mfro, 4, 4, sizeOf(mfra)); }
  return bytesOf(mfra);
}

function placeTable(tfra: Box, map: OffsetMap, log: FragmentLog, edited: boolean): void {
  const size = versionedSize(tfra);
  const lengths = uint(tfra, 11, 1);
  const trafSize = (lengths >> 4 & 3) + 1;
  const trunSize = (lengths >> 2 & 3) + 1;
  const sampleSize = (lengths & 3) + 1;
  const numbersSize = trafSize + trunSize + sampleSize;
  const stride = 2 * size + numbersSize;
  const end = ENTRIES_AT + entryCount(tfra, ENTRIES_AT - 4, stride) * stride;
  const entries: { at: number; offset: number; newTime: number | undefined }[] = [];
  for (let at = ENTRIES_AT; at < end; at += stride) {
    const offset = uint(tfra, at + size, size);
    if (offset > tfra.offset) throw unsupported(`a tfra box points at byte ${offset}, which comes after it`);
    const changes = log.at(offset);
    const traf = uint(tfra, at + 2 * size, trafSize);
    const trun = uint(tfra, at + 2 * size + trafSize, trunSize);
    const sample = uint(tfra, at + stride - sampleSize, sampleSize);
    const shift = edited && changes ? changes.syncShift([traf, trun, sample]) : 0;
    if (shift === null) continue;
    const newTime = shift === 0 ? undefined : Math.max(0, uint(tfra, at, size) + shift);
    setUint(tfra, at + 2 * size, trafSize, traf - (changes?.droppedTrafs.filter((n) => n < traf).length ?? 0));
    entries.push({ at, offset: map.exact(offset, "tfra"), newTime });
  }

  const old = tfra.body;
  const newSize = entries.some(({ offset, newTime = 0 }) => Math.max(offset, newTime) > MAX_UINT32) ? 8 : size;
  const newStride = 2 * newSize + numbersSize;
  tfra.body = concatBytes([old.subarray(0, ENTRIES_AT), new Uint8Array(entries.length * newStride), old.subarray(end)]);
  if (newSize > size) tfra.body[0] = 1;
  setUint(tfra, ENTRIES_AT - 4, 4, entries.length);
  entries.forEach(({ at, offset, newTime }, i) => {
    const to = ENTRIES_AT + i * newStride;
    // A time can be past 2^53, so one that stays is copied as bytes.
    if (newTime === undefined) tfra.body.set(old.subarray(at, at + size), to + newSize - size);
    else setUint(tfra, to, newSize, newTime);
    setUint(tfra, to + newSize, newSize, offset);
    tfra.body.set(old.subarray(at + 2 * size, at + stride), to + 2 * newSize);
  });
}
