export type { ConfigWarningListener, RpuLevel6Config } from "../config_shapes.ts";
export { parseRpuEditorConfig, type RpuAreaConfig, type RpuAreaPreset, type RpuEditorConfig } from "./config.ts";
export { editRpus, type RpuEditorOptions, type RpuEditorResult } from "./editor.ts";
export type { RpuMode } from "./modes.ts";
export { convertRpu, type RpuConversion } from "./transform.ts";
export { exportRpus, type RpuExportSinks } from "../export/export.ts";
export { formatRpu } from "../export/json.ts";
export { formatRpuSummary, type RpuSummary, summarizeRpus } from "../export/summary.ts";
export type { RpuBlockConfig } from "../generate/block_config.ts";
export { parseRpuGeneratorConfig, type RpuGeneratorConfig, type RpuShotConfig } from "../generate/config.ts";
export {
  generateRpus,
  type RpuConfigSource,
  type RpuGeneratorOptions,
  type RpuXmlSource,
} from "../generate/generate.ts";
export type { RpuGeneratorProfile } from "../generate/plan.ts";
