export { hrdBitRate, hrdCpbSize, spsMaxLatencyPictures, spsMaxLatencyPicturesAt } from "./sub_layer.ts";
export type { HrdScale, SubLayerHrdParameters, SubLayerOrderingInfo } from "./sub_layer.ts";
