// Applies an EntryPatch to a TrackEntry.
import type { MasteringDisplay } from "../../../media/static_hdr.ts";
import type { EntryPatch } from "../container.ts";
import { ID } from "./ids.ts";
import { Node } from "./node.ts";

const typeCode = (name: string): number => [...name].reduce((code, letter) => code * 256 + letter.charCodeAt(0), 0);
const DOVI_TYPES = ["dvcC", "dvvC", "dvwC"].map(typeCode);
const HVCE_TYPE = typeCode("hvcE");
const T35_TYPE = 4;

/** `codecPrivate` is the new CodecPrivate as it is stored. */
export function patchEntry(entry: Node, patch: EntryPatch, codecPrivate: Uint8Array | undefined): Node {
  const { dovi, enhancementConfiguration: layer } = patch;
  if (codecPrivate) entry = entry.with(ID.CodecPrivate, (old) => old.withBody(codecPrivate));
  if (dovi !== undefined) entry = withMapping(entry, DOVI_TYPES, dovi && [typeCode(dovi.type), dovi.bytes]);
  if (layer !== undefined) entry = withMapping(entry, [HVCE_TYPE], layer && [HVCE_TYPE, layer]);
  if (patch.dropsT35Mapping) entry = withMapping(entry, [T35_TYPE], null);
  if (changesColour(patch)) {
    entry = entry.with(ID.Video, (video) => video.with(ID.Colour, (colour) => patchColour(colour, patch)));
  }
  return entry;
}

/** Whether the patch writes an element that came with version 4 of the format. */
export function needsVersion4(patch: EntryPatch): boolean {
  const { dovi, enhancementConfiguration, colour, masteringDisplay, contentLight } = patch;
  return Boolean(dovi || enhancementConfiguration || colour || masteringDisplay || contentLight);
}

/** The BlockAddIDType of each BlockAddID that has a mapping. */
export function additionTypes(entry: Node): Map<number, number> {
  return new Map(
    entry.all(ID.BlockAdditionMapping).flatMap((mapping) => {
      const id = mapping.child(ID.BlockAddIDValue)?.uint;
      return id === undefined ? [] : [[id, mappingType(mapping)]];
    }),
  );
}

function mappingType(mapping: Node): number {
  const type = mapping.child(ID.BlockAddIDType)?.uint ?? 0;
  // Some muxers announce T.35 messages by their customary ID alone.
  return type === 0 && mapping.child(ID.BlockAddIDValue)?.uint === T35_TYPE ? T35_TYPE : type;
}

/** Puts `record` in each mapping of one of `types`, or in a new one. Null removes those mappings. */
function withMapping(entry: Node, types: number[], record: [type: number, data: Uint8Array] | null): Node {
  const isMeant = (child: Node): boolean => child.id === ID.BlockAdditionMapping && types.includes(mappingType(child));
  if (!record) return entry.map((child) => isMeant(child) ? undefined : child);
  const filled = (mapping: Node): Node =>
    mapping.with(ID.BlockAddIDType, (type) => type.withUint(record[0]))
      .with(ID.BlockAddIDExtraData, (data) => data.withBody(record[1]));
  const children = [...entry.children()];
  if (children.some(isMeant)) return entry.map((child) => isMeant(child) ? filled(child) : child);
  return entry.withChildren([...children, filled(Node.of(ID.BlockAdditionMapping, new Uint8Array(0)))]);
}

function changesColour({ colour, masteringDisplay, contentLight }: EntryPatch): boolean {
  return colour !== undefined || masteringDisplay !== undefined || contentLight !== undefined;
}

function patchColour(old: Node, { colour = {}, masteringDisplay, contentLight }: EntryPatch): Node | undefined {
  const values: [number, number | null | undefined][] = [
    [ID.MatrixCoefficients, colour.matrix],
    [ID.Range, colour.fullRange === undefined ? undefined : colour.fullRange ? 2 : 1],
    [ID.TransferCharacteristics, colour.transfer],
    [ID.Primaries, colour.primaries],
    [ID.MaxCLL, contentLight && contentLight.maxCll],
    [ID.MaxFALL, contentLight && contentLight.maxFall],
  ];
  let node = old;
  for (const [id, value] of values) {
    if (value !== undefined) node = node.with(id, (child) => value === null ? undefined : child.withUint(value));
  }
  if (masteringDisplay !== undefined) {
    node = node.with(
      ID.MasteringMetadata,
      (child) => masteringDisplay ? mastering(child, masteringDisplay) : undefined,
    );
  }
  return node === old || !node.children().next().done ? node : undefined;
}

function mastering(old: Node, { red, green, blue, white, maxLuminance, minLuminance }: MasteringDisplay): Node {
  // The ten values have consecutive IDs, in this order.
  const values = [...[red, green, blue, white].flatMap(({ x, y }) => [x, y]), maxLuminance, minLuminance];
  return values.reduce(
    (node, value, i) => node.with(ID.PrimaryRChromaticityX + i, (old) => withFloat(old, value)),
    old,
  );
}

function withFloat(old: Node, value: number): Node {
  const bytes = new Uint8Array(old.body.length === 4 ? 4 : 8);
  const view = new DataView(bytes.buffer);
  if (bytes.length === 4) view.setFloat32(0, value);
  else view.setFloat64(0, value);
  return old.withBody(bytes);
}
