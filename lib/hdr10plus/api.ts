export { Hdr10PlusFrames } from "./frames.ts";
export { hdr10PlusPeak, type Hdr10PlusPeakSource } from "./peak.ts";
export { type Hdr10PlusProfile, hdr10PlusProfile } from "./profile.ts";
export {
  type Hdr10PlusEllipse,
  type Hdr10PlusMetadata,
  type Hdr10PlusWindow,
  newHdr10PlusMetadata,
} from "./syntax/metadata.ts";
export { decodeHdr10Plus, encodeHdr10Plus, HDR10PLUS_MAX_PAYLOAD_SIZE, isHdr10PlusT35 } from "./syntax/t35.ts";
export type { Hdr10PlusJsonFrame } from "./json/frame_reader.ts";
export {
  type Hdr10PlusJsonInfo,
  type Hdr10PlusJsonOptions,
  readHdr10PlusJson,
  scanHdr10PlusJson,
} from "./json/read.ts";
export { writeHdr10PlusJson } from "./json/write.ts";
export { findHdr10PlusScenes, type Hdr10PlusScenes } from "./scenes.ts";
export { editHdr10Plus, type Hdr10PlusDuplicate, type Hdr10PlusEdits } from "./edit.ts";
export {
  addAVDynamicHDRPlusSideData,
  avDynamicHDRPlusFromT35,
  avDynamicHDRPlusT35Size,
  avDynamicHDRPlusToT35,
  type AVFrameWithSideData,
  type Hdr10PlusPictureSize,
  newAVDynamicHDRPlus,
} from "./struct/av_dynamic.ts";
export {
  AV_HDR_PLUS_OVERLAP_PROCESS,
  type AVDynamicHDRPlus,
  type AVHDRPlusColorTransformParams,
  type AVHDRPlusPercentile,
  type Hdr10PlusDynamicMeta,
} from "./struct/av_types.ts";
export {
  decodeHdr10PlusDynamicMeta,
  encodeHdr10PlusDynamicMeta,
  hdr10PlusDynamicMetaFromFull,
  hdr10PlusDynamicMetaToFull,
  newHdr10PlusDynamicMeta,
  validateHdr10PlusDynamicMeta,
} from "./struct/dynamic_meta.ts";
