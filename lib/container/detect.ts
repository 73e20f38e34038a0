import { hasPrefix } from "../bits/bytes.ts";
import { InputError } from "../rule/input_error.ts";
import { detectEncoding } from "../text/decode.ts";
import { sniffAv1 } from "./av1/sniff.ts";
import type { ContainerFormat } from "./track.ts";

/** Everything that can be checked. `rpu` is a Dolby Vision RPU file. */
export type InputFormat = ContainerFormat | "rpu" | "hdr10plus-json" | "struct" | ManifestFormat;
type FileFormat = Exclude<InputFormat, ManifestFormat>;

/** How much of a file `detectFormat` wants to see. */
export const DETECT_SIZE: number = 64 << 10;

/** A manifest names other files, so `validateManifest` checks it, and not `validate`. */
export type ManifestFormat = "hls" | "dash";

/** How much of a file `manifestFormat` wants to see. */
export const MANIFEST_HEAD_SIZE: number = 16 << 10;
export const MANIFEST_NAMES = { hls: "an HLS playlist", dash: "a DASH MPD" } as const;

const MP4_FIRST_BOXES = "ftyp styp moov moof mdat free skip wide sidx pnot emsg prft".split(" ");

const FOREIGN: readonly (readonly [prefix: string, at: number, name: string])[] = [
  ["AVI ", 8, "an AVI file"],
  ["WAVE", 8, "a WAV file"],
  ["WEBP", 8, "a WebP image"],
  ["\x89PNG", 0, "a PNG image"],
  ["\xff\xd8\xff", 0, "a JPEG image"],
  ["GIF8", 0, "a GIF image"],
  ["%PDF", 0, "a PDF document"],
  ["PK\x03\x04", 0, "a ZIP archive"],
  ["\x1f\x8b", 0, "a gzip archive"],
  ["\x7fELF", 0, "a program"],
  ["OggS", 0, "an Ogg file"],
  ["FLV\x01", 0, "an FLV file"],
  ["fLaC", 0, "FLAC audio"],
  ["ID3", 0, "MP3 audio"],
  ["YUV4MPEG2", 0, "uncompressed Y4M video"],
  ["\x06\x0e\x2b\x34", 0, "an MXF file"],
  ["\0\0\x01\xba", 0, "an MPEG program stream"],
  ["\0\0\x01\xb3", 0, "MPEG-1 or MPEG-2 video"],
  ["\0\0\x01\xb0", 0, "MPEG-4 Part 2 video"],
  ["version https://git-lfs", 0, "a Git LFS pointer"],
];

/** Tells a file's format from its first bytes. For any other file, the InputError says what it looks like. */
export function detectFormat(head: Uint8Array): FileFormat {
  if (head.length === 0) throw new InputError("The input is empty.");
  if (hasPrefix(head, "DKIF")) return "ivf";
  if (hasPrefix(head, [0x1a, 0x45, 0xdf, 0xa3])) return "matroska";
  if (MP4_FIRST_BOXES.some((type) => hasPrefix(head, type, 4)) && !isPrintable(head.subarray(0, 16))) return "mp4";
  const foreign = FOREIGN.find(([prefix, at]) => hasPrefix(head, prefix, at));
  if (foreign) throw unknownFormat(foreign[2]);
  const manifest = manifestFormat(head);
  if (manifest) {
    const advice = "Give its path or URL to `codeclint validate`, or to validateManifest.";
    throw new InputError(`This is ${MANIFEST_NAMES[manifest]}, which names other files. ${advice}`, {
      code: "manifest",
    });
  }
  if (transportPacketLayout(head)) return "mpegts";

  const starts = startCodeEnds(head);
  const opensWithStartCode = starts.length > 0 && head.subarray(0, starts[0] - 1).every((byte) => byte === 0);
  const format = opensWithStartCode ? byteStreamFormat(head, starts) : sniffAv1(head) ?? textFormat(head);
  if (format) return format;
  // A byte stream that was cut inside a unit. Two units are too few to tell it from chance.
  const cut = starts.length >= 3 && escapesZeros(head, starts) ? byteStreamFormat(head, starts) : undefined;
  if (cut) return cut;
  throw unknownFormat(head.every((byte) => byte === 0) ? "nothing but zeros" : undefined);
}

/** Tells a manifest by its first bytes, also one whose first line is faulty. */
export function manifestFormat(head: Uint8Array): ManifestFormat | undefined {
  const first = head.subarray(0, 64).find((byte) => byte > 0x20 && byte < 0x80);
  if (first !== 0x23 && first !== 0x3c) return;
  const encoding = detectEncoding(head);
  const text = new TextDecoder(encoding === "utf-32" ? "utf-8" : encoding).decode(head.subarray(0, MANIFEST_HEAD_SIZE));
  if (first === 0x23) return /^\s*(#[^\r\n]*[\r\n]\s*)??#EXT(M3U|-X-|INF:)/i.test(text) ? "hls" : undefined;
  const root = text.replace(/<!--[^]*?(-->|$)/g, "").match(/^(?:\s|<[?!][^<>]*(?:>|(?=<!))|\]\s*>)*<(?:[\w.-]+:)?(\w+)/)
    ?.[1];
  return root === "MPD" ? "dash" : undefined;
}

/** The packet size and first sync byte of a transport stream, which may start inside a packet. */
export function transportPacketLayout(head: Uint8Array): { packetSize: 188 | 192; firstSync: number } | undefined {
  for (const packetSize of [188, 192] as const) {
    const aligned = packetSize - 188;
    const syncsAt = (first: number, least: number): boolean => {
      const packets = Math.min(8, Math.ceil((head.length - first) / packetSize));
      for (let k = 0; k < packets; k++) if (head[first + k * packetSize] !== 0x47) return false;
      // A run of the letter G is no transport stream.
      return packets >= least && head[first + 3] !== 0x47;
    };
    if (syncsAt(aligned, 2)) return { packetSize, firstSync: aligned };
    for (let first = 0; first < 2 * packetSize; first++) if (syncsAt(first, 6)) return { packetSize, firstSync: first };
  }
}

function startCodeEnds(head: Uint8Array): number[] {
  const ends: number[] = [];
  for (let at = head.indexOf(1, 2); at >= 0 && ends.length < 16; at = head.indexOf(1, at + 1)) {
    if (head[at - 1] === 0 && head[at - 2] === 0) ends.push(at + 1);
  }
  return ends;
}

/** In a byte stream, zeros come in runs only before a start code or an emulation prevention byte. Not so in other data. */
function escapesZeros(head: Uint8Array, starts: number[]): boolean {
  for (let at = 0, zeros = 0; at < Math.max(starts.at(-1)!, Math.min(head.length, 4096)); at++) {
    if (zeros >= 2 && head[at] > 1 && (zeros > 2 || head[at] === 2)) return false;
    zeros = head[at] === 0 ? zeros + 1 : 0;
  }
  return true;
}

/** Decides by vote, so that one damaged header doesn't make a stream foreign. */
function byteStreamFormat(head: Uint8Array, starts: number[]): FileFormat | undefined {
  const votes = (test: (first: number, second: number) => boolean): number =>
    starts.filter((at) => test(head[at], head[at + 1] ?? 1)).length;
  const rpu = (first: number, second: number): boolean => first === 0x19 && second === 0x08;
  if (votes(rpu) * 2 >= starts.length) return "rpu";
  // A VPS with its 16 reserved bits settles it, whatever unspecified or reserved units come with it.
  if (starts.some((at) => hasPrefix(head, [0x40, 0x01], at) && hasPrefix(head, [0xff, 0xff], at + 4))) return "hevc";
  const hevc = votes((first, second) => {
    const type = first >> 1;
    const known = type <= 9 || (type >= 16 && type <= 21) || (type >= 32 && type <= 40) || type === 62 || type === 63;
    return known && (first & 1) === 0 && second < 0x20 && (second & 7) !== 0;
  });
  const avc = votes((first) => first < 0x80 && [1, 5, 6, 7, 8, 9].includes(first & 0x1f));
  const vvc = votes((first, second) => first === 0 && [12, 13, 14, 15, 16, 17, 19, 20, 23].includes(second >> 3));
  if (vvc >= 2 && vvc * 2 >= hevc) throw unknownFormat("H.266 (VVC) video");
  if (hevc > 0 && hevc >= avc && hevc * 2 >= starts.length) return "hevc";
  if (avc * 2 > starts.length) throw unknownFormat("H.264 (AVC) video");
}

function textFormat(head: Uint8Array): FileFormat | undefined {
  const encoding = detectEncoding(head);
  if (encoding === "utf-32") throw unknownFormat("text in UTF-32; JSON must be UTF-8 or UTF-16");
  const text = new TextDecoder(encoding).decode(head);
  // deno-lint-ignore no-control-regex
  if (/[\x00-\x08\x0e-\x19]/.test(text.slice(0, 512))) return undefined;
  if (/"(SceneInfo|JSONInfo|LuminanceParameters)"\s*:/.test(text)) return "hdr10plus-json";
  if (/^\s*[{[/]/.test(text)) return "struct";
  throw unknownFormat(/^\s*</.test(text) ? "XML or HTML" : "plain text");
}

function isPrintable(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte >= 9 && byte < 0x7f);
}

function unknownFormat(looksLike?: string): InputError {
  return new InputError(
    `${looksLike ? `This looks like ${looksLike}` : "The format is not recognised"}. codeclint reads HEVC and AV1 ` +
      "(raw, IVF, MP4, Matroska or MPEG-TS), Dolby Vision RPU files, HDR10+ JSON and structs in JSON.",
  );
}
