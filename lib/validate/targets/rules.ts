export * from "./rules/codec.ts";
export * from "./rules/container.ts";
export * from "./rules/general.ts";
export * from "./rules/hdr.ts";
export * from "./rules/picture.ts";
export * from "./rules/structure.ts";
