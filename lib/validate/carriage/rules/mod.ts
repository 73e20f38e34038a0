export * from "./av1_configuration.ts";
export * from "./av1_encryption.ts";
export * from "./av1_mp4.ts";
export * from "./av1_sample.ts";
export * from "./description.ts";
export * from "./hevc.ts";
export * from "./sync.ts";
