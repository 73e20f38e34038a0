import { contentLightLevelInfo } from "../../hdr10/syntax/content_light.ts";
import { codedDisplay, toContentLight, toMasteringDisplay } from "../../hdr10/syntax/convert.ts";
import { masteringDisplayColourVolume, newMasteringDisplayColourVolume } from "../../hdr10/syntax/mastering_display.ts";
import type { Mp4Details, SampleEntry } from "../../media/sample.ts";
import type { Codec } from "../../media/unit.ts";
import { configurationMissing } from "../rules.ts";
import { type Box, type BoxContext, child, children, fourCc, parseBox, required } from "./box_tree.ts";
import { colourInformation, pixelAspectRatio, trackEncryption, visualSampleEntry } from "./syntax.ts";

/** A sample entry of a video track, with what reading its samples takes. */
export interface Mp4Entry {
  /** The type, with any encryption wrapper removed. */
  type: string;
  codec: Codec | undefined;
  /** Undefined for another codec, or an entry that can't be read. */
  entry?: SampleEntry;
  dataReference: number;
  /** What holds for the samples of an encrypted entry that are in no seig group. */
  encryption?: { isProtected: boolean; ivSize: number };
}

/** What the sample entries of a track share. */
export type TrackDetails = Pick<
  Mp4Details,
  "brands" | "fragmented" | "videoTracks" | "fileHasAv1" | "trackWidth" | "trackHeight" | "unmarkedAlternative"
>;

/** The type of a sample entry before it was encrypted. */
export function originalType(box: Box): string {
  const format = box.type === "encv" ? child(box, "sinf", "frma") : undefined;
  return format ? fourCc(format.body, 0) : box.type;
}

/** The codec of a sample entry type, if it is one that is checked. */
export function codecOf(type: string): Codec | undefined {
  return /^(hvc1|hev1|dvh1|dvhe)$/.test(type) ? "hevc" : type === "av01" || type === "dav1" ? "av1" : undefined;
}

/** Reads one child of a video track's stsd box. */
export function readSampleEntry(context: BoxContext, box: Box, track: TrackDetails): Mp4Entry {
  const type = originalType(box);
  const codec = codecOf(type);
  const fields = codec && parseBox(context, box, visualSampleEntry);
  if (!fields) return { type, codec, dataReference: 1 };

  const mp4: Mp4Details = {
    ...track,
    compressorname: fields.compressorname,
    boxes: box.children.map(({ type }) => type),
  };
  const entry: SampleEntry = { offset: box.offset, type, width: fields.width, height: fields.height, mp4 };
  const recordType = codec === "hevc" ? "hvcC" : "av1C";
  const record = child(box, recordType);
  if (record) entry.configuration = { bytes: record.body, offset: record.start };
  else if (!box.damaged) {
    const message = `The ${type} sample entry has no ${recordType} box.`;
    context.findings.at(box.offset).check(configurationMissing, { field: recordType, message });
  }
  const dovi = box.children.find(({ type }) => /^dv[cvw]C$/.test(type));
  if (dovi) entry.dovi = { type: dovi.type, bytes: dovi.body, offset: dovi.start };
  const hvcE = child(box, "hvcE");
  if (hvcE) entry.enhancementConfiguration = { bytes: hvcE.body, offset: hvcE.start };
  entry.colour = readColour(context, box);
  const mdcv = parseBox(context, child(box, "mdcv"), masteringDisplayColourVolume, newMasteringDisplayColourVolume());
  entry.masteringDisplay = mdcv && toMasteringDisplay(codedDisplay(mdcv));
  const clli = parseBox(context, child(box, "clli"), contentLightLevelInfo);
  entry.contentLight = clli && toContentLight(clli);
  const aspect = parseBox(context, child(box, "pasp"), pixelAspectRatio);
  if (aspect) mp4.pixelAspect = { num: aspect.hSpacing, den: aspect.vSpacing };
  const encryption = box.type === "encv" ? readProtection(context, child(box, "sinf"), mp4) : undefined;
  return { type, codec, entry, dataReference: fields.data_reference_index, encryption };
}

function readColour(context: BoxContext, entry: Box): SampleEntry["colour"] {
  for (const box of children(entry, "colr")) {
    // Android long wrote nclx without its last byte, and players take it so.
    const short = box.body.length === 10 && fourCc(box.body, 0) === "nclx";
    const colr = parseBox(context, short ? { ...box, body: Uint8Array.of(...box.body, 0) } : box, colourInformation);
    if (colr?.colour_primaries === undefined) continue;
    return {
      offset: box.offset,
      box: colr.colour_type,
      primaries: colr.colour_primaries,
      transfer: colr.transfer_characteristics,
      matrix: colr.matrix_coefficients,
      fullRange: short || colr.full_range_flag === undefined ? undefined : colr.full_range_flag === 1,
    };
  }
}

function readProtection(context: BoxContext, sinf: Box | undefined, mp4: Mp4Details): Mp4Entry["encryption"] {
  const scheme = child(sinf, "schm");
  const scheme_type = scheme ? fourCc(scheme.body, 4) : "unknown";
  const isCommon = /^(cen[cs]|cbc[1s])$/.test(scheme_type);
  const box = isCommon ? required(context, required(context, sinf, "schi"), "tenc") : child(sinf, "schi", "tenc");
  const tenc = parseBox(context, box, trackEncryption);
  const pattern = tenc && tenc.version > 0 ? tenc : undefined;
  mp4.protection = {
    scheme_type,
    crypt_byte_block: pattern?.default_crypt_byte_block ?? 0,
    skip_byte_block: pattern?.default_skip_byte_block ?? 0,
  };
  return { isProtected: tenc?.default_isProtected !== 0, ivSize: tenc?.default_Per_Sample_IV_Size ?? 8 };
}
