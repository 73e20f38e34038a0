import type { Coder } from "../../bits/coder.ts";

/** The content light level information SEI message of HEVC, and the body of the `clli` box. */
export interface ContentLightLevelInfo {
  /** MaxCLL in cd/m²; 0 means unknown. */
  max_content_light_level: number;
  /** MaxFALL in cd/m²; 0 means unknown. */
  max_pic_average_light_level: number;
}

/** The content light level metadata of AV1. */
export interface MetadataHdrCll {
  /** MaxCLL in cd/m²; 0 means unknown. */
  max_cll: number;
  /** MaxFALL in cd/m²; 0 means unknown. */
  max_fall: number;
}

/** In bytes, in either codec. */
export const CONTENT_LIGHT_SIZE = 4;

export function contentLightLevelInfo(io: Coder, sei: ContentLightLevelInfo): void {
  sei.max_content_light_level = io.u("max_content_light_level", 16, sei.max_content_light_level);
  sei.max_pic_average_light_level = io.u("max_pic_average_light_level", 16, sei.max_pic_average_light_level);
}

/** AV1 5.8.3 */
export function metadataHdrCll(io: Coder, cll: MetadataHdrCll): void {
  cll.max_cll = io.u("max_cll", 16, cll.max_cll);
  cll.max_fall = io.u("max_fall", 16, cll.max_fall);
}
