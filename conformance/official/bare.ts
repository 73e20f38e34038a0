// Official streams as they are published: each beside its MD5 files.
import { expectationOf, type Hash, subjectOf } from "./md5_files.ts";
import { baseName, codecByName, folderName, type OfficialStream, withoutExtension } from "./stream.ts";

/** Argon keeps NAME.obu in streams/ and NAME.md5 in md5_ref/, and hashes every spatial layer. */
const ARGON_HASHES = /(^|\/)md5_ref$/;
/** Its other hashes are of single layers, or without film grain. */
const ARGON_OTHERS = /(^|\/)(md5_no_film_grain|md5_ref\/layers)(\/|$)/;

interface Folder {
  streams: string[];
  hashes: Hash[];
  argon?: boolean;
}

/** Pairs the streams among `paths` with the hashes of each MD5 file. A hash without a stream gives a missing one. */
export function bareStreams(paths: readonly string[], md5Files: ReadonlyMap<string, Hash[]>): OfficialStream[] {
  const folders = new Map<string, Folder>();
  const folderAt = (name: string): Folder =>
    folders.get(name) ?? folders.set(name, { streams: [], hashes: [] }).get(name)!;
  for (const path of paths) if (codecByName(path)) folderAt(folderName(path)).streams.push(baseName(path));
  for (const [path, hashes] of md5Files) {
    const name = folderName(path);
    if (ARGON_OTHERS.test(name)) continue;
    const folder = folderAt(name.replace(ARGON_HASHES, "$1streams"));
    for (const hash of hashes) folder.hashes.push(hash);
    folder.argon ||= ARGON_HASHES.test(name);
  }
  return [...folders].flatMap(([name, folder]) => streamsIn(name, folder));
}

function streamsIn(name: string, { streams, hashes, argon }: Folder): OfficialStream[] {
  const prefix = name && `${name}/`;
  const owned = new Map(streams.map((stream): [string, Hash[]] => [stream, []]));
  const ownerOf = ownerFinder(streams);
  const unowned = hashes.filter((hash) => !owned.get(ownerOf(hash) ?? "")?.push(hash));
  const [only] = streams.length === 1 ? owned.values() : [];
  const needsHash = only?.every((hash) => subjectOf(hash) === "stream" || /[._]bi[nt]$/i.test(hash.file));
  const lacking = new Set<string>();
  for (const hash of unowned) {
    if (only && samePackage(hash, name, streams[0]) && (needsHash || hash.file !== "")) only.push(hash);
    else if (subjectOf(hash) !== "stream") lacking.add(missingName(hash) || baseName(name) || "stream");
  }
  const about = (file: string): Pick<OfficialStream, "id" | "suite" | "standard" | "path"> => ({
    id: prefix + file,
    suite: suiteOf(name, file, argon),
    standard: codecByName(file) ?? (argon ? "av1" : "hevc"),
    path: prefix + file,
  });
  return [
    ...[...owned].map(([file, own]): OfficialStream => ({
      ...about(file),
      expectation(fileMd5) {
        const expect = expectationOf(own, fileMd5);
        return argon && typeof expect !== "string" ? { ...expect, allLayers: true } : expect;
      },
    })),
    ...[...lacking].map((file): OfficialStream => ({ ...about(file), missing: true, expectation: () => "" })),
  ];
}

/** Finds the stream with the longest name that a hash's file or label starts with, up to a separator. */
function ownerFinder(streams: readonly string[]): (hash: Hash) => string | undefined {
  const byName = new Map(streams.map((stream) => [stream.toLowerCase(), stream]));
  const byStem = new Map(streams.map((stream) => [withoutExtension(stream).toLowerCase(), stream]));
  const find = (name: string): string | undefined => {
    const lower = name.toLowerCase();
    // What may follow the name of a stream. Anything else could make it the name of another stream.
    const stem = lower.replace(/\.(yuv|rgb|gbr|i420|yv12)$/, "").replace(/[._](bi[nt]|yuv|rec|dec)$/, "");
    const stems = [stem, stem.replace(/[_-]l?\d(_rec)?$/, "")];
    if (codecByName(lower) === "av1") return byName.get(lower);
    return byName.get(lower) ?? byName.get(stem) ?? stems.map((wanted) => byStem.get(wanted)).find(Boolean);
  };
  // The name in the line is often that of an earlier version, or just "dec.yuv".
  return ({ file, label }) => find(file) ?? (codecByName(file) === "av1" ? undefined : find(label));
}

/** In the folder of one JCT-VC package, the names agree at least in the feature and its letter. */
function samePackage({ file }: Hash, folder: string, stream: string): boolean {
  const start = (name: string): string => name.toLowerCase().split("_", 2).join("_");
  return file === "" || (file.includes("_") && [baseName(folder), stream].map(start).includes(start(file)));
}

function missingName({ file, label }: Hash): string {
  const endings = /(\.bit)?[._]yuv(_\d)?$|[_-]l\d+(_rec)?$|[._](bi[nt]|rec|dec)$/i;
  return (file || withoutExtension(label)).replace(endings, "");
}

/** The folder above a stream's own, such as HEVC_v1 for HEVC_v1/AMP_A_Samsung_7/AMP_A_Samsung_7.bin. */
function suiteOf(folder: string, file: string, argon: boolean | undefined): string {
  const own = baseName(folder).toLowerCase();
  const isOwn = argon || /^[^_]+_.+_\d+$/.test(own) || own === withoutExtension(file).toLowerCase();
  return (isOwn ? folderName(folder) : folder) || "streams";
}
