// Fluster's suites: JSON that names each stream and the MD5 of its pictures.
import { boolean, list, object, optional, text } from "../../lib/text/shape.ts";
import { md5 } from "../suite.ts";
import { baseName, type Codec, folderName, type OfficialStream, withoutExtension } from "./stream.ts";

const CODECS = new Map<unknown, Codec>([["H.265", "hevc"], ["AV1", "av1"]]);
const AV1_FORMATS = new Map([["ivf", "ivf"], ["mkv", "matroska"], ["webm", "matroska"], ["mp4", "mp4"]]);

const suiteShape = object({
  name: text,
  negative_test: optional(boolean),
  test_vectors: list(object({
    name: text,
    input_file: text,
    result: optional(text, ""),
    source: optional(text, ""),
    source_checksum: optional(text, ""),
  }, "ignore")),
}, "ignore");

/** The files of a folder by their name in lower case. The suites and their archives disagree on case. */
export type FileIndex = ReadonlyMap<string, readonly string[]>;

export function indexFiles(paths: readonly string[]): FileIndex {
  const index = new Map<string, string[]>();
  for (const path of paths) {
    const name = baseName(path).toLowerCase();
    if (!index.get(name)?.push(path)) index.set(name, [path]);
  }
  return index;
}

/** The streams of a parsed document. Any other JSON has none, and nor has a suite of another codec. */
export function flusterStreams(document: unknown, index: FileIndex): OfficialStream[] {
  if (typeof document !== "object" || !document || !("test_vectors" in document) || !("codec" in document)) return [];
  const standard = CODECS.get(document.codec);
  if (!standard) return [];
  const { name: suite, negative_test: faulty, test_vectors: entries } = suiteShape(document, "");
  return entries.map(({ name, input_file, result, source, source_checksum: checksum }, k) => {
    const input = input_file.replaceAll("\\", "/");
    const pictures = faulty ? undefined : md5(result, `test_vectors[${k}].result`);
    const path = locate(suite, name, input, index);
    // Where the source is an archive, the checksum is that of the archive.
    const checksTheStream = baseName(source) === baseName(input) && /^[0-9a-f]{32}$/i.test(checksum);
    return {
      id: `${suite}/${name}`,
      suite,
      standard,
      path: path ?? input,
      missing: path === undefined,
      format: standard === "hevc" ? "hevc" : av1Format(suite, input),
      expectation: (fileMd5) =>
        checksTheStream && fileMd5 !== checksum.toLowerCase()
          ? `${path ?? input} is damaged, or another version: its MD5 is not the source_checksum of the suite`
          : { verdict: faulty ? "fail" : "pass", md5: pictures },
    };
  });
}

function av1Format(suite: string, input: string): string {
  return AV1_FORMATS.get(input.split(".").at(-1)!) ?? (/(?<!NON-)ANNEX-B/i.test(suite) ? "av1-annexb" : "obu");
}

/**
 * Looks where Fluster downloads a stream to, then in the folder that its archive gives, then for its name. A name alone
 * is not enough everywhere: all versions of MVHEVCS_A_Qualcomm have an MVHEVCS_A.bit, and Argon has many a test27.obu.
 */
function locate(suite: string, name: string, input: string, index: FileIndex): string | undefined {
  const file = baseName(input);
  const named = (wanted: string): readonly string[] => index.get(baseName(wanted).toLowerCase()) ?? [];
  const endingIn = (wanted: string): string | undefined =>
    named(wanted).find((path) => `/${path}`.toLowerCase().endsWith(`/${wanted}`.toLowerCase()));
  const inOwnFolder = ["", name].includes(folderName(input));
  const endings = [
    `${suite}/${name}/${input}`,
    `${suite}/${input}`,
    `${name}/${input}`,
    ...inOwnFolder
      ? [`${name}/${file}`, `${name}${file.slice(withoutExtension(file).length)}`]
      : [input.split("/").slice(-3).join("/")],
  ];
  const elsewhere = (path: string): boolean => inOwnFolder && !isOtherVersion(baseName(folderName(path)), name);
  return endings.map(endingIn).find(Boolean) ?? named(file).find(elsewhere);
}

/** JCT-VC names a package by its feature, a letter, the submitter and a version, as in AMP_A_Samsung_7. */
function isOtherVersion(folder: string, name: string): boolean {
  return /^[^_]+_.*_\d+$/.test(folder) && folder.toLowerCase() !== name.toLowerCase();
}
