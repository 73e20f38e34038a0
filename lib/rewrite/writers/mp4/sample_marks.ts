// New sync flags and presentation times for the samples of a stbl box.
import { type Box, childrenOf, codeAt, insertChild, newBox, optional, required } from "./boxes.ts";
import { entryCount, signedWord, uint, uints } from "./fields.ts";
import { damaged, unsupported } from "./refusals.ts";
import { signedDuration, type Timeline } from "./timeline.ts";

const INDEPENDENT = 2;

/** The sample_depends_on of a sample whose sync flag has changed. What a wrong sync sample claimed becomes unknown. */
export function dependsOn(old: number, sync: boolean): number {
  return sync ? (old === 0 ? 0 : INDEPENDENT) : old === INDEPENDENT ? 0 : old;
}

/** Follows a changed sync flag in the sdtp box of a stbl or traf box. */
export function patchDependency(parent: Box, index: number, sync: boolean): void {
  const body = optional(parent, "sdtp")?.body;
  if (!body || 4 + index >= body.length) return;
  body[4 + index] = body[4 + index] & 0xcf | dependsOn(body[4 + index] >> 4 & 3, sync) << 4;
}

/** Refuses a stbl or traf box that describes the inside of its samples, once those have changed. */
export function checkNoInnerLayout(parent: Box): void {
  if (childrenOf(parent, "subs").some((subs) => uint(subs, 4) > 0)) {
    throw unsupported("a subs box lists the parts of the samples that change");
  }
  if (childrenOf(parent, "sgpd").some((sgpd) => codeAt(sgpd, 4) === "nalm")) {
    throw unsupported("a nalm sample group counts the NAL units of the samples that change");
  }
}

export function writeSyncTable(stbl: Box, count: number, changes: ReadonlyMap<number, boolean>): void {
  const stss = optional(stbl, "stss");
  const flags = new Uint8Array(count).fill(stss ? 0 : 1);
  for (let i = stss ? entryCount(stss, 4, 4) : 0; i > 0; i--) flags[uint(stss!, 4 + 4 * i) - 1] = 1;
  let changed = false;
  for (const [index, sync] of changes) {
    if (flags[index] === Number(sync)) continue;
    changed = true;
    flags[index] = Number(sync);
    patchDependency(stbl, index, sync);
  }
  if (!changed) return;
  const words = [0, 0];
  flags.forEach((sync, index) => sync && words.push(index + 1));
  words[1] = words.length - 2;
  setTable(stbl, "stss", words, "stsd", "stts");
}

/**
 * Writes ctts. Decode times stay, so an offset may be negative. Where `keepsStart` says so of the new first time, all
 * times move together so that the first picture is shown when it was: the edit list then needs no change.
 */
export function writeCompositionTable(
  stbl: Box,
  count: number,
  times: ReadonlyMap<number, number>,
  timeline: Timeline,
  keepsStart: (start: number) => boolean,
): void {
  const ctts = optional(stbl, "ctts");
  const durations = expand(required(stbl, "stts"), count);
  const old = ctts ? new Int32Array(expand(ctts, count).buffer) : new Int32Array(count);
  let [oldStart, start] = [Infinity, Infinity];
  for (let i = 0, decode = 0; i < count; decode += signedDuration(durations[i++])) {
    oldStart = Math.min(oldStart, decode + old[i]);
    start = Math.min(start, times.get(i) ?? decode + old[i]);
  }
  const shift = keepsStart(start) ? oldStart - start : 0;
  const words = [ctts ? uint(ctts, 0) : 0, 0];
  let changed = false;
  for (let i = 0; i < count; i++) {
    const offset = timeline.offsetFor(times.get(i), old[i]) + shift;
    timeline.advance(durations[i], old[i], offset);
    changed ||= offset !== old[i];
    if (offset < 0) words[0] = 1 << 24;
    if (i > 0 && words.at(-1) === signedWord("ctts", offset)) words[words.length - 2]++;
    else words.push(1, signedWord("ctts", offset));
  }
  words[1] = words.length / 2 - 1;
  if (changed) setTable(stbl, "ctts", words, "stsd", "stts", "stss");
}

/** The value for each sample, from a table of counts and values. */
function expand(box: Box, count: number): Uint32Array {
  const values = new Uint32Array(count);
  let sample = 0;
  for (let i = 0, entries = entryCount(box, 4, 8); i < entries && sample < count; i++) {
    values.fill(uint(box, 12 + 8 * i), sample, sample += uint(box, 8 + 8 * i));
  }
  if (sample < count) throw damaged(`the ${box.type} box covers ${sample} of the track's ${count} samples`);
  return values;
}

function setTable(stbl: Box, type: string, words: number[], ...after: string[]): void {
  const body = uints(type, 4, words);
  (optional(stbl, type) ?? insertChild(stbl, newBox(type, body), ...after)).body = body;
}
