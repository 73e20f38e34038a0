// Adapters that decode a vector, and answer with the MD5 of its pictures.
import type { Answer } from "../run.ts";
import type { Vector } from "../suite.ts";
import { DEMUXERS } from "./ffmpeg_trace.ts";
import { type Finished, runProcess, writtenSeries } from "./process.ts";
import type { Tool } from "./tool.ts";

const MD5_OF_NOTHING = "d41d8cd98f00b204e9800998ecf8427e";
const DAV1D_DEMUXERS = new Map(Object.entries({ ivf: "ivf", obu: "section5", "av1-annexb": "annexb" }));

function skips({ undecodable, official, expect, options }: Vector): string | undefined {
  // An official suite has faulty streams only to see that a decoder refuses them.
  if (expect.verdict !== "pass" && !official) return "a decoder may do anything with a faulty input";
  // With a hash, the stream conforms, and the text only names a decoder that fails.
  if (undecodable !== undefined && expect.md5 === undefined) return `it can't be decoded: ${undecodable}`;
  return options?.track === undefined ? undefined : "it decodes only the first track";
}

/** The decoders are told to print only errors, so any word on standard error is a complaint. */
export function decoderAnswer({ expect }: Vector, { status, stdout, stderr }: Finished): Answer {
  const hashes = stdout.match(/\b[0-9a-f]{32}\b/g)?.filter((md5) => md5 !== MD5_OF_NOTHING) ?? [];
  const pictures = hashes.length === 0 ? {} : expect.pictureMd5s ? { pictureMd5s: hashes } : { md5: hashes[0] };
  const complaint = stderr.trim().split(/\r?\n/)[0].replace(/ @ (0x)?[0-9a-f]+\]/gi, "]");
  const message = complaint || (status !== 0 && `it exited with status ${status}`) ||
    (hashes.length === 0 && "it gave no picture");
  return message ? { verdict: "fail", ...pictures, message } : { verdict: "pass", ...pictures };
}

const FFMPEG: Tool = {
  name: "ffmpeg-decode",
  program: "ffmpeg",
  versionOption: "-version",
  formats: [...DEMUXERS.keys()],
  skips,
  async ask({ vector, path, seconds }) {
    const { standard, input: { format }, expect } = vector;
    const finished = await runProcess("ffmpeg", [
      ...["-nostdin", "-loglevel", "error", "-err_detect", "crccheck"],
      // Without "unaligned", FFmpeg crops less on the left than the conformance window says.
      ...["-flags", "+unaligned", "-noautorotate", "-f", DEMUXERS.get(format!)!],
      ...format === "mp4" ? ["-ignore_editlist", "1"] : [],
      // Film grain is part of decoding in AV1 only. What FFmpeg exports, it does not apply.
      ...format === "hevc" || standard === "hevc" ? ["-export_side_data", "film_grain"] : [],
      ...expect.allLayers ? ["-c:v", "libdav1d", "-alllayers", "1"] : [],
      ...["-i", `file:${path}`, "-map", "0:v:0", "-noautoscale", "-fps_mode", "passthrough"],
      // Times are no part of the hash, and the muxer would complain of some.
      ...["-bsf:v", "setts=ts=N", "-f", expect.pictureMd5s ? "framemd5" : "md5", "-"],
    ], seconds);
    return decoderAnswer(vector, finished);
  },
};

const DAV1D: Tool = {
  name: "dav1d-decode",
  program: "dav1d",
  versionOption: "--version",
  formats: [...DAV1D_DEMUXERS.keys()],
  skips,
  async ask({ vector, path, folder, seconds }) {
    const { pictureMd5s, allLayers } = vector.expect;
    const finished = await runProcess("dav1d", [
      ...["--quiet", "--demuxer", DAV1D_DEMUXERS.get(vector.input.format!)!, "-i", path],
      ...["--filmgrain", "1", "--alllayers", allLayers ? "1" : "0"],
      ...pictureMd5s ? ["--muxer", "framemd5", "-o", `${folder}/%n.md5`] : ["--muxer", "md5", "-o", "-"],
    ], seconds);
    const stdout = pictureMd5s ? writtenSeries(folder, ".md5").join("\n") : finished.stdout;
    return decoderAnswer(vector, { ...finished, stdout });
  },
};

const AOMDEC: Tool = {
  name: "aomdec-decode",
  program: "aomdec",
  versionOption: "--help",
  formats: [...DAV1D_DEMUXERS.keys()],
  skips,
  async ask({ vector, path, seconds }) {
    const finished = await runProcess("aomdec", [
      ...vector.input.format === "av1-annexb" ? ["--annexb"] : [],
      ...vector.expect.allLayers ? ["--all-layers"] : [],
      // With a numbered name it prints a hash for each picture, and writes no file.
      ...vector.expect.pictureMd5s ? ["-o", "%9"] : [],
      ...["--rawvideo", "--md5", path],
    ], seconds);
    return decoderAnswer(vector, finished);
  },
};

export const DECODERS: readonly Tool[] = [FFMPEG, DAV1D, AOMDEC];
