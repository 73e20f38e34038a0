// The fields of the codec strings of HEVC (ISO/IEC 14496-15 Annex E), AV1 (AV1-ISOBMFF 5) and Dolby Vision.
import type { Codec } from "../../media/unit.ts";

export interface CodecString {
  text: string;
  /** The sample entry type: "hvc1". */
  type: string;
  codec: Codec;
  isDolby: boolean;
  /** By name. One that is left out or can't be read is absent. */
  fields: Readonly<Record<string, number | undefined>>;
  /** Why it is not well formed. */
  fault?: string;
}

/** A name, the form of its text, and how to read that. */
type Field = readonly [name: string, form: RegExp, read?: (text: string) => Record<string, number>];

const tierAndLevel = (high: boolean, level: string): Record<string, number> => ({
  tier: Number(high),
  level: Number(level),
});
const HEVC_FIELDS: readonly Field[] = [
  [
    "profile",
    /^[ABC]?\d{1,2}$/,
    (text) => ({ profile: Number(text.replace(/\D/, "")) + 32 * ("ABC".indexOf(text[0]) + 1) }),
  ],
  ["compatibility flags", /^[\da-f]{1,8}$/i, (text) => ({ "compatibility flags": parseInt(text, 16) })],
  ["tier and level", /^[LH]\d{1,3}$/, (text) => tierAndLevel(text[0] === "H", text.slice(1))],
  ...[1, 2, 3, 4, 5, 6].map((n): Field => {
    const name = `constraint byte ${n}`;
    return [name, /^[\da-f]{1,2}$/i, (text) => ({ [name]: parseInt(text, 16) })];
  }),
];
const AV1_FIELDS: readonly Field[] = [
  ["profile", /^\d$/],
  ["level and tier", /^\d\d[MH]$/, (text) => tierAndLevel(text[2] === "H", text.slice(0, 2))],
  ["bit depth", /^\d\d$/],
  ["monochrome flag", /^[01]$/],
  [
    "chroma subsampling",
    /^[01]{2}[0-3]$/,
    (text) => ({ "chroma subsampling": Number(text.slice(0, 2)), "chroma position": Number(text[2]) }),
  ],
  ["colour primaries", /^\d\d$/],
  ["transfer", /^\d\d$/],
  ["matrix", /^\d\d$/],
  ["range flag", /^[01]$/],
];
const DOLBY_FIELDS: readonly Field[] = [["profile", /^\d\d$/], ["level", /^\d\d$/]];

const TYPES: ReadonlyMap<string, readonly [codec: Codec, fields: readonly Field[], required: number]> = new Map([
  ["hvc1", ["hevc", HEVC_FIELDS, 3]],
  ["hev1", ["hevc", HEVC_FIELDS, 3]],
  ["av01", ["av1", AV1_FIELDS, 3]],
  ["dvh1", ["hevc", DOLBY_FIELDS, 2]],
  ["dvhe", ["hevc", DOLBY_FIELDS, 2]],
  ["dav1", ["av1", DOLBY_FIELDS, 2]],
]);

/** FFmpeg writes these names where it has no codec string. */
const PLAIN_NAMES: ReadonlyMap<string, Codec> = new Map([["av1", "av1"], ["hevc", "hevc"], ["h265", "hevc"]]);

/** Undefined for the string of another codec. */
export function parseCodecString(text: string): CodecString | undefined {
  const [written, ...parts] = text.split(".", 16);
  const type = written.toLowerCase();
  const [codec, layout = [], required = 0] = TYPES.get(type) ?? [];
  const named = PLAIN_NAMES.get(text.toLowerCase());
  if (named) {
    return { text, type, codec: named, isDolby: false, fields: {}, fault: "that is only the name of the codec" };
  }
  if (!codec) return;
  const fields: Record<string, number> = {};
  let fault = type === written ? undefined : "its type is not in lower case";
  layout.slice(0, Math.max(required, parts.length)).forEach(([name, form, read], i) => {
    if (parts[i] === undefined) fault ??= `it has no ${name}`;
    else if (!form.test(parts[i])) fault ??= `"${parts[i].slice(0, 20)}" is no valid ${name}`;
    else Object.assign(fields, read ? read(parts[i]) : { [name]: Number(parts[i]) });
  });
  if (parts.length > layout.length) fault ??= "it has too many fields";
  return { text, type, codec, isDolby: layout === DOLBY_FIELDS, fields, fault };
}
