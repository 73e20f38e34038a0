// The documents that the rules for carriage cite.
import { type Citations, citations } from "../../../rule/citation.ts";

export const HEVC_IN_MP4: Citations = citations("ISO/IEC 14496-15");
export const AV1_IN_MP4: Citations = citations("AV1-ISOBMFF");
export const AV1_IN_MATROSKA: Citations = citations("Matroska AV1 mapping");
export const AV1_HDR10PLUS: Citations = citations("AV1 HDR10+");
export const MATROSKA: Citations = citations("RFC 9559");
export const CONTAINERS: Citations = citations("ISO/IEC 14496-12; RFC 9559");
export const APPLE: Citations = citations("HLS Authoring Specification for Apple Devices");

/** A clause of AV1-ISOBMFF that the Matroska mapping repeats. */
export function av1InBoth(clause: string): Citations {
  return citations(`AV1-ISOBMFF ${clause}; Matroska AV1 mapping`);
}
