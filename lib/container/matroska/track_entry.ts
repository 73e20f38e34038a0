import type { SampleEntry } from "../../media/sample.ts";
import type { MasteringDisplay } from "../../media/static_hdr.ts";
import type { Codec } from "../../media/unit.ts";
import type { Findings } from "../../rule/findings.ts";
import { childNamed, childrenNamed, type Element, numberIn, payloadIn } from "./ebml.ts";
import { elementMissing } from "./rules.ts";

/** What was done to the frames of a track, or to its CodecPrivate, before they were stored. */
export type Encoding =
  & { frames: boolean; codecPrivate: boolean }
  & (
    | { kind: "stripped"; header: Uint8Array }
    | { kind: "zlib" | "encrypted" }
    | { kind: "unreadable"; what: string }
  );

/** A TrackEntry element. */
export interface TrackEntry {
  number: number;
  type: number;
  codec: Codec | undefined;
  /** In seconds. */
  defaultDuration: number | undefined;
  encoding: Encoding | undefined;
  /** The BlockAddID values under which ITU-T T.35 messages come. */
  t35Ids: ReadonlySet<number>;
  /** The BlockAddID under which Dolby Vision data comes, if a mapping gives one. */
  doviId: number | undefined;
  entry: SampleEntry;
}

export const VIDEO_TRACK = 1;
export const AUDIO_TRACK = 2;
const T35_ADDITION = 4;
const HVCE_MAPPING = 0x68766345;
const DOVI_MAPPINGS: Readonly<Record<number, string>> = { 0x64766343: "dvcC", 0x64767643: "dvvC", 0x64767743: "dvwC" };

/** Interprets a TrackEntry. Gives undefined, after a finding, if the track can't be identified. */
export function readTrackEntry(element: Element, findings: Findings): TrackEntry | undefined {
  const required = (parent: Element | undefined, name: string): Element["value"] => {
    const child = childNamed(parent, name);
    if (parent && !child && !parent.damaged) {
      findings.at(parent.offset).check(elementMissing, { field: name, message: `${parent.name} has no ${name}.` });
    }
    return child?.value;
  };
  const [number, type, codecId] = ["TrackNumber", "TrackType", "CodecID"].map((name) => required(element, name));
  if (typeof number !== "number" || typeof type !== "number" || typeof codecId !== "string") return;
  const codec = codecId === "V_MPEGH/ISO/HEVC" ? "hevc" : codecId === "V_AV1" ? "av1" : undefined;
  const video = childNamed(element, "Video");
  if (codec) {
    required(element, "Video");
    required(video, "PixelWidth");
    required(video, "PixelHeight");
  }

  const entry: SampleEntry = {
    offset: element.offset,
    type: codecId,
    configuration: payloadIn(element, "CodecPrivate"),
    width: numberIn(video, "PixelWidth"),
    height: numberIn(video, "PixelHeight"),
    ...readColour(childNamed(video, "Colour")),
  };
  if (entry.configuration?.bytes.length === 0) entry.configuration = undefined;
  // WebM has no mappings, and gives the ID 4 to T.35 messages.
  const t35Ids = new Set([T35_ADDITION]);
  let doviId: number | undefined;
  for (const mapping of childrenNamed(element, "BlockAdditionMapping")) {
    const kind = numberIn(mapping, "BlockAddIDType") ?? 0;
    const id = numberIn(mapping, "BlockAddIDValue");
    const record = payloadIn(mapping, "BlockAddIDExtraData");
    if (kind in DOVI_MAPPINGS && record) entry.dovi ??= { ...record, type: DOVI_MAPPINGS[kind] };
    if (kind === HVCE_MAPPING) entry.enhancementConfiguration ??= record;
    if (id === undefined) continue;
    if (kind === HVCE_MAPPING || (kind in DOVI_MAPPINGS && doviId === undefined)) doviId = id;
    if ((kind || id) !== T35_ADDITION) t35Ids.delete(id);
    else {
      t35Ids.add(id);
      entry.matroska!.announcesT35 = true;
    }
  }
  entry.matroska!.announcesDoviAdditions = doviId !== undefined;
  const duration = numberIn(element, "DefaultDuration");
  const encoding = readEncoding(childrenNamed(childNamed(element, "ContentEncodings"), "ContentEncoding"));
  return {
    number,
    type,
    codec,
    defaultDuration: duration ? duration / 1e9 : undefined,
    encoding,
    t35Ids,
    doviId,
    entry,
  };
}

function readColour(
  element: Element | undefined,
): Pick<SampleEntry, "colour" | "masteringDisplay" | "contentLight" | "matroska"> {
  const value = (name: string): number | undefined => numberIn(element, name);
  // 2, unspecified, is the default, so it states nothing.
  const codePoint = (name: string): number | undefined => value(name) === 2 ? undefined : value(name);
  const mastering: Record<string, number> = {};
  for (const { name, value } of childNamed(element, "MasteringMetadata")?.children ?? []) {
    if (typeof value === "number") mastering[name] = value;
  }
  const [maxCll, maxFall] = [value("MaxCLL"), value("MaxFALL")];
  return {
    colour: element && {
      offset: element.offset,
      primaries: codePoint("Primaries"),
      transfer: codePoint("TransferCharacteristics"),
      matrix: codePoint("MatrixCoefficients"),
      fullRange: value("Range") === 1 ? false : value("Range") === 2 ? true : undefined,
    },
    masteringDisplay: masteringDisplay(mastering),
    contentLight: (maxCll ?? maxFall) === undefined ? undefined : { maxCll: maxCll ?? 0, maxFall: maxFall ?? 0 },
    matroska: {
      videoTracks: 1,
      BitsPerChannel: value("BitsPerChannel"),
      ChromaSubsamplingHorz: value("ChromaSubsamplingHorz"),
      ChromaSubsamplingVert: value("ChromaSubsamplingVert"),
      ChromaSitingHorz: value("ChromaSitingHorz"),
      ChromaSitingVert: value("ChromaSitingVert"),
      mastering,
      announcesT35: false,
    },
  };
}

function masteringDisplay(values: Record<string, number>): MasteringDisplay | undefined {
  const points = ["PrimaryR", "PrimaryG", "PrimaryB", "WhitePoint"]
    .map((name) => ({ x: values[`${name}ChromaticityX`], y: values[`${name}ChromaticityY`] }));
  const { LuminanceMax: maxLuminance, LuminanceMin: minLuminance } = values;
  if (![maxLuminance, minLuminance, ...points.flatMap(({ x, y }) => [x, y])].every(Number.isFinite)) return;
  const [red, green, blue, white] = points;
  return { red, green, blue, white, maxLuminance, minLuminance };
}

function readEncoding(encodings: Element[]): Encoding | undefined {
  if (encodings.length === 0) return;
  if (encodings.length > 1) return { kind: "unreadable", what: "several encodings", frames: true, codecPrivate: false };
  const [encoding] = encodings;
  const bits = numberIn(encoding, "ContentEncodingScope") ?? 1;
  const scope = { frames: (bits & 1) !== 0, codecPrivate: (bits & 2) !== 0 };
  if (numberIn(encoding, "ContentEncodingType") === 1) {
    const isAes = numberIn(childNamed(encoding, "ContentEncryption"), "ContentEncAlgo") === 5;
    return isAes
      ? { kind: "encrypted", ...scope }
      : { kind: "unreadable", what: "a cipher other than that of WebM", ...scope };
  }
  const compression = childNamed(encoding, "ContentCompression");
  const algorithm = numberIn(compression, "ContentCompAlgo") ?? 0;
  if (algorithm === 0) return { kind: "zlib", ...scope };
  if (algorithm !== 3) return { kind: "unreadable", what: `the compression ContentCompAlgo ${algorithm}`, ...scope };
  return {
    kind: "stripped",
    header: payloadIn(compression, "ContentCompSettings")?.bytes ?? new Uint8Array(0),
    ...scope,
  };
}
