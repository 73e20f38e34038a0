// The documents that the rules for manifests cite.
import { type Citations, citations } from "../rule/citation.ts";

export { APPLE } from "../validate/carriage/rules/sources.ts";
export const HLS: Citations = citations("RFC 8216");
/** The draft that succeeds RFC 8216. Its clauses have moved between revisions, so it is cited by tag. */
export const HLS_2: Citations = citations("HLS 2nd Edition,");
export const DASH: Citations = citations("ISO/IEC 23009-1");
export const DASH_IF: Citations = citations("DASH-IF IOP,");

/** A clause of RFC 8216 that DASH has too. */
export function inBoth(clause: string): Citations {
  return citations(`RFC 8216 ${clause}; DASH-IF IOP`);
}

/** The target that adds Apple's items. */
export const APPLE_HLS = "apple-hls";
