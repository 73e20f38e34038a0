// A stream of an official suite, and how it becomes a vector.
import { validate } from "../../lib/validate/validate.ts";
import type { ValidationReport } from "../../lib/validate/report.ts";
import { naturalOrder } from "../../lib/text/natural_order.ts";
import type { LoadedVector, VectorFiles } from "../load.ts";
import type { Expectation, Vector } from "../suite.ts";

export type Codec = "hevc" | "av1";

/** A stream that a suite names, but that is not run. */
export interface LeftOut {
  id: string;
  suite: string;
  /** It is not in the folder. Otherwise it is there, but can't be judged. */
  missing: boolean;
  reason: string;
}

export interface OfficialStream {
  id: string;
  suite: string;
  standard: Codec;
  /** Where it is, or where it should be. */
  path: string;
  missing?: boolean;
  /** Set where the suite tells the format, which a faulty stream may hide. */
  format?: string;
  /** What a decoder must make of a file with this MD5, or why that is not known. */
  expectation(fileMd5: string): Expectation | string;
}

const CODECS: ReadonlyMap<string, Codec> = new Map([
  ...["bit", "bin", "hevc", "h265", "265"].map((extension) => [extension, "hevc"] as const),
  ...["ivf", "obu", "av1", "av1b", "webm", "mkv", "mp4"].map((extension) => [extension, "av1"] as const),
]);

/** The codec that a file of this name has in the official suites, if it is a stream. */
export function codecByName(path: string): Codec | undefined {
  return CODECS.get(/\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? "");
}

export function baseName(path: string): string {
  return path.replace(/^.*[/\\]/s, "");
}

export function folderName(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

export function withoutExtension(path: string): string {
  return path.replace(/\.\w+$/, "");
}

/** Reads the stream for its profile, tier and level. */
export async function openStream(stream: OfficialStream, files: VectorFiles): Promise<LoadedVector | LeftOut> {
  const { id, suite, path } = stream;
  if (stream.missing) return { id, suite, missing: true, reason: `${path} is not there` };
  const bytes = await files.read(path);
  const { createHash } = await import("node:crypto");
  const expect = stream.expectation(createHash("md5").update(bytes).digest("hex"));
  if (typeof expect === "string") return { id, suite, missing: false, reason: expect };
  const report = await validate(bytes);
  const codec = report.streams[0]?.codec;
  const isVideo = codec === "hevc" || codec === "av1";
  const format = isVideo ? report.format : stream.format;
  if (format === undefined) return { id, suite, missing: false, reason: "it is neither HEVC nor AV1" };
  if (expect.pictureMd5s && report.streams[0]?.video?.chroma === "4:0:0") {
    return { id, suite, missing: false, reason: "libaom's hashes of 4:0:0 pictures include two grey planes" };
  }
  const standard = isVideo ? codec : stream.standard;
  return {
    id,
    standard,
    clause: suite,
    // A stream that is faulty on purpose says nothing of a profile.
    ...expect.verdict === "pass" ? profileOf(report, standard) : {},
    official: true,
    input: { format, file: path },
    expect,
    bytes: () => files.read(path),
  };
}

/** What a decoder needs for all the sequences of the stream. */
function profileOf(report: ValidationReport, standard: Codec): Pick<Vector, "profile" | "tier" | "level"> {
  const declared = (report.streams[0]?.profiles ?? []).filter((p) => p.standard === standard && !p.operatingPoint);
  if (declared.length === 0) return {};
  const profile = [...new Set(declared.map(({ profile }) => profile))].sort(naturalOrder).join(" and ");
  // Its hash may be that of a higher layer, so a failure must not count against the profile of the base layer.
  const layered = report.notChecked.some(({ code }) => code === "upper-layers");
  return {
    profile: layered ? `${profile} with more layers` : profile,
    tier: declared.some(({ tier }) => tier === "High") ? "High" : "Main",
    level: declared.flatMap(({ level }) => level ?? []).sort(naturalOrder).at(-1),
  };
}
