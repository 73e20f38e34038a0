import { BitstreamError } from "../../bits/coder.ts";
import { BitReader } from "../../bits/reader.ts";
import { BitWriter } from "../../bits/writer.ts";
import { InputError } from "../../rule/input_error.ts";
import { type Hdr10PlusMetadata, newHdr10PlusMetadata } from "./metadata.ts";
import { st2094_40 } from "./st2094_40.ts";

/** The bytes before `application_version`: country code, two provider codes and application identifier. */
export const T35_HEADER: readonly number[] = [0xb5, 0x00, 0x3c, 0x00, 0x01, 0x04];
export const T35_HEADER_SIZE = 6;

/** The size in bytes of the largest HDR10+ payload whose values are in range, counted from `application_version`. */
export const HDR10PLUS_MAX_PAYLOAD_SIZE = 907;

const reader = new BitReader();
const writer = new BitWriter();

/** Whether a T.35 payload, from its country code on, is an HDR10+ message of any version. */
export function isHdr10PlusT35(bytes: Uint8Array, start: number = 0, end: number = bytes.length): boolean {
  return end - start >= T35_HEADER_SIZE && bytes[start] === 0xb5 && bytes[start + 1] === 0 &&
    bytes[start + 2] === 0x3c && bytes[start + 3] === 0 && bytes[start + 4] === 1 && bytes[start + 5] === 4;
}

/**
 * Parses a T.35 payload from its country code on, into `into` if that is given. Values are not judged. Throws an
 * `InputError` if the payload is of another kind or ends early.
 *
 * @example
 * ```ts
 * import { decodeHdr10Plus, encodeHdr10Plus, newHdr10PlusMetadata } from "../../../mod.ts";
 *
 * const metadata = newHdr10PlusMetadata();
 * metadata.windows[0].maxscl = [10000, 9000, 8000];
 * console.log(decodeHdr10Plus(encodeHdr10Plus(metadata)).windows[0].maxscl);
 * ```
 */
export function decodeHdr10Plus(
  bytes: Uint8Array,
  into: Hdr10PlusMetadata = newHdr10PlusMetadata(),
): Hdr10PlusMetadata {
  return decodeRange(bytes, 0, bytes.length, into);
}

/** `decodeHdr10Plus` on `bytes[start..end)`. */
export function decodeRange(bytes: Uint8Array, start: number, end: number, into: Hdr10PlusMetadata): Hdr10PlusMetadata {
  if (!isHdr10PlusT35(bytes, start, end)) {
    throw new InputError("The T.35 payload is not HDR10+, which starts with the bytes B5 00 3C 00 01 04.");
  }
  try {
    st2094_40(reader.reset(bytes, start, end), into);
    return into;
  } catch (error) {
    throw error instanceof BitstreamError ? new InputError(`The HDR10+ payload ends before ${error.field}.`) : error;
  }
}

/**
 * Writes a T.35 payload from its country code on. Values are not judged, but one that does not fit its bits throws an
 * `InputError`.
 */
export function encodeHdr10Plus(metadata: Hdr10PlusMetadata): Uint8Array {
  try {
    st2094_40(writer.reset(), metadata);
    return writer.toBytes();
  } catch (error) {
    throw error instanceof RangeError ? new InputError(error.message) : error;
  }
}
