// Which media segments belong to which init segment. Only their names and their order can tell.
import { naturalOrder } from "../../../lib/text/natural_order.ts";
import { folderOf } from "../../host/paths.ts";
import type { InputSpec } from "./check_input.ts";

export interface ListedInput extends InputSpec {
  kind?: "init" | "media";
}

/** Moves each media segment into the input of its init segment. One whose init segment is in doubt stays on its own. */
export function pairSegments(inputs: readonly ListedInput[]): InputSpec[] {
  const initsByFolder = grouped(inputs.filter(({ kind }) => kind === "init"), ({ path }) => folderOf(path));
  const series = seriesNames(inputs.filter(({ kind }) => kind === "media").map(({ path }) => path));
  const owners = new Map<ListedInput, ListedInput>();
  let lastNamed: ListedInput | undefined;
  for (const input of inputs) {
    if (input.kind === "init" && !input.inFolder) lastNamed = input;
    if (input.kind !== "media") continue;
    // Packagers put an init segment beside its media segments, or one folder above them.
    const folder = folderOf(input.path);
    const beside = initsByFolder.get(folder);
    const above = lastNamed ? [] : initsByFolder.get(folderOf(folder.slice(0, -1)));
    const best = bestNamed(beside ?? above ?? [], series.get(input.path)!);
    const owner = best.length === 1 ? best[0] : best.length === 0 || best.includes(lastNamed!) ? lastNamed : undefined;
    if (owner) owners.set(input, owner);
  }
  const owned = grouped([...owners.keys()], (segment) => owners.get(segment)!);
  return inputs.filter((input) => !owners.has(input)).map((input) => {
    const segments = owned.get(input)?.map(({ path }) => path).sort(naturalOrder);
    return { path: input.path, inFolder: input.inFolder, segments };
  });
}

/** The words and numbers of a path, without its extension. */
function tokens(path: string): string[] {
  return path.replace(/\.[^./\\]*$/, "").match(/\d+|\p{L}+/gu) ?? [];
}

/** The tokens of each segment's path without its counter: among like names, the number that varies most. */
function seriesNames(paths: string[]): Map<string, string[]> {
  const names = new Map<string, string[]>();
  for (const alike of grouped(paths, (path) => folderOf(path) + tokens(path).join().replace(/\d+/g, "0")).values()) {
    const split = alike.map(tokens);
    const variety = split[0].map((token, k) => /\d/.test(token) ? new Set(split.map((name) => name[k])).size : 0);
    const counter = variety.lastIndexOf(Math.max(1, ...variety));
    alike.forEach((path, i) => names.set(path, split[i].filter((_, k) => k !== counter)));
  }
  return names;
}

/** The init segments whose path shares the most tokens with `series`. */
function bestNamed(inits: ListedInput[], series: string[]): ListedInput[] {
  const scores = inits.map(({ path }) => {
    const rest = [...series];
    return tokens(path).filter((token) => rest.includes(token) && rest.splice(rest.indexOf(token), 1)).length;
  });
  const top = scores.reduce((a, b) => Math.max(a, b), 0);
  const best = inits.filter((_, k) => scores[k] === top);
  // Of "video_init" and "video_hdr_init", the first fits "video_1". It says nothing more than they all do.
  const plainest = best.filter((a) =>
    best.every((b) => tokens(a.path).every((token) => tokens(b.path).includes(token)))
  );
  return plainest.length === 1 ? plainest : best;
}

function grouped<K, T>(items: readonly T[], keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
