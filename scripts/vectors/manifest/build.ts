// Builds small packages. Their video has 4 pictures a second, so by default each segment lasts one second.
import type { Vector, VectorOptions } from "../../../conformance/suite.ts";
import { concatBytes, toHex } from "../../../lib/bits/bytes.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { type CodedTrack, hevcTrack, integers } from "../container/track.ts";
import { accessUnits, colour, type PictureSpec, type StreamSpec } from "../hevc/build.ts";
import { box, boxBytes, mp4Boxes, type Mp4Spec } from "../mp4/build.ts";
import { transportStream } from "../mpegts/build.ts";
import { boundary, type RecipeInput } from "../recipe.ts";

export type Files = Record<string, Uint8Array | string>;

/** Main 10 at level 2, progressive frames, as the HEVC builder has it. */
export const CODEC = "hvc1.2.4.L60.90";
export const FRAME_MS = 250;
/** Packed audio is only sized, so a tag can stand for it. */
export const AUDIO: string = "ID3".padEnd(25, ".");

export interface VideoSpec {
  /** The pictures of each segment. Default: two of 4. */
  lengths?: number[];
  /** Primaries, transfer and matrix. Default: BT.709. */
  colour?: [number, number, number];
  /** For every picture. */
  picture?: PictureSpec;
}

export function streamOf({ lengths = [4, 4], colour: values = [1, 1, 1], picture }: VideoSpec = {}): StreamSpec {
  const pictures = lengths.flatMap((length) =>
    Array.from({ length }, (_, poc): PictureSpec => ({ type: poc === 0 ? Nal.IDR_N_LP : Nal.TRAIL_R, poc, ...picture }))
  );
  const clock = { vui: { vui_time_scale: 1000 / FRAME_MS, vui_num_units_in_tick: 1 } };
  return { sps: [clock, colour(...values)], pictures, hash: false };
}

/** "init.mp4", then "1.m4s" and so on: a segment for each sync sample. Each name has `prefix` before it. */
export function fragments(
  track: CodedTrack = hevcTrack(streamOf()),
  more: Partial<Mp4Spec> = {},
  prefix = "",
): Record<string, Uint8Array> {
  const durations = track.samples.map(() => FRAME_MS);
  const [ftyp, moov, ...rest] = mp4Boxes({ track, layout: "fragmented", timescale: 1000, durations, ...more });
  const files = { [`${prefix}init.mp4`]: concatBytes([ftyp, moov]) };
  for (let i = 0; i < rest.length; i += 2) files[`${prefix}${i / 2 + 1}.m4s`] = concatBytes(rest.slice(i, i + 2));
  return files;
}

export function video(spec?: VideoSpec, more?: Partial<Mp4Spec>, prefix?: string): Record<string, Uint8Array> {
  return fragments(hevcTrack(streamOf(spec)), more, prefix);
}

/** Two segments. The second starts with a key picture of `type`, and then a leading picture if `leading` is given. */
export function secondStartsWith(type: number, leading?: number): Record<string, Uint8Array> {
  const spec = streamOf();
  const base = type === Nal.IDR_W_RADL || type === Nal.IDR_N_LP ? (leading === undefined ? 0 : -1) : 4;
  const order = leading === undefined ? [0, 1, 2, 3] : [1, 0, 2, 3];
  const second = order.map((at, i): PictureSpec => ({ poc: base + at, type: [type, leading][i] ?? Nal.TRAIL_R }));
  const track = hevcTrack({ ...spec, pictures: [...spec.pictures!.slice(0, 4), ...second] });
  const compositionOffsets = [0, 0, 0, 0, ...order.map((at, i) => (at - i) * FRAME_MS)];
  // The builder starts a fragment only at a sync sample.
  const isKey = track.samples[4].sync;
  track.samples[4].sync = true;
  const files = fragments(track, { compositionOffsets });
  const moof = files["2.m4s"];
  if (!isKey) moof.set(integers(4, 0x1010000), String.fromCharCode(...moof).indexOf("trun") + 24);
  return files;
}

/** "1.ts" and "2.ts". `start` is the time of the second, in milliseconds. */
export function transportSegments(
  { start = 1000, tables = true, parameterSets = true } = {},
): Record<string, Uint8Array> {
  const spec = streamOf({ picture: { delimiter: 0 } });
  spec.pictures![4].parameterSets = parameterSets;
  const units = accessUnits(spec);
  const times = units.map((_, i) => 90 * (i * FRAME_MS + (i < 4 ? 0 : start - 1000)));
  const whole = transportStream({ units, times });
  const cut = transportStream({ units: units.slice(0, 4), times }).length;
  const repeated = whole.slice(0, tables ? 2 * 188 : 0);
  for (let at = 3; at < repeated.length; at += 188) repeated[at]++;
  return { "1.ts": whole.subarray(0, cut), "2.ts": concatBytes([repeated, whole.subarray(cut)]) };
}

/** A sidx box for segments of one second. */
export function segmentIndex(sizes: number[], { timescale = 1000, sapType = 1 } = {}): Uint8Array {
  const references = sizes.flatMap((size) => [size, timescale, (8 + sapType) * 2 ** 28]);
  return boxBytes(box("sidx", integers(4, 0, 1, timescale, 0, 0, sizes.length, ...references)));
}

export function playlist(...lines: (string | false | undefined)[]): string {
  return `${["#EXTM3U", ...lines].filter((line) => typeof line === "string").join("\n")}\n`;
}

export interface MediaSpec {
  durations?: (number | string)[];
  target?: number;
  /** Further tags, before the first segment. */
  tags?: string[];
  prefix?: string;
  extension?: "m4s" | "ts" | "aac";
  live?: boolean;
  /** A tag before the second segment. */
  between?: string;
}

export function mediaPlaylist(
  { durations = [1, 1], target = 1, tags = [], prefix = "", extension = "m4s", live, between }: MediaSpec = {},
): string {
  return playlist(
    "#EXT-X-VERSION:6",
    `#EXT-X-TARGETDURATION:${target}`,
    !live && "#EXT-X-PLAYLIST-TYPE:VOD",
    ...tags,
    extension === "m4s" && `#EXT-X-MAP:URI="${prefix}init.mp4"`,
    ...durations.flatMap((
      duration,
      i,
    ) => [i === 1 && between, `#EXTINF:${duration},`, `${prefix}${i + 1}.${extension}`]),
    !live && "#EXT-X-ENDLIST",
  );
}

type Attributes = Record<string, string | number | undefined>;

function written(attributes: Attributes, write: (name: string, value: string | number) => string): string[] {
  return Object.entries(attributes).flatMap(([name, value]) => value === undefined ? [] : write(name, value));
}

/** The bit rate of the largest segment of one second, and the mean of all. */
export function ratesOf(files: Files): { peak: number; mean: number } {
  const bits = Object.entries(files).filter(([name]) => /\d\.(m4s|ts|aac)$/.test(name)).map(([, { length }]) =>
    8 * length
  );
  return { peak: Math.max(...bits), mean: Math.round(bits.reduce((a, b) => a + b) / bits.length) };
}

/** The two lines of a variant stream that is right for `files`, unless `attributes` say otherwise. */
export function variant(files: Files, attributes: Attributes = {}, uri: string = "v.m3u8"): string {
  const all = { BANDWIDTH: ratesOf(files).peak, CODECS: `"${CODEC}"`, ...attributes };
  return `#EXT-X-STREAM-INF:${written(all, (name, value) => `${name}=${value}`).join(",")}\n${uri}`;
}

export function packageOf(manifest: string | Uint8Array, files: Files = {}): RecipeInput {
  const content = (data: string | Uint8Array): { text?: string; hex?: string } =>
    typeof data === "string" ? { text: data } : { hex: toHex(data) };
  const format = typeof manifest === "string" && manifest.includes("<MPD") ? "dash" : "hls";
  const named = Object.entries(files).map(([name, data]) => [name, content(data)]);
  return { package: { format, ...content(manifest), files: Object.fromEntries(named) } };
}

/** One variant stream. */
export function hls(attributes: Attributes = {}, files: Files = video(), media?: MediaSpec): RecipeInput {
  return packageOf(playlist(variant(files, attributes)), { "v.m3u8": mediaPlaylist(media), ...files });
}

export function xml(name: string, attributes: Attributes, ...children: string[]): string {
  const tag = [name, ...written(attributes, (name, value) => `${name}="${value}"`)].join(" ");
  return children.length === 0 ? `<${tag}/>` : `<${tag}>\n${children.join("\n")}\n</${name}>`;
}

export function template(attributes: Attributes = {}, ...timeline: Attributes[]): string {
  const all = {
    timescale: 1000,
    initialization: "init.mp4",
    media: "$Number$.m4s",
    duration: timeline.length ? undefined : 1000,
  };
  const children = timeline.length ? [xml("SegmentTimeline", {}, ...timeline.map((s) => xml("S", s)))] : [];
  return xml("SegmentTemplate", { ...all, ...attributes }, ...children);
}

export function representation(attributes: Attributes = {}, ...children: string[]): string {
  const all = { id: "v", mimeType: "video/mp4", codecs: CODEC, bandwidth: 100000, width: 64, height: 64, frameRate: 4 };
  return xml("Representation", { ...all, ...attributes }, ...children.length ? children : [template()]);
}

export function mpd(attributes: Attributes, ...children: string[]): string {
  const all = {
    xmlns: "urn:mpeg:dash:schema:mpd:2011",
    profiles: "urn:mpeg:dash:profile:isoff-live:2011",
    minBufferTime: "PT1S",
    mediaPresentationDuration: "PT2S",
  };
  return `${xml("MPD", { ...all, ...attributes }, ...children)}\n`;
}

export interface DashSpec {
  root?: Attributes;
  set?: Attributes;
  /** The children of the AdaptationSet. Default: one Representation. */
  children?: string[];
  files?: Files;
}

/** One Period with one AdaptationSet. */
export function dash(
  { root = {}, set = {}, children = [representation()], files = video() }: DashSpec = {},
): RecipeInput {
  return packageOf(mpd(root, xml("Period", { id: "p" }, xml("AdaptationSet", set, ...children))), files);
}

export type Case = [about: string, input: RecipeInput, also?: string[]];

/** The vectors on both sides of a rule. */
export function pair(
  id: string,
  pass: Case,
  fail: Case,
  more: { variant?: string; field?: string; options?: VectorOptions } = {},
): Vector[] {
  const [passing, failing] = [pass, fail].map(([about, input, also]) => ({ about, input, also }));
  return boundary(id, {
    variant: more.variant,
    options: more.options,
    pass: passing,
    fail: { ...failing, field: more.field },
  });
}

/** A `pair` whose inputs differ in one value. */
export function valuePair<T>(
  id: string,
  name: string,
  [pass, fail]: [T, T],
  build: (value: T) => RecipeInput,
  variant?: string,
): Vector[] {
  const side = (value: T): Case => [`${name} is ${value ?? "absent"}`, build(value)];
  return pair(id, side(pass), side(fail), { variant });
}
