// Vectors as plain files, for test suites that don't use an adapter.
import { safeJson } from "../lib/report/json.ts";
import { filesBeside, inputName } from "./input_files.ts";
import type { LoadedVector } from "./load.ts";
import { formatVersionOf, type Vector } from "./suite.ts";

/** The suite of all exported vectors. Its name marks a folder as an export. */
export const EXPORT_INDEX = { path: "index.json", name: "codeclint export" } as const;
const EXPECTATION = "expect.json";
/** Leaves room for a number below the 255 bytes of most file systems. */
const MAX_NAME_LENGTH = 200;

/** The files of an export by their paths: a folder for each vector, with its input and expectation, then the index. */
export async function* exportedFiles(vectors: readonly LoadedVector[]): AsyncGenerator<[string, Uint8Array | string]> {
  const taken = new Set<string>();
  const index: Vector[] = [];
  for (const { bytes, official: _, ...vector } of vectors) {
    const wanted = vector.id.split("/").map(safeName).join("/");
    let folder = wanted;
    // Some file systems ignore case.
    for (let number = 2; taken.has(folder.toLowerCase()); number++) folder = `${wanted}~${number}`;
    taken.add(folder.toLowerCase());
    const name = inputName(vector.input);
    const { format, files } = vector.input;
    const withInput = (file: string): Vector => ({ ...vector, input: { format, file, files } });
    yield [`${folder}/${name}`, await bytes()];
    for (const [path, content] of filesBeside(vector.input)) yield [`${folder}/${path}`, content];
    yield [`${folder}/${EXPECTATION}`, `${safeJson(withInput(name), 2)}\n`];
    index.push(withInput(`${folder}/${name}`));
  }
  const formatVersion = index.reduce((version, vector) => Math.max(version, formatVersionOf(vector)), 1);
  yield [EXPORT_INDEX.path, `${safeJson({ formatVersion, name: EXPORT_INDEX.name, vectors: index }, 2)}\n`];
}

/** A name that every system can store, that stays inside the export, and that no file of the export has. */
function safeName(part: string): string {
  const name = part.replace(/[^\w.@+=,-]|^\.|\.$/g, "_").slice(0, MAX_NAME_LENGTH);
  return /^((con|prn|aux|nul|com\d|lpt\d)(\.|$)|(input|expect|index)\.|$)/i.test(name) ? `_${name}` : name;
}
