export type { ConfigWarning, RpuLevel6Config } from "../config_shapes.ts";
export { parseRpuEditorConfig, type RpuAreaConfig, type RpuAreaPreset, type RpuEditorConfig } from "./config.ts";
export { editRpus, type RpuEditorOptions, type RpuEditorResult } from "./editor.ts";
export type { RpuMode } from "./modes.ts";
export { convertRpu, type RpuConversion } from "./transform.ts";
