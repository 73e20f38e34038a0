// The MD5 files that come with official streams. Each submitter wrote them in another way.
import type { Expectation } from "../suite.ts";
import { baseName, codecByName, withoutExtension } from "./stream.ts";

/** One line of an MD5 file. */
export interface Hash {
  md5: string;
  /** The rest of the line, without folders: "dec.yuv", "for decoded layer 0", or nothing. */
  label: string;
  /** The name of the MD5 file, without its ending: "AMP_D_Hisilicon_3.yuv". */
  file: string;
}

const ENDING = /[._-]?md5(sums?)?\.txt$|\.md5(sum)?$/i;
const RAW_VIDEO = /(^|[._\s-])(yuv|rgb|gbr|i420|yv12|rec|dec|decoded)([._\s-]|$)/i;
const BITSTREAM = /([._]bi[nt]$|bitstream)/i;
/** libaom's name for one picture: NAME-352x288-0001.i420. */
const ONE_PICTURE = /-\d+x\d+-\d+\.\w+$/;

export function isMd5File(path: string): boolean {
  return ENDING.test(path);
}

/** Reads `HASH`, `HASH  NAME`, `HASH *NAME`, `MD5 (NAME) = HASH` and `WORDS: HASH`. */
export function parseMd5File(path: string, content: string): Hash[] {
  const file = baseName(path).replace(ENDING, "");
  // Some files have lost their line ends, so a second hash also starts a line.
  return content.split(/[\r\n]+|(?<=\.\w{3}) +(?=[0-9a-f]{32} +\S)/i).flatMap((line) => {
    // One published hash has a digit too many.
    const found = /^\s*[#;]/.test(line) ? null : /(?<![0-9a-z])([0-9a-f]{32})[0-9a-f]?(?![0-9a-z])/i.exec(line);
    if (!found) return [];
    const rest = line.slice(0, found.index) + line.slice(found.index + found[0].length);
    const label = baseName(rest.trim().replace(/^MD5\b/i, "")).replace(/[*()=:]/g, "").trim();
    return [{ md5: found[1].toLowerCase(), label: label === "-" ? "" : label, file }];
  });
}

/** Whether it is of decoded pictures, by what its line or else its file says. Often neither says. */
export function subjectOf({ label, file }: Hash): "pictures" | "stream" | undefined {
  if (codecByName(label) || BITSTREAM.test(label)) return "stream";
  if (RAW_VIDEO.test(label) || RAW_VIDEO.test(file)) return "pictures";
  return undefined;
}

/** What the hashes of one stream expect of its base layer, or why they don't tell. */
export function expectationOf(hashes: readonly Hash[], fileMd5: string): Expectation | string {
  const others = hashes.filter((hash) => hash.md5 !== fileMd5 && subjectOf(hash) !== "stream");
  const named = others.filter((hash) => subjectOf(hash) === "pictures");
  const likely = named.length > 0 ? named : others;
  const single = others.filter(({ label }) => ONE_PICTURE.test(label));
  const whole = likely.filter((hash) => !single.includes(hash));
  if (whole.length === 0) {
    if (single.length > 0) return { verdict: "pass", pictureMd5s: single.map(({ md5 }) => md5) };
    return hashes.length > 0 ? "its MD5 file has no hash of the pictures" : "it has no MD5 file";
  }
  const distinct = (some: Hash[]): string[] => [...new Set(some.map(({ md5 }) => md5))];
  const several = distinct(whole).length > 1;
  const base = distinct(whole.filter((hash) => (layerOf(hash, several) ?? (several ? undefined : 0)) === 0));
  if (base.length === 1) return { verdict: "pass", md5: base[0] };
  return several ? "none of its hashes is marked as that of layer 0" : "it has no hash of layer 0";
}

/** A bare number is a layer only among several hashes, as in A_0.yuv and A_1.yuv. Alone, it is a version. */
function layerOf({ label, file }: Hash, several: boolean): number | undefined {
  const marked = /(?:[_-]l|layer ?)(\d+)(?:_rec)?$/i;
  const name = withoutExtension(label);
  const found = marked.exec(name) ?? marked.exec(file) ?? (several ? /_(\d)$/.exec(name) : null);
  return found ? Number(found[1]) : undefined;
}
