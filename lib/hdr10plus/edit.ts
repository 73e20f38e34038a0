import { InputError } from "../rule/input_error.ts";
import { integer, list, mismatch, object, optional, type Shape } from "../text/shape.ts";
import { type Hdr10PlusFrames, refuseTooManyFrames } from "./frames.ts";

/** Copies of one frame to insert. */
export interface Hdr10PlusDuplicate {
  /** The frame to copy. */
  source: number;
  /** The index that the first copy gets. */
  offset: number;
  /** How many copies. */
  length: number;
}

/** The config of `hdr10plus editor`. */
export interface Hdr10PlusEdits {
  /** Frames ("7") and inclusive ranges ("0-39"). Each counts in the list as the entries before it left it. */
  remove?: (string | number)[];
  /** Applied after `remove`, from the highest offset down. Each counts in the list as it is at that point. */
  duplicate?: Hdr10PlusDuplicate[];
}

/** A run of frames of the original list: `length` in a row from `first`, or with a `step` of 0 copies of `first`. */
interface Run {
  first: number;
  step: number;
  length: number;
}

/** Each edit costs a pass over the runs that the earlier ones made. */
const MAX_EDITS = 10_000;

const frameOrRange: Shape<string | number> = (value, path) => {
  parseRange(value, path);
  return value as string | number;
};

const editsShape: Shape<Hdr10PlusEdits> = object({
  remove: optional(list(frameOrRange, 0, MAX_EDITS)),
  duplicate: optional(list(object({ source: integer(0), offset: integer(0), length: integer(0) }), 0, MAX_EDITS)),
});

/** Checks a parsed config. An unknown key or a malformed range throws an InputError that names it. */
export function parseHdr10PlusEdits(config: unknown): Hdr10PlusEdits {
  return editsShape(config, "");
}

/**
 * Removes and duplicates frames as `hdr10plus_tool editor` does, and gives a new list. An unknown key, or a range that
 * is malformed or past the end, throws an `InputError` that names it.
 *
 * @example
 * ```ts
 * import { editHdr10Plus, encodeHdr10Plus, Hdr10PlusFrames, newHdr10PlusMetadata } from "../../mod.ts";
 *
 * const frames = new Hdr10PlusFrames();
 * for (let i = 0; i < 10; i++) frames.push(encodeHdr10Plus(newHdr10PlusMetadata()));
 * const edited = editHdr10Plus(frames, { remove: ["0-3"], duplicate: [{ source: 0, offset: 0, length: 2 }] });
 * console.log(edited.length); // 8
 * ```
 */
export function editHdr10Plus(frames: Hdr10PlusFrames, edits: Hdr10PlusEdits): Hdr10PlusFrames {
  const { remove = [], duplicate = [] } = parseHdr10PlusEdits(edits);
  const runs: Run[] = [{ first: 0, step: 1, length: frames.length }];
  let length = frames.length;
  const pastEnd = (path: string, value: unknown): InputError => {
    const left = length === 0 ? "no frames are left" : `the last frame is ${length - 1}`;
    const when = length === frames.length ? "" : " after the edits before it";
    return new InputError(`${path} is ${JSON.stringify(value)}, but ${left}${when}.`);
  };

  remove.forEach((entry, i) => {
    const [first, last] = parseRange(entry, `remove[${i}]`);
    if (last >= length) throw pastEnd(`remove[${i}]`, entry);
    const from = splitAt(runs, first);
    runs.splice(from, splitAt(runs, last + 1) - from);
    length -= last - first + 1;
  });
  for (const [i, { source, offset, length: copies }] of inOrderOfUse(duplicate)) {
    if (source >= length) throw pastEnd(`duplicate[${i}].source`, source);
    if (offset > length) throw pastEnd(`duplicate[${i}].offset`, offset);
    refuseTooManyFrames(length += copies);
    const { first } = runs[splitAt(runs, source)];
    if (copies > 0) runs.splice(splitAt(runs, offset), 0, { first, step: 0, length: copies });
  }

  const indexes = new Uint32Array(length);
  let at = 0;
  for (const run of runs) for (let k = 0; k < run.length; k++) indexes[at++] = run.first + k * run.step;
  return frames.select(indexes);
}

/** With their indexes in the config, highest offset first. Of equal offsets the last comes first. */
export function inOrderOfUse(duplicates: readonly Hdr10PlusDuplicate[]): [number, Hdr10PlusDuplicate][] {
  return [...duplicates.entries()].sort(([, a], [, b]) => a.offset - b.offset).reverse();
}

/** How many frames the `remove` entries take out. */
export function removedCount({ remove = [] }: Hdr10PlusEdits): number {
  return remove.map((entry) => parseRange(entry, "remove")).reduce((sum, [first, last]) => sum + last - first + 1, 0);
}

/** Makes a run start at `frame`, and gives its index. */
function splitAt(runs: Run[], frame: number): number {
  let index = 0;
  while (index < runs.length && frame >= runs[index].length) frame -= runs[index++].length;
  if (frame === 0) return index;
  const { first, step, length } = runs[index];
  runs[index].length = frame;
  runs.splice(index + 1, 0, { first: first + frame * step, step, length: length - frame });
  return index + 1;
}

function parseRange(entry: unknown, path: string): [first: number, last: number] {
  // "-39" is "0-39" to hdr10plus_tool. As a JSON number it is more likely a slip.
  const spelled = typeof entry === "string" || (typeof entry === "number" && entry >= 0) ? String(entry).trim() : "";
  const match = /^(?:(\+?\d+)?\s*([-–])\s*)?(\+?\d+)$/.exec(spelled);
  if (!match) mismatch(entry, path, 'a frame such as "7" or a range such as "0-39"');
  const last = Number(match[3]);
  const first = match[2] ? Number(match[1] ?? 0) : last;
  if (first > last) mismatch(entry, path, "a range that does not end before it starts");
  return [first, last];
}
