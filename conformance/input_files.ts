// The input of a vector as files, for an adapter or an export.
import { fromHex } from "../lib/bits/bytes.ts";
import type { VectorInput } from "./suite.ts";

const EXTENSIONS = new Map(Object.entries({
  hevc: "hevc",
  obu: "obu",
  "av1-annexb": "av1b",
  ivf: "ivf",
  mp4: "mp4",
  matroska: "mkv",
  mpegts: "ts",
  "hdr10plus-json": "json",
  struct: "json",
  hls: "m3u8",
  dash: "mpd",
}));

/** The name of the file in which an adapter or an export gets this input. */
export function inputName({ format }: VectorInput): string {
  return `input.${EXTENSIONS.get(format ?? "") ?? "bin"}`;
}

/** The files that a manifest names, by their paths from its folder, without those that can't be stored there. */
export function filesBeside(input: VectorInput): [string, Uint8Array][] {
  const reserved = [inputName(input), "expect.json"];
  const isStorable = (part: string): boolean => /^(?!\.*$)[^\\:*?"<>|\p{Cc}]+$/u.test(part);
  return decodedFiles(input.files).filter(([path]) => !reserved.includes(path) && path.split("/").every(isStorable));
}

export function decodedFiles(files: VectorInput["files"] = {}): [string, Uint8Array][] {
  return Object.entries(files)
    .map(([path, { hex, text }]) => [path, hex === undefined ? new TextEncoder().encode(text) : fromHex(hex)]);
}
