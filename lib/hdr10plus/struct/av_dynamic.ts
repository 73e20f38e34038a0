// The functions of FFmpeg's hdr_dynamic_metadata.h.
import { concatBytes } from "../../bits/bytes.ts";
import { InputError } from "../../rule/input_error.ts";
import { NINE_PERCENTAGES } from "../profile.ts";
import { type Hdr10PlusMetadata, newHdr10PlusMetadata } from "../syntax/metadata.ts";
import {
  decodeHdr10Plus,
  encodeHdr10Plus,
  HDR10PLUS_MAX_PAYLOAD_SIZE,
  T35_HEADER,
  T35_HEADER_SIZE,
} from "../syntax/t35.ts";
import { messageShape } from "./av_shapes.ts";
import type { AVDynamicHDRPlus } from "./av_types.ts";
import { AV_FIELDS } from "./notation.ts";
import { codedMessage, fractionalMessage, type Scales, scalesFor } from "./units.ts";

/** The picture that the corners of further windows are relative to. */
export interface Hdr10PlusPictureSize {
  /** In pixels. */
  width: number;
  /** In pixels. */
  height: number;
}

/** Anything that carries side data, as FFmpeg's `AVFrame` does. */
export interface AVFrameWithSideData {
  /** The entries so far. */
  side_data?: { type: string; data: unknown }[];
}

/**
 * The default message, as `av_dynamic_hdr_plus_alloc` gives one: version 1 and profile A, with one window that covers
 * the picture, statistics of 0 and a saturation weight of 1.
 */
export function newAVDynamicHDRPlus(): AVDynamicHDRPlus {
  const metadata = newHdr10PlusMetadata();
  const [window] = metadata.windows;
  window.num_distribution_maxrgb_percentiles = NINE_PERCENTAGES.length;
  window.distribution_maxrgb_percentages = [...NINE_PERCENTAGES];
  window.distribution_maxrgb_percentiles = NINE_PERCENTAGES.map(() => 0);
  return fractionalMessage(metadata, scalesFor());
}

/** Adds a default message to a frame's side data and returns it to be filled in: `av_dynamic_hdr_plus_create_side_data`. */
export function addAVDynamicHDRPlusSideData(frame: AVFrameWithSideData): AVDynamicHDRPlus {
  const data = newAVDynamicHDRPlus();
  (frame.side_data ??= []).push({ type: "AV_FRAME_DATA_DYNAMIC_HDR_PLUS", data });
  return data;
}

/**
 * Parses a payload that starts at `application_version`, after the six header bytes: `av_dynamic_hdr_plus_from_t35`.
 * Values are not judged; `validateStruct` does that. The corners of further windows are relative to `picture`, or
 * without it in pixels, as FFmpeg leaves them. A payload that ends early or has over 907 bytes throws an `InputError`.
 *
 * @example
 * ```ts
 * import { avDynamicHDRPlusFromT35, avDynamicHDRPlusToT35, newAVDynamicHDRPlus } from "../../../mod.ts";
 *
 * const message = newAVDynamicHDRPlus();
 * message.params[0].average_maxrgb = { num: 1, den: 100 };
 * console.log(avDynamicHDRPlusFromT35(avDynamicHDRPlusToT35(message)).params[0].average_maxrgb);
 * ```
 */
export function avDynamicHDRPlusFromT35(data: Uint8Array, picture?: Hdr10PlusPictureSize): AVDynamicHDRPlus {
  refuseOversize(data.length);
  return fractionalMessage(decodeHdr10Plus(concatBytes([T35_HEADER, data])), pictureScales(picture));
}

/**
 * Writes the payload from `application_version` on: `av_dynamic_hdr_plus_to_t35`. Each fraction is rounded to its step.
 * The corners of further windows are relative to `picture`, or without it in pixels. With `into`, the result is a view
 * of its start. A value that does not fit its bits, or a buffer that is too small, throws an `InputError`.
 */
export function avDynamicHDRPlusToT35(
  message: AVDynamicHDRPlus,
  { picture, into }: { picture?: Hdr10PlusPictureSize; into?: Uint8Array } = {},
): Uint8Array {
  const payload = encodeHdr10Plus(roundedMessage(message, picture)).slice(T35_HEADER_SIZE);
  refuseOversize(payload.length);
  if (!into) return payload;
  if (into.length < payload.length) {
    throw new InputError(`The buffer has ${into.length} bytes; the HDR10+ payload needs ${payload.length}.`);
  }
  into.set(payload);
  return into.subarray(0, payload.length);
}

/** How many bytes `avDynamicHDRPlusToT35` writes. Only the counts and the flags matter. */
export function avDynamicHDRPlusT35Size(message: AVDynamicHDRPlus): number {
  return encodeHdr10Plus(codedMessage(messageShape(message, ""), () => 0)).length - T35_HEADER_SIZE;
}

function roundedMessage(message: AVDynamicHDRPlus, picture: Hdr10PlusPictureSize | undefined): Hdr10PlusMetadata {
  const scales = pictureScales(picture);
  return codedMessage(messageShape(message, ""), ({ num, den }, name, used, w, i) => {
    if (!used) return 0;
    const fault = den === 0
      ? "a denominator can't be 0"
      : !picture && name.includes("corner") && num % den !== 0 && "give the picture size for a relative corner";
    if (fault) throw new InputError(`${AV_FIELDS(name, w, i)} is ${num}/${den}; ${fault}.`);
    return Math.round(num * scales[name] / den) + 0;
  });
}

function pictureScales(picture: Hdr10PlusPictureSize | undefined): Scales {
  return picture ? scalesFor(Math.max(picture.width - 1, 1), Math.max(picture.height - 1, 1)) : scalesFor();
}

function refuseOversize(size: number): void {
  if (size <= HDR10PLUS_MAX_PAYLOAD_SIZE) return;
  throw new InputError(`The HDR10+ payload has ${size} bytes; the limit is ${HDR10PLUS_MAX_PAYLOAD_SIZE}.`);
}
