export { type CompleteRpu, defaultRpu } from "./defaults.ts";
export type { RpuCarriage, RpuJobOptions } from "./intact.ts";
export { enhancementLayerType, rpuCmVersion, rpuProfile } from "./profile.ts";
export { decodeRpu, encodeRpu, readRpus } from "./rpus.ts";
export type {
  RpuBlock,
  RpuBlockBase,
  RpuLevel1,
  RpuLevel10,
  RpuLevel11,
  RpuLevel2,
  RpuLevel254,
  RpuLevel255,
  RpuLevel3,
  RpuLevel4,
  RpuLevel5,
  RpuLevel6,
  RpuLevel8,
  RpuLevel9,
  RpuOpaqueBlock,
} from "./syntax/block_types.ts";
export type { RpuBlockList, RpuDmData, RpuSignal } from "./syntax/dm.ts";
export type { RpuHeader } from "./syntax/header.ts";
export type { RpuCurve, RpuMapping, RpuMappingPiece, RpuNlq, RpuNlqComponent } from "./syntax/mapping.ts";
export type { Rpu } from "./syntax/rpu.ts";
