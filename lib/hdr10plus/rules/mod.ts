export * from "./geometry.ts";
export * from "./json.ts";
export * from "./message.ts";
export * from "./stream.ts";
export * from "./struct.ts";
export * from "./window.ts";
