export * from "./description.ts";
export * from "./hevc.ts";
export * from "./sync.ts";
