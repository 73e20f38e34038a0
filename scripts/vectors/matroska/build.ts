// Builds tiny Matroska files for vectors and tests: matroskaFile({ track: hevcTrack(spec), entry: [doviMapping(...)] }).
import { concatBytes } from "../../../lib/bits/bytes.ts";
import { ELEMENTS, INFO, TRACKS } from "../../../lib/container/matroska/elements.ts";
import { type CodedSample, type CodedTrack, integers, latin1 } from "../container/track.ts";

export interface ElementNode {
  name: string;
  value: number | string | Uint8Array | ElementNode[];
  /** The size to declare, in place of the true one. */
  size?: "unknown" | ((size: number) => number);
}

/** An element, by its name in the specification. The name "raw" stands for bytes without a header. */
export function element(name: string, value: ElementNode["value"]): ElementNode {
  return { name, value };
}

/** An element for each key. */
export function elements(values: Record<string, ElementNode["value"]>): ElementNode[] {
  return Object.entries(values).map(([name, value]) => element(name, value));
}

/** A variable-size integer, as short as it can be. */
export function vint(value: number): Uint8Array {
  let length = 1;
  while (value >= 2 ** (7 * length) - 1) length++;
  const bytes = integers(length, value);
  bytes[0] |= 0x100 >> length;
  return bytes;
}

const shortest = (value: number): Uint8Array => integers(Math.max(1, Math.ceil(Math.log2(value + 1) / 8)), value);

export function elementBytes({ name, value, size }: ElementNode): Uint8Array {
  if (name === "raw") return value as Uint8Array;
  const known = [...ELEMENTS].find(([, element]) => element.name === name);
  if (!known) throw new Error(`No element is named ${name}.`);
  const [id, { type }] = known;
  const body = typeof value === "string"
    ? latin1(value)
    : typeof value !== "number"
    ? Array.isArray(value) ? concatBytes(value.map(elementBytes)) : value
    : type === "float"
    ? new Uint8Array(Float64Array.of(value).buffer).reverse()
    : type === "int"
    ? integers(2, value & 0xffff)
    : shortest(value);
  return concatBytes([shortest(id), size === "unknown" ? [0xff] : vint(size?.(body.length) ?? body.length), body]);
}

/** The children of a master element. */
export function childrenOf(node: ElementNode): ElementNode[] {
  return Array.isArray(node.value) ? node.value : [];
}

/** The first element of a name below `root`, at any depth. */
export function findElement(root: ElementNode, name: string): ElementNode {
  const below = (node: ElementNode): ElementNode[] => childrenOf(node).flatMap((child) => [child, ...below(child)]);
  const found = below(root).find((node) => node.name === name);
  if (!found) throw new Error(`There is no ${name} element.`);
  return found;
}

/** Removes every element of a name below `root`. */
export function removeElement(root: ElementNode, name: string): void {
  if (Array.isArray(root.value)) root.value = root.value.filter((child) => child.name !== name);
  for (const child of childrenOf(root)) removeElement(child, name);
}

/** Moves Info or Tracks behind the clusters, as mkvpropedit does, and puts a SeekHead for both in front. */
export function moveToEnd(file: ElementNode, name: "Info" | "Tracks"): void {
  const children = childrenOf(findElement(file, "Segment"));
  children.push(...children.splice(children.indexOf(findElement(file, name)), 1));
  const seeks = (place: (name: string) => number): ElementNode[] =>
    ([["Tracks", TRACKS], ["Info", INFO]] as const).map(([name, id]) =>
      element("Seek", elements({ SeekID: id, SeekPosition: integers(4, place(name)) }))
    );
  children.unshift(element("SeekHead", seeks(() => 0)));
  children[0].value = seeks((name) =>
    concatBytes(children.slice(0, children.indexOf(findElement(file, name))).map(elementBytes)).length
  );
}

/** The block addition mapping that holds a Dolby Vision record. `type` is "dvcC", "dvvC" or "dvwC". */
export function doviMapping(type: string, record: Uint8Array): ElementNode {
  return element("BlockAdditionMapping", elements({ BlockAddIDType: latin1(type), BlockAddIDExtraData: record }));
}

/** The BlockAdditions element that holds one message. The ID 4 is that of ITU-T T.35. */
export function blockAddition(message: Uint8Array, id: number = 4): ElementNode {
  return element("BlockAdditions", [element("BlockMore", elements({ BlockAddID: id, BlockAdditional: message }))]);
}

/** The ContentEncodings element with one encoding. */
export function contentEncoding(values: Record<string, ElementNode["value"]>): ElementNode {
  return element("ContentEncodings", [element("ContentEncoding", elements(values))]);
}

export type Lacing = "xiph" | "fixed" | "ebml";

/** The body of a block. */
export function blockBody(
  track: number,
  timestamp: number,
  flags: number,
  frames: Uint8Array[],
  lacing?: Lacing,
): Uint8Array {
  const sizes = frames.slice(0, -1).map(({ length }, i): ArrayLike<number> => {
    if (lacing === "xiph") return [...new Array(Math.floor(length / 255)).fill(255), length % 255];
    if (lacing !== "ebml") return [];
    return i === 0 ? vint(length) : integers(3, 0x200000 + 0xfffff + length - frames[i - 1].length);
  });
  const laceBits = lacing ? 2 * (["xiph", "fixed", "ebml"].indexOf(lacing) + 1) : 0;
  const head = [vint(track), integers(2, timestamp & 0xffff), [flags | laceBits], lacing ? [frames.length - 1] : []];
  return concatBytes([...head, ...sizes, ...frames]);
}

export interface MatroskaTrackSpec {
  track: CodedTrack;
  /** Further children of TrackEntry, of Video and of Colour. */
  entry?: ElementNode[];
  video?: ElementNode[];
  colour?: ElementNode[];
  /** In nanoseconds; 0 for none. Default: 40 ms. */
  defaultDuration?: number;
  /** In milliseconds. Default: 40 ms apart. */
  timestamps?: number[];
  /** Stores blocks in groups, with these further children. A block that is no sync sample gets a ReferenceBlock. */
  group?(index: number): ElementNode[];
  /** Puts all frames from each sync sample to the next in one block. */
  lacing?: Lacing;
}

export interface MatroskaSpec extends MatroskaTrackSpec {
  otherTracks?: MatroskaTrackSpec[];
  docType?: string;
  /** Leaves out the sizes of the segment and the clusters, as a live stream does. */
  live?: boolean;
  /** Changes the elements before they are written. */
  edit?(file: ElementNode): void;
}

function trackEntry(
  { track, entry = [], video = [], colour, defaultDuration = 40e6 }: MatroskaTrackSpec,
  number: number,
): ElementNode {
  const size = elements({ PixelWidth: track.width, PixelHeight: track.height });
  return element("TrackEntry", [
    ...elements({
      TrackNumber: number,
      TrackUID: number,
      TrackType: 1,
      CodecID: track.codec === "hevc" ? "V_MPEGH/ISO/HEVC" : "V_AV1",
      CodecPrivate: track.configuration,
      ...defaultDuration ? { DefaultDuration: defaultDuration } : {},
      Video: [...size, ...video, ...colour ? [element("Colour", colour)] : []],
    }),
    ...entry,
  ]);
}

/** A cluster from each sync sample on. */
function clusters(spec: MatroskaTrackSpec, number: number): ElementNode[] {
  const timeOf = (index: number): number => spec.timestamps?.[index] ?? 40 * index;
  const { samples } = spec.track;
  const starts = samples.flatMap(({ sync }, i) => sync || i === 0 ? [i] : []);
  return starts.map((first, k) => {
    const block = (frames: CodedSample[], index: number): ElementNode => {
      const { sync } = frames[0];
      const flags = sync && !spec.group ? 0x80 : 0;
      const body = blockBody(
        number,
        timeOf(index) - timeOf(first),
        flags,
        frames.map(({ data }) => data),
        frames.length > 1 ? spec.lacing : undefined,
      );
      if (!spec.group) return element("SimpleBlock", body);
      return element("BlockGroup", [
        element("Block", body),
        ...sync ? [] : [element("ReferenceBlock", -40)],
        ...spec.group(index),
      ]);
    };
    const own = samples.slice(first, starts[k + 1]);
    const blocks = spec.lacing ? [block(own, first)] : own.map((sample, i) => block([sample], first + i));
    return element("Cluster", [element("Timestamp", timeOf(first)), ...blocks]);
  });
}

/** A whole file. */
export function matroskaFile(spec: MatroskaSpec): Uint8Array {
  const tracks = [spec, ...spec.otherTracks ?? []];
  const size = spec.live ? "unknown" as const : undefined;
  const segment = element("Segment", [
    element("Info", elements({ TimestampScale: 1e6, MuxingApp: "codeclint", WritingApp: "codeclint" })),
    element("Tracks", tracks.map((track, i) => trackEntry(track, i + 1))),
    ...tracks.flatMap((track, i) => clusters(track, i + 1)).map((cluster) => ({ ...cluster, size })),
  ]);
  const header = element(
    "EBML",
    elements({ DocType: spec.docType ?? "matroska", DocTypeVersion: 4, DocTypeReadVersion: 2 }),
  );
  const file = element("file", [header, { ...segment, size }]);
  spec.edit?.(file);
  return concatBytes(childrenOf(file).map(elementBytes));
}
