export {
  convertDovi,
  demuxDovi,
  type DoviConvertOptions,
  type DoviDemuxOptions,
  type DoviLayerSinks,
  removeDovi,
} from "./dovi.ts";
export {
  extractHdr10Plus,
  type Hdr10PlusExtractOptions,
  type Hdr10PlusExtractResult,
  verifyHdr10Plus,
} from "./extract_hdr10plus.ts";
export { extractRpus, type RpuExtractOptions, type RpuExtractResult } from "./extract_rpus.ts";
export { type Hdr10PlusInjectOptions, injectHdr10Plus, removeHdr10Plus } from "./hdr10plus.ts";
export { injectRpus, type RpuInjectOptions } from "./inject_rpus.ts";
export { type DoviMuxOptions, type DoviMuxResult, muxDovi } from "./mux.ts";
export type {
  Av1Framing,
  DoviRewriteOptions,
  VideoExtractOptions,
  VideoInjectResult,
  VideoOptions,
  VideoRewriteOptions,
  VideoRewriteResult,
} from "./options.ts";
