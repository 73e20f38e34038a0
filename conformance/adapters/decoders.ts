// Adapters that decode a vector, and answer with the MD5 of its pictures.
import type { Answer } from "../run.ts";
import type { Vector } from "../suite.ts";
import { DEMUXERS } from "./ffmpeg_trace.ts";
import { type Finished, runProcess } from "./process.ts";
import type { Tool } from "./tool.ts";

const MD5_OF_NOTHING = "d41d8cd98f00b204e9800998ecf8427e";
const DAV1D_DEMUXERS = new Map(Object.entries({ ivf: "ivf", obu: "section5", "av1-annexb": "annexb" }));

function skips({ undecodable, expect, options }: Vector): string | undefined {
  if (expect.verdict !== "pass") return "a decoder may do anything with a faulty input";
  if (undecodable !== undefined) return `it can't be decoded: ${undecodable}`;
  return options?.track === undefined ? undefined : "it decodes only the first track";
}

/** The decoders are told to print only errors, so any word on standard error is a complaint. */
function answer({ status, stdout, stderr }: Finished): Answer {
  const md5 = /\b[0-9a-f]{32}\b/.exec(stdout)?.[0];
  const complaint = stderr.trim().split(/\r?\n/)[0].replace(/ @ (0x)?[0-9a-f]+\]/gi, "]");
  const message = complaint || (status !== 0 && `it exited with status ${status}`) ||
    ((md5 ?? MD5_OF_NOTHING) === MD5_OF_NOTHING && "it gave no picture");
  return message ? { verdict: "fail", md5, message } : { verdict: "pass", md5 };
}

const FFMPEG: Tool = {
  name: "ffmpeg-decode",
  program: "ffmpeg",
  versionOption: "-version",
  formats: [...DEMUXERS.keys()],
  skips,
  async ask({ vector: { input: { format } }, path, seconds }) {
    return answer(
      await runProcess("ffmpeg", [
        ...["-nostdin", "-loglevel", "error", "-err_detect", "crccheck"],
        // Without "unaligned", FFmpeg crops less on the left than the conformance window says.
        ...["-flags", "+unaligned", "-noautorotate", "-f", DEMUXERS.get(format!)!],
        ...format === "mp4" ? ["-ignore_editlist", "1"] : [],
        ...["-i", `file:${path}`, "-map", "0:v:0", "-autoscale", "0", "-fps_mode", "passthrough"],
        // Times are no part of the hash, and the muxer would complain of some.
        ...["-bsf:v", "setts=ts=N", "-f", "md5", "-"],
      ], seconds),
    );
  },
};

const DAV1D: Tool = {
  name: "dav1d-decode",
  program: "dav1d",
  versionOption: "--version",
  formats: [...DAV1D_DEMUXERS.keys()],
  skips,
  async ask({ vector, path, seconds }) {
    return answer(
      await runProcess("dav1d", [
        ...["--quiet", "--demuxer", DAV1D_DEMUXERS.get(vector.input.format!)!, "-i", path],
        ...["--filmgrain", "1", "--alllayers", "0", "--muxer", "md5", "-o", "-"],
      ], seconds),
    );
  },
};

const AOMDEC: Tool = {
  name: "aomdec-decode",
  program: "aomdec",
  versionOption: "--help",
  formats: [...DAV1D_DEMUXERS.keys()],
  skips,
  async ask({ vector, path, seconds }) {
    const framing = vector.input.format === "av1-annexb" ? ["--annexb"] : [];
    return answer(await runProcess("aomdec", [...framing, "--rawvideo", "--md5", path], seconds));
  },
};

export const DECODERS: readonly Tool[] = [FFMPEG, DAV1D, AOMDEC];
