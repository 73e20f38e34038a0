// Between each codec's static metadata and the physical units of lib/media/static_hdr.ts.
import { BitReader } from "../../bits/reader.ts";
import { BitWriter } from "../../bits/writer.ts";
import type { Coder } from "../../bits/coder.ts";
import type { Chromaticity, ContentLight, MasteringDisplay } from "../../media/static_hdr.ts";
import type { Codec } from "../../media/unit.ts";
import {
  type ContentLightLevelInfo,
  contentLightLevelInfo,
  type MetadataHdrCll,
  metadataHdrCll,
} from "./content_light.ts";
import { LAYOUTS, type StaticLayout } from "./layout.ts";
import {
  type MasteringDisplayColourVolume,
  masteringDisplayColourVolume,
  type MetadataHdrMdcv,
  metadataHdrMdcv,
  newMasteringDisplayColourVolume,
  newMetadataHdrMdcv,
} from "./mastering_display.ts";

export type DisplayStruct = MasteringDisplayColourVolume | MetadataHdrMdcv;
export type LightStruct = ContentLightLevelInfo | MetadataHdrCll;

/** The coded values of either codec's mastering display, in that codec's order and units. */
export interface CodedDisplay {
  layout: StaticLayout;
  x: number[];
  y: number[];
  whiteX: number;
  whiteY: number;
  max: number;
  min: number;
}

export function readDisplayStruct(io: Coder, codec: Codec): DisplayStruct {
  const struct = codec === "hevc" ? newMasteringDisplayColourVolume() : newMetadataHdrMdcv();
  if ("luminance_max" in struct) metadataHdrMdcv(io, struct);
  else masteringDisplayColourVolume(io, struct);
  return struct;
}

export function readLightStruct(io: Coder, codec: Codec): LightStruct {
  const struct: LightStruct = codec === "hevc"
    ? { max_content_light_level: 0, max_pic_average_light_level: 0 }
    : { max_cll: 0, max_fall: 0 };
  if ("max_cll" in struct) metadataHdrCll(io, struct);
  else contentLightLevelInfo(io, struct);
  return struct;
}

export function codedDisplay(struct: DisplayStruct): CodedDisplay {
  return "luminance_max" in struct
    ? {
      layout: LAYOUTS.av1,
      x: struct.primary_chromaticity_x,
      y: struct.primary_chromaticity_y,
      whiteX: struct.white_point_chromaticity_x,
      whiteY: struct.white_point_chromaticity_y,
      max: struct.luminance_max,
      min: struct.luminance_min,
    }
    : {
      layout: LAYOUTS.hevc,
      x: struct.display_primaries_x,
      y: struct.display_primaries_y,
      whiteX: struct.white_point_x,
      whiteY: struct.white_point_y,
      max: struct.max_display_mastering_luminance,
      min: struct.min_display_mastering_luminance,
    };
}

export function toMasteringDisplay({ layout, x, y, whiteX, whiteY, max, min }: CodedDisplay): MasteringDisplay {
  const point = (x: number, y: number): Chromaticity => ({
    x: x / layout.chromaticityScale,
    y: y / layout.chromaticityScale,
  });
  return {
    red: point(x[layout.red], y[layout.red]),
    green: point(x[layout.green], y[layout.green]),
    blue: point(x[layout.blue], y[layout.blue]),
    white: point(whiteX, whiteY),
    maxLuminance: max / layout.maxScale,
    minLuminance: min / layout.minScale,
  };
}

export function toContentLight(struct: LightStruct): ContentLight {
  return "max_cll" in struct
    ? { maxCll: struct.max_cll, maxFall: struct.max_fall }
    : { maxCll: struct.max_content_light_level, maxFall: struct.max_pic_average_light_level };
}

/** Reads a payload in the layout of `codec`; the `mdcv` box has HEVC's. Throws a BitstreamError if it is too short. */
export function decodeMasteringDisplay(bytes: Uint8Array, codec: Codec): MasteringDisplay {
  return toMasteringDisplay(codedDisplay(readDisplayStruct(new BitReader(bytes), codec)));
}

/** Reads a payload of either codec, or the body of a `clli` box. Throws a BitstreamError if it is too short. */
export function decodeContentLight(bytes: Uint8Array): ContentLight {
  return toContentLight(readLightStruct(new BitReader(bytes), "hevc"));
}

/** The payload of coded values. Both codecs give their fields the same widths. */
export function encodeCodedDisplay({ x, y, whiteX, whiteY, max, min }: Omit<CodedDisplay, "layout">): Uint8Array {
  const writer = new BitWriter();
  masteringDisplayColourVolume(writer, {
    display_primaries_x: x,
    display_primaries_y: y,
    white_point_x: whiteX,
    white_point_y: whiteY,
    max_display_mastering_luminance: max,
    min_display_mastering_luminance: min,
  });
  return writer.toBytes();
}

/** Rounds a display to the order and units of `codec`. */
export function fromMasteringDisplay(display: MasteringDisplay, codec: Codec): CodedDisplay {
  const layout = LAYOUTS[codec];
  const primaries: Chromaticity[] = [];
  primaries[layout.red] = display.red;
  primaries[layout.green] = display.green;
  primaries[layout.blue] = display.blue;
  const code = (value: number): number => Math.round(value * layout.chromaticityScale);
  return {
    layout,
    x: primaries.map(({ x }) => code(x)),
    y: primaries.map(({ y }) => code(y)),
    whiteX: code(display.white.x),
    whiteY: code(display.white.y),
    max: Math.round(display.maxLuminance * layout.maxScale),
    min: Math.round(display.minLuminance * layout.minScale),
  };
}

/** Whether both codecs, and so every container, have room for its values. */
export function isCodable(display: MasteringDisplay): boolean {
  return (["hevc", "av1"] as const).every((codec) => {
    const { x, y, whiteX, whiteY, max, min } = fromMasteringDisplay(display, codec);
    return [...x, ...y, whiteX, whiteY].every((value) => value >= 0 && value < 2 ** 16) &&
      [max, min].every((value) => value >= 0 && value < 2 ** 32);
  });
}

export function encodeMasteringDisplay(display: MasteringDisplay, codec: Codec): Uint8Array {
  return encodeCodedDisplay(fromMasteringDisplay(display, codec));
}

/** The payload of either codec. */
export function encodeContentLight({ maxCll, maxFall }: ContentLight): Uint8Array {
  const writer = new BitWriter();
  metadataHdrCll(writer, { max_cll: maxCll, max_fall: maxFall });
  return writer.toBytes();
}

/** Matroska has room for greater levels than a bitstream. */
export function isCodableLight({ maxCll, maxFall }: ContentLight): boolean {
  return Math.max(maxCll, maxFall) < 2 ** 16;
}
