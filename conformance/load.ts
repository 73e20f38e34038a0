import { toSource } from "../lib/media/source.ts";
import { InputError } from "../lib/rule/input_error.ts";
import { readText } from "../lib/text/decode.ts";
import { parseJson } from "../lib/text/json.ts";
import { inputBytes } from "./builtin.ts";
import { parseSuite, type Vector } from "./suite.ts";

/** The file in vectors/ that names every suite, one on each line. */
export const VECTOR_INDEX = "index.txt";

/** A folder of suites and of the files that they name. Paths are relative to it, with forward slashes. */
export interface VectorFiles {
  /** At least every suite. */
  list(): Promise<string[]>;
  read(path: string): Promise<Uint8Array>;
}

export interface LoadedVector extends Vector {
  bytes(): Promise<Uint8Array>;
}

/** The vectors of every suite in a folder, in a stable order. Other JSON files are left alone. */
export async function loadVectors(files: VectorFiles): Promise<LoadedVector[]> {
  const vectors = new Map<string, LoadedVector>();
  const inputs = new Set<string>();
  const faults = new Map<string, string>();
  for (const path of (await files.list()).filter((path) => /\.json$/i.test(path)).sort()) {
    try {
      for (const vector of suiteVectors(parseJson(await readText(toSource(await files.read(path)))))) {
        if (vectors.has(vector.id)) throw new InputError(`Two vectors have the id "${vector.id}".`);
        if (vector.input.file !== undefined) inputs.add(beside(path, vector.input.file));
        const bytes = (): Promise<Uint8Array> => inputBytes(vector.input, (file) => files.read(beside(path, file)));
        vectors.set(vector.id, { ...vector, bytes });
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.set(path, error.message);
    }
  }
  // The input of a vector may be broken JSON on purpose.
  for (const [path, message] of faults) if (!inputs.has(path)) throw new InputError(`${path}: ${message}`);
  return [...vectors.values()];
}

function suiteVectors(document: unknown): Vector[] {
  if (typeof document !== "object" || !document) return [];
  // A file of known failures has a formatVersion too, and is often kept beside the suites.
  const isSuite = "vectors" in document || ("formatVersion" in document && !("failures" in document));
  return isSuite ? parseSuite(document).vectors : [];
}

/** A suite from elsewhere must not make an adapter read any file of the machine. */
function beside(suitePath: string, file: string): string {
  const parts = suitePath.split("/").slice(0, -1);
  for (const part of file.split(/[/\\]/)) {
    if (/^([a-z]:)?[/\\]/i.test(file) || (part === ".." && parts.pop() === undefined)) {
      throw new InputError(`The input file "${file}" is outside the folder of the vectors.`);
    }
    if (part !== ".." && part !== ".") parts.push(part);
  }
  return parts.join("/");
}
