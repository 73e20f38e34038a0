import type { StructTypes } from "../text/struct_type.ts";
import { checkColorTransformParams, checkDynamicHdrPlus } from "./struct/av_checker.ts";
import { checkDynamicMeta } from "./struct/dynamic_meta.ts";

export const HDR10PLUS_STRUCTS: StructTypes = {
  AVDynamicHDRPlus: checkDynamicHdrPlus,
  AVHDRPlusColorTransformParams: checkColorTransformParams,
  Hdr10PlusDynamicMeta: checkDynamicMeta,
};
