export * from "./base_layer.ts";
export * from "./blocks.ts";
export * from "./dm.ts";
export * from "./framing.ts";
export * from "./header.ts";
export * from "./mapping.ts";
export * from "./record.ts";
export * from "./stream.ts";
