// Which media segments belong to which init segment. Only their names and their order can tell.
import { folderOf } from "../../../lib/media/resource.ts";
import { naturalOrder } from "../../../lib/text/natural_order.ts";
import type { InputSpec } from "./check_input.ts";

export interface ListedInput extends InputSpec {
  kind?: "init" | "media";
}

/** Moves each media segment into the input of its init segment. One whose init segment is in doubt stays on its own. */
export function pairSegments(inputs: readonly ListedInput[]): InputSpec[] {
  const initsByFolder = grouped(inputs.filter(({ kind }) => kind === "init"), ({ path }) => folderOf(path));
  // Packagers put an init segment beside its media segments, or one folder above them.
  const initsNear = (folder: string, above: boolean = true): ListedInput[] =>
    initsByFolder.get(folder) ?? (above ? initsByFolder.get(folderOf(folder.slice(0, -1))) : undefined) ?? [];
  const series = seriesNames(inputs.filter(({ kind }) => kind === "media").map(({ path }) => path), initsNear);
  const owners = new Map<ListedInput, ListedInput>();
  let lastNamed: ListedInput | undefined;
  for (const input of inputs) {
    if (input.kind === "init" && !input.inFolder) lastNamed = input;
    if (input.kind !== "media") continue;
    const best = bestNamed(initsNear(folderOf(input.path), !lastNamed), series.get(input.path)!);
    const owner = best.length === 1 ? best[0] : best.length === 0 || best.includes(lastNamed!) ? lastNamed : undefined;
    if (owner) owners.set(input, owner);
  }
  const owned = grouped([...owners.keys()], (segment) => owners.get(segment)!);
  return inputs.filter((input) => !owners.has(input)).map((input) => {
    const segments = owned.get(input)?.map(({ path }) => path).sort(naturalOrder);
    return { path: input.path, inFolder: input.inFolder, fault: input.fault, segments };
  });
}

/** The words and numbers of a path, without its extension. */
function tokens(path: string): string[] {
  return path.replace(/\.[^./\\]*$/, "").match(/\d+|\p{L}+/gu) ?? [];
}

/** The tokens of each segment's path without its counter. */
function seriesNames(paths: string[], initsNear: (folder: string) => ListedInput[]): Map<string, string[]> {
  const names = new Map<string, string[]>();
  for (const alike of grouped(paths, (path) => folderOf(path) + tokens(path).join().replace(/\d+/g, "0")).values()) {
    const folder = folderOf(alike[0]);
    const [folderTokens, split] = [tokens(folder), alike.map(fileTokens)];
    const counter = counterIndex(split, initsNear(folder).map(({ path }) => fileTokens(path)));
    alike.forEach((path, i) => names.set(path, [...folderTokens, ...split[i].filter((_, k) => k !== counter)]));
  }
  return names;
}

function fileTokens(path: string): string[] {
  return tokens(path.slice(folderOf(path).length));
}

/** Which token of like names counts the segments: the number that varies most, unless it names the init segments. */
function counterIndex(names: string[][], inits: string[][]): number | undefined {
  const numbers = names[0].flatMap((token, index) =>
    /\d/.test(token) ? [{ index, values: [...new Set(names.map((name) => name[index]))] }] : []
  ).sort((a, b) => a.values.length - b.values.length || a.index - b.index);
  const namingInits = numbers.filter(({ values }) =>
    values.length > 1 && values.every((value) => inits.some((init) => init.includes(value)))
  );
  // The word before it, such as the "v" of "v2", settles it. Otherwise the rendition comes before the counter.
  const rendition =
    namingInits.find(({ index }) =>
      inits.some((init) => init.some((word, k) => word === names[0][index - 1] && init[k + 1] === names[0][index]))
    ) ?? namingInits.sort((a, b) => b.values.length - a.values.length)[0];
  return (numbers.findLast((number) => number !== rendition) ?? rendition)?.index;
}

/** The init segments whose path shares the most tokens with `series`. */
function bestNamed(inits: ListedInput[], series: string[]): ListedInput[] {
  const scores = inits.map(({ path }) => sharedCount(tokens(path), series));
  const top = scores.reduce((a, b) => Math.max(a, b), 0);
  const best = inits.filter((_, k) => scores[k] === top);
  // Of "video_init" and "video_hdr_init", the first fits "video_1". It says nothing more than they all do.
  const names = best.map(({ path }) => tokens(path));
  const plainest = best.filter((_, k) => names.every((other) => sharedCount(names[k], other) === names[k].length));
  return plainest.length === 1 ? plainest : best;
}

/** A token that comes twice in one name must come twice in the other to count twice. */
function sharedCount(name: string[], other: string[]): number {
  const rest = [...other];
  return name.filter((token) => rest.includes(token) && rest.splice(rest.indexOf(token), 1)).length;
}

function grouped<K, T>(items: readonly T[], keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
