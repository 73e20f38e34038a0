import { builtInVectors } from "../../conformance/builtin_vectors.ts";
import { type LoadedVector, loadVectors } from "../../conformance/load.ts";
import type { VectorInput, VectorOptions } from "../../conformance/suite.ts";
import { hasPrefix } from "../../lib/bits/bytes.ts";
import { detectFormat } from "../../lib/container/detect.ts";
import { generateRpus } from "../../lib/dovi/generate/generate.ts";
import { bytesWritten } from "../fixtures/rpus.ts";
import { writeHdr10PlusJson } from "../../lib/hdr10plus/json/write.ts";
import { numberedFrames, numberedRpuFile } from "../fixtures/metadata.ts";
import { InputError } from "../../lib/rule/input_error.ts";
import * as documents from "./documents.ts";
import { matroskaFilms, mp4Films } from "./film_seeds.ts";

/** A larger seed would take the time of many small ones, and most of its mutations would land in picture data. */
const MAX_SEED_SIZE = 16 << 10;

export interface Seed {
  name: string;
  bytes: Uint8Array;
  isText: boolean;
  options?: VectorOptions;
  /** For a manifest, the files that it names. */
  files?: VectorInput["files"];
}

/** Seeds by kind. A video is listed under its format, and also under each kind of metadata that it is a vector of. */
export type Seeds = ReadonlyMap<string, readonly Seed[]>;

class SeedMap extends Map<string, Seed[]> {
  add(kind: string, name: string, content: Uint8Array | string | object, options?: VectorOptions): void {
    const bytes = content instanceof Uint8Array
      ? content
      : new TextEncoder().encode(typeof content === "string" ? content : JSON.stringify(content));
    if (bytes.length > MAX_SEED_SIZE) return;
    if (!this.has(kind)) this.set(kind, []);
    this.get(kind)!.push({ name, bytes, isText: ["{", "[", "<"].some((c) => hasPrefix(bytes, c)), options });
  }
}

/** The inputs of the vectors, and the documents. */
export async function loadSeeds(): Promise<Seeds> {
  const seeds = await documentSeeds();
  const vectors = await loadVectors(await builtInVectors());
  for (const vector of vectors) {
    const bytes = await vector.bytes();
    const { files, format } = vector.input;
    if (files) {
      const packages = seeds.get(format!) ?? [];
      seeds.set(format!, [...packages, { name: vector.id, bytes, isText: true, options: vector.options, files }]);
      continue;
    }
    const kind = kindOf(bytes);
    if (!kind) continue;
    seeds.add(kind, vector.id, bytes, vector.options);
    if (VIDEO_KINDS.includes(kind) && /^(dovi|hdr10plus)$/.test(vector.standard)) {
      seeds.add(`${vector.standard}-video`, vector.id, bytes);
    }
  }
  for (const vector of vectors.filter((_, i) => i % 20 === 0)) seeds.add("suite", vector.id, suiteOf(vector));
  mp4Films().forEach((bytes, i) => seeds.add("mp4-film", `MP4 film ${i}`, bytes));
  matroskaFilms().forEach((bytes, i) => seeds.add("matroska-film", `Matroska film ${i}`, bytes));
  return seeds;
}

/** Valid files of the kinds that commands read beside a video. */
export async function documentSeeds(): Promise<SeedMap> {
  const seeds = new SeedMap();
  const config = { ...documents.GENERATOR_CONFIGS[0], length: 3 };
  seeds.add("good-rpu", "three RPUs", numberedRpuFile(3));
  seeds.add("good-rpu", "three RPUs with every level", await bytesWritten((sink) => generateRpus({ config }, sink)));
  const json = await bytesWritten((sink) => writeHdr10PlusJson(numberedFrames(3), sink));
  for (const kind of ["hdr10plus-json", "good-hdr10plus-json"]) seeds.add(kind, "three frames", json);
  const made = {
    "editor-config": documents.EDITOR_CONFIGS,
    "generator-config": documents.GENERATOR_CONFIGS,
    "hdr10plus-edits": documents.HDR10PLUS_EDITS,
    "config": [documents.LINT_CONFIG],
    "baseline": [documents.BASELINE],
    "fluster": [documents.FLUSTER_SUITE],
    "md5-file": documents.MD5_FILES,
    "known-failures": [documents.KNOWN_FAILURES],
    "xml": documents.XML_DOCUMENTS,
    "madvr": ([4, 5, 6] as const).map(documents.madVrFile),
  };
  for (const [kind, list] of Object.entries(made)) {
    list.forEach((content, i) => seeds.add(kind, `${kind} ${i}`, content));
  }
  return seeds;
}

export const VIDEO_KINDS: readonly string[] = ["hevc", "av1", "mp4", "matroska", "mpegts"];

function kindOf(bytes: Uint8Array): string | undefined {
  try {
    const format: string = detectFormat(bytes);
    return /av1|obu|ivf/.test(format) ? "av1" : format;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function suiteOf(vector: LoadedVector): object {
  return { formatVersion: 1, name: "seed", vectors: [vector] };
}
