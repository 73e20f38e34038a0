export { Hdr10PlusFrames } from "./frames.ts";
export { hdr10PlusPeak, type Hdr10PlusPeakSource } from "./peak.ts";
export { type Hdr10PlusProfile, hdr10PlusProfile } from "./profile.ts";
export { type Hdr10PlusMetadata, type Hdr10PlusWindow, newHdr10PlusMetadata } from "./syntax/metadata.ts";
export { decodeHdr10Plus, encodeHdr10Plus, HDR10PLUS_MAX_PAYLOAD_SIZE, isHdr10PlusT35 } from "./syntax/t35.ts";
export { whyHdr10PlusToolRefuses } from "./tool_refusal.ts";
