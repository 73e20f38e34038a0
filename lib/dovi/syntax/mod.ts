export type * from "./block_types.ts";
export { RpuDecoder } from "./decode.ts";
export { findBlock, findBlocks, type RpuBlockList, type RpuDmData, type RpuSignal } from "./dm.ts";
export { RpuEncoder } from "./encode.ts";
export { hasCompressedDm, hasNlq, type RpuHeader, VDR_RPU_TYPE } from "./header.ts";
export { CM_V29_LEVELS, CM_V40_LEVELS, codedLevel, definedLengths, newBlock } from "./levels.ts";
export type { RpuCurve, RpuMapping, RpuMappingPiece, RpuNlq, RpuNlqComponent } from "./mapping.ts";
export { MAX_RPU_SIZE, type Rpu, RPU_PREFIX, RPU_TERMINATOR } from "./rpu.ts";
export { type DoviT35, doviT35, isDoviT35, newDoviT35, payloadToT35, t35ToPayload } from "./t35.ts";
