export type { ContentLightLevelInfo, MetadataHdrCll } from "./syntax/content_light.ts";
export type { MasteringDisplayColourVolume, MetadataHdrMdcv } from "./syntax/mastering_display.ts";
